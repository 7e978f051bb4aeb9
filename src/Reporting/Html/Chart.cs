using System.Text.Json;

namespace Emulation.Reporting;

/// <summary>Something that a script of the page draws from data.</summary>
internal interface IFigure
{
    string Title { get; }

    string? Caption { get; }

    /// <summary>The name of the script that draws it: <c>chart</c> stands for <c>chart.js</c>.</summary>
    string Script { get; }

    /// <summary>Writes the properties of the object that the script gets.</summary>
    void WriteData(Utf8JsonWriter json);
}

internal enum SeriesStyle
{
    LineAndPoints,
    Line,
    Dashed,
    Points,

    /// <summary>Each value holds until the next point.</summary>
    Steps,

    /// <summary>Steps, filled down to the axis.</summary>
    Histogram,
}

/// <summary>A value with, if it has one, an interval. Points that are not finite are left out.</summary>
internal sealed record ChartPoint(double X, double Y, double? Low = null, double? High = null)
{
    /// <summary>The interval from the scatter between trials alone, where the other is a guaranteed one.</summary>
    public (double Low, double High)? Observed { get; init; }

    public double[] ToRow() => (Low, High, Observed) switch
    {
        ({ } low, { } high, { } observed) => [X, Y, low, high, observed.Low, observed.High],
        ({ } low, { } high, null) => [X, Y, low, high],
        _ => [X, Y],
    };
}

/// <summary>How a chart draws its points' intervals. Its CSV file has them in any case.</summary>
internal enum IntervalStyle
{
    Whiskers,

    /// <summary>As faint bands, behind the whiskers of the observed intervals.</summary>
    Guaranteed,

    /// <summary>Not at all, where they would bury the curves.</summary>
    Hidden,
}

/// <summary>Series with the same <paramref name="Colour"/> (0 to 7) share it, as a formula and its measurement should.</summary>
internal sealed record Series(string Name, IEnumerable<ChartPoint> Points, SeriesStyle Style = SeriesStyle.LineAndPoints, int? Colour = null);

/// <summary>A labelled line across a chart, such as a target.</summary>
internal sealed record AxisMark(double At, string Label);

/// <summary>A logarithmic vertical axis gets a row of its own for zeros, below a break.</summary>
internal sealed record Axis(string Label, bool Log = false, double? Min = null, double? Max = null)
{
    /// <summary>Shows shares as percentages.</summary>
    public bool Percent { get; init; }

    /// <summary>Its name in a CSV file, which holds shares and never percentages. By default the label.</summary>
    public string? Column { get; init; }

    public AxisMark? Mark { get; init; }

    /// <summary>Names for the positions 0, 1, 2 and so on of a horizontal axis.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    public void Write(Utf8JsonWriter json, string name)
    {
        json.WriteStartObject(name);
        json.WriteString("label", Label);
        json.WriteString("column", Column ?? Label);
        json.WriteBoolean("log", Log);
        json.WriteBoolean("percent", Percent);
        json.WriteFinite("min", Min);
        json.WriteFinite("max", Max);
        json.WriteFinite("mark", Mark?.At);
        json.WriteString("markLabel", Mark?.Label);
        if (Categories is not null)
        {
            json.WriteStrings("categories", Categories);
        }

        json.WriteEndObject();
    }
}

/// <summary>Lines and points with intervals.</summary>
internal sealed record Chart(string Title, Axis X, Axis Y, IEnumerable<Series> Series, string? Caption = null) : IFigure
{
    public string Script => "chart";

    public IntervalStyle Intervals { get; init; }

    /// <summary>Shifts the series a little apart, so that their intervals do not hide each other.</summary>
    public bool SideBySide { get; init; }

    public void WriteData(Utf8JsonWriter json)
    {
        X.Write(json, "x");
        Y.Write(json, "y");
        json.WriteString("intervals", Intervals.ToString());
        json.WriteBoolean("sideBySide", SideBySide);
        json.WriteStartArray("series");
        foreach (Series series in Series)
        {
            json.WriteStartObject();
            json.WriteString("name", series.Name);
            json.WriteString("style", series.Style.ToString());
            json.WriteFinite("colour", series.Colour);
            json.WriteStartArray("points");
            foreach (ChartPoint point in series.Points)
            {
                if (double.IsFinite(point.X) && double.IsFinite(point.Y))
                {
                    json.WriteRow(point.ToRow());
                }
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}

/// <summary>One bar, with the text that stands at its end.</summary>
internal sealed record Bar(string Label, double Value, string Text, int Colour = 0);

/// <summary>Horizontal bars from zero.</summary>
internal sealed record BarChart(string Title, Axis X, IEnumerable<Bar> Bars, string? Caption = null) : IFigure
{
    public string Script => "bars";

    public void WriteData(Utf8JsonWriter json)
    {
        X.Write(json, "x");
        json.WriteStartArray("bars");
        foreach (Bar bar in Bars)
        {
            json.WriteStartObject();
            json.WriteString("label", bar.Label);
            json.WriteFinite("value", bar.Value);
            json.WriteString("text", bar.Text);
            json.WriteNumber("colour", bar.Colour);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
