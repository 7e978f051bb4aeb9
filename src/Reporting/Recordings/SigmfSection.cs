using System.Text.Json;
using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>One object of a <c>.sigmf-meta</c>. An absent key reads as null, and a wrong type is refused.</summary>
/// <param name="file">The metadata's path, for errors.</param>
/// <param name="place">Where the object is, such as <c>captures[2]</c>.</param>
/// <param name="element">The object.</param>
internal sealed class SigmfSection(string file, string place, JsonElement element)
{
    // Whole numbers up to this are exact as doubles, and their sums and sizes in bytes fit a long.
    private const double LargestCount = 1L << 53;

    public SigmfSection? Section(string key) =>
        Find(key, "an object", JsonValueKind.Object) is { } value ? new SigmfSection(file, key, value) : null;

    /// <summary>The objects of a list, which may be absent.</summary>
    public IEnumerable<SigmfSection> Sections(string key)
    {
        if (Find(key, "a list", JsonValueKind.Array) is not { } list)
        {
            yield break;
        }

        foreach ((int index, JsonElement item) in list.EnumerateArray().Index())
        {
            if (item.ValueKind != JsonValueKind.Object)
            {
                throw Wrong($"{key}[{index}]", "an object", item);
            }

            yield return new SigmfSection(file, $"{key}[{index}]", item);
        }
    }

    public string? Text(string key) => Find(key, "text in quotes", JsonValueKind.String)?.GetString();

    public bool? Flag(string key) => Find(key, "true or false", JsonValueKind.True, JsonValueKind.False)?.GetBoolean();

    public double? Number(string key) => Find(key, "a number without quotes", JsonValueKind.Number)?.GetDouble();

    /// <summary>A whole number from 0, which may be written as 480.0.</summary>
    public long? Count(string key)
    {
        double? number = Number(key);
        if (number is { } value && !(value is >= 0 and <= LargestCount && double.IsInteger(value)))
        {
            throw Wrong(key, "a whole number from 0 to 2^53");
        }

        return (long?)number;
    }

    /// <summary>The error for a key that is present.</summary>
    public BadInputException Wrong(string key, string expected) => Wrong(key, expected, element.GetProperty(key));

    private BadInputException Wrong(string key, string expected, JsonElement value) => new(
        $"{TerminalText.Safe(file)}: {key} in {place} must be {expected}, "
        + $"not {TerminalText.Quote(value.GetRawText())}.");

    private JsonElement? Find(string key, string expected, params ReadOnlySpan<JsonValueKind> kinds)
    {
        if (!element.TryGetProperty(key, out JsonElement value) || value.ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        return kinds.Contains(value.ValueKind) ? value : throw Wrong(key, expected, value);
    }
}
