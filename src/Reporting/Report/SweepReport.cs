using System.Globalization;
using System.Text.Json;
using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>A sweep's <c>report.html</c>, made from the text of its <c>sweep.json</c>.</summary>
internal sealed class SweepReport
{
    // Past these a chart cannot be read, and sweep.csv is the better tool.
    private const int MostSeries = 16;
    private const int MostPointsInSeries = 500;
    private const int MostRows = 500;
    private const int MostCategories = 24;

    private const string LossInterval = "warnings.loss_ci95";

    private readonly JsonElement _sweep;
    private readonly string[] _keys;
    private readonly Point[] _points;
    private readonly int _across;
    private readonly Axis _axis;
    private readonly IGrouping<string, Point>[] _lines;

    private SweepReport(JsonElement sweep)
    {
        (_sweep, _keys) = (sweep, Texts(sweep, "keys"));
        _points = [.. sweep.GetProperty("points").EnumerateArray().Select(point => new Point(Texts(point, "values"), point.GetProperty("folder").GetString()!, point.GetProperty("summary")))];

        // Across goes the numeric key with the most values, or else the last.
        string[][] values = [.. _keys.Select((_, key) => _points.Select(point => point.Values[key]).Distinct().ToArray())];
        _across = Enumerable.Range(0, _keys.Length).MaxBy(key => (values[key].Length > 1, values[key].All(value => NumberOf(value) is not null), values[key].Length, key));
        _axis = AxisOf(_keys[_across], values[_across]);
        _lines = [.. _points.GroupBy(point => string.Join(", ", point.Values.Select((value, key) => key == _across || values[key].Length == 1 ? null
            : NumberOf(value) is null && value is not ("true" or "false" or "auto") ? value : $"{_keys[key]} = {value}").OfType<string>()))];
    }

    public static void Write(string folder, string sweepJson)
    {
        using JsonDocument document = JsonDocument.Parse(sweepJson);
        ResultFolder.WriteWhole(Path.Combine(folder, ResultFolder.ReportFile), new SweepReport(document.RootElement).Build().ToHtml());
    }

    private static string[] Texts(JsonElement parent, string name) => [.. parent.GetProperty(name).EnumerateArray().Select(text => text.GetString()!)];

    private static double? NumberOf(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    private static Axis AxisOf(string key, string[] values)
    {
        double[] numbers = [.. values.Select(NumberOf).OfType<double>().Order()], positive = Array.FindAll(numbers, number => number > 0);
        if (numbers.Length < values.Length)
        {
            return new(key) { Categories = [.. values.Take(MostCategories)] };
        }

        // Values such as 1, 10, 100 crowd into the lowest fifth of a linear axis.
        return new(key, Log: numbers[0] >= 0 && positive.Length > 2 && positive[^1] >= 30 * positive[0] && positive[(positive.Length - 1) / 2] < positive[^1] / 5);
    }

    private double[] Targets => [.. _points.Select(point => point["warnings.target_loss_rate"]).Distinct()];

    private HtmlPage Build()
    {
        var page = new HtmlPage($"Sweep over {Spelling.Series(_keys, "and")}", $"v2xemu sweep · {Figure.Count(_points.Length, "point")} · {Figure.Count((long)_points.Sum(point => point["trials"]), "trial")} in all");
        int With(string verdict) => _points.Count(point => point.Verdict == verdict);
        (int met, int missed, int open) = (With("met"), With("missed"), With("undecided"));
        page.Verdict(
            missed > 0 ? Tone.Bad : open > 0 ? Tone.Open : Tone.Good,
            missed > 0 ? $"Missed at {missed:N0} of {Figure.Count(_points.Length, "point")}" : open > 0 ? $"Undecided at {open:N0} of {Figure.Count(_points.Length, "point")}" : "Met at every point",
            $"The target is a loss rate of {Figure.Names([.. Targets.Select(SummaryText.Target)])} within the "
                + "deadline of "
                + $"{Figure.Names([.. _points.Select(point => $"{point["warnings.deadline_ms"]:0.###}").Distinct()])} "
                + "ms. "
            + $"By its 95% interval over trials it is met at {met:N0}, missed at {missed:N0} and undecided at {open:N0}.");
        Cautions(page);
        FirstBreaks(page);
        Curves(page);
        Table(page);
        return page;
    }

    private void Cautions(HtmlPage page)
    {
        foreach (string caution in SweepText.Cautions([.. _points.Select(point => Texts(point.Summary, "cautions"))]))
        {
            page.Verdict(Tone.Open, "Caution", caution);
        }
    }

    private void FirstBreaks(HtmlPage page)
    {
        Cell[][] rows = [.. _sweep.GetProperty("first_break").EnumerateArray().Take(MostRows).Select<JsonElement, Cell[]>(first =>
        [
            .. Texts(first, "values").Select(value => new Cell(value)),
            first.GetProperty("value").GetString() is { } value ? new(value, Tone.Bad) : new("never", Tone.Good),
            first.GetProperty("last_met").GetString() ?? "none",
            string.Join(", ", Texts(first, "bounds")),
        ])];
        if (rows.Length > 0)
        {
            page.Heading("Where the expectations first break").Table([.. _keys[..^1], $"Breaks at {_keys[^1]}", "Last met at", "Broken"], rows);
        }
    }

    private void Curves(HtmlPage page)
    {
        page.Heading("Curves");
        if (_lines.Length > MostSeries || _lines[0].Count() > (_axis.Categories is null ? MostPointsInSeries : MostCategories))
        {
            page.Paragraph("This sweep has more points than a chart can show, so only the first curves and values are drawn. sweep.csv has them all.");
        }

        // A point has no value if the count that it is taken over is 0.
        Chart Of(string title, Axis y, string count, string path, string? interval, string caption) => new(
            title, _axis, y, Lines((point, x) => new(x, point[count] > 0 ? point[path] : double.NaN, point.End(interval, 0), point.End(interval, 1))), caption);
        double deadlineMs = _points[0]["warnings.deadline_ms"];
        var latency = new Axis("Latency (ms)", Min: 0) { Mark = _points.All(point => point["warnings.deadline_ms"] == deadlineMs) ? new(deadlineMs, "deadline") : null };
        const string Intervals = "With 95% intervals over trials, where there are two or more.";
        page.Figures(
            Of(
                "Loss rate",
                RunCharts.LossAxis(Targets is [var only] ? only : null),
                "warnings.due",
                "warnings.loss_rate",
                LossInterval,
                "With 95% intervals over trials. A hollow point lost nothing."),
            Of("Ordinary airtime lost", new("Share of vehicles' time", Min: 0) { Percent = true }, "trials", "background.airtime_lost", "background.airtime_lost_ci95", Intervals));
        page.Figures(
            Of("Mean latency", latency, "warnings.delivered", "warnings.latency_ms.mean", "warnings.mean_latency_ci95_ms", Intervals),
            Of("99th percentile of latency", latency, "warnings.delivered", "warnings.latency_ms.p99", null, "Of the deliveries that were made in all trials."));
    }

    private IEnumerable<Series> Lines(Func<Point, double, ChartPoint> measure) => _lines.Take(MostSeries).Select(line => new Series(
        line.Key.Length > 0 ? line.Key : "All points",
        _axis.Categories is null
            ? line.Take(MostPointsInSeries).Select(point => measure(point, NumberOf(point.Values[_across])!.Value)).OrderBy(point => point.X)
            : line.Take(MostCategories).Select((point, place) => measure(point, place)),
        _axis.Categories is null ? SeriesStyle.LineAndPoints : SeriesStyle.Points));

    private void Table(HtmlPage page)
    {
        page.Heading("Points").Table([.. _keys, "Target", "Loss rate", "95% interval", "Main cause", "99% within", "Airtime lost", "Details"], _points.Take(MostRows).Select<Point, Cell[]>(point =>
        [
            .. point.Values.Select(value => new Cell(value)),
            new(point.Verdict, point.Verdict == "met" ? Tone.Good : point.Verdict == "missed" ? Tone.Bad : Tone.Open),
            point["warnings.due"] > 0 ? SummaryText.Rate(point["warnings.loss_rate"]) : "none due",
            Figure.Range(point.End(LossInterval, 0) ?? 0, point.End(LossInterval, 1) ?? 1),
            point.At("warnings.lost_by_cause").EnumerateObject().OrderByDescending(cause => cause.Value.GetInt64()).Select(cause => cause.Name).FirstOrDefault() ?? "",
            point["warnings.delivered"] > 0 ? Figure.Ms(point["warnings.latency_ms.p99"]) : "",
            Figure.Percent(point["background.airtime_lost"]),
            new("report") { Link = $"{point.Folder}/{ResultFolder.ReportFile}" },
        ]));
        if (_points.Length > MostRows)
        {
            page.Paragraph($"These are the first {MostRows} points. sweep.csv has all {_points.Length:N0}.");
        }
    }

    private sealed record Point(string[] Values, string Folder, JsonElement Summary)
    {
        public string Verdict => At("warnings.verdict").GetString()!;

        public double this[string path] => At(path).GetDouble();

        public JsonElement At(string path) => path.Split('.').Aggregate(Summary, (parent, name) => parent.GetProperty(name));

        public double? End(string? interval, int end) => interval is not null && At(interval) is { ValueKind: JsonValueKind.Array } ends ? ends[end].GetDouble() : null;
    }
}
