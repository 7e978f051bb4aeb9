using System.Text.Json;

namespace Emulation.Reporting;

/// <summary>Shorthands for a page's data. JSON has no infinities, so they become null.</summary>
internal static class JsonWriting
{
    public static void WriteFinite(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.WriteFiniteValue(value ?? double.NaN);
    }

    public static void WriteRow(this Utf8JsonWriter json, params ReadOnlySpan<double> values)
    {
        json.WriteStartArray();
        foreach (double value in values)
        {
            json.WriteFiniteValue(value);
        }

        json.WriteEndArray();
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    private static void WriteFiniteValue(this Utf8JsonWriter json, double value)
    {
        if (!double.IsFinite(value))
        {
            json.WriteNullValue();
        }
        else if (double.IsInteger(value) && Math.Abs(value) < 1e15)
        {
            // Several times faster than a double, and most of a map's numbers are whole.
            json.WriteNumberValue((long)value);
        }
        else
        {
            json.WriteNumberValue(value);
        }
    }
}
