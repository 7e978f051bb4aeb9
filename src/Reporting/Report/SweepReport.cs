using System.Text.Json;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>A sweep's <c>report.html</c>, whose figures come from the text of its <c>sweep.json</c>.</summary>
internal sealed class SweepReport
{
    // Past these a chart cannot be read, and sweep.csv is the better tool.
    private const int MostSeries = 16;
    private const int MostPointsInSeries = 500;
    private const int MostRows = 500;
    private const int MostCategories = 24;

    private const string LossInterval = "warnings.loss_ci95";
    private const string ObservedInterval = "warnings.loss_observed_ci95";

    private readonly SweepResult _sweep;
    private readonly string[] _keys;
    private readonly Point[] _points;
    private readonly int _across;
    private readonly bool[] _namesLines;
    private readonly Axis _axis;
    private readonly IGrouping<string, Point>[] _lines;

    private SweepReport(SweepResult sweep, JsonElement json)
    {
        _sweep = sweep;
        _keys = [.. sweep.Keys];
        _points =
        [
            .. sweep.Points.Zip(
                json.GetProperty("points").EnumerateArray(),
                (result, point) => new Point(result, point.GetProperty("summary"))),
        ];

        // Across goes the numeric key with the most values, or else the last.
        string[][] values = [.. _keys.Select((_, key) => _points.Select(point => point.Values[key]).Distinct().ToArray())];
        _across = Enumerable.Range(0, _keys.Length).MaxBy(key => (values[key].Length > 1, values[key].All(value => NumberOf(value) is not null), values[key].Length, key));
        _axis = AxisOf(_keys[_across], values[_across]);
        _namesLines = [.. values.Select((ofKey, key) => key != _across && ofKey.Length > 1)];
        _lines = [.. _points.GroupBy(point => LineOf(point.Values))];
    }

    public static void Write(string folder, SweepResult sweep, string sweepJson)
    {
        using JsonDocument document = JsonDocument.Parse(sweepJson);
        string html = new SweepReport(sweep, document.RootElement).Build().ToHtml();
        ResultFolder.WriteWhole(Path.Combine(folder, ResultFolder.ReportFile), html);
    }

    private static string[] Texts(JsonElement parent, string name) => [.. parent.GetProperty(name).EnumerateArray().Select(text => text.GetString()!)];

    private static double? NumberOf(string text) => SweepPairs.NumberOf(text);

    private static Cell VerdictCell(Verdict? verdict) => verdict switch
    {
        Verdict.Met => new("met", Tone.Good),
        Verdict.Missed => new("missed", Tone.Bad),
        Verdict.Undecided => new("undecided", Tone.Open),
        _ => new Cell(""),
    };

    // A word such as a scheme's name speaks for itself.
    private static string LegendOf(string key, string value) =>
        NumberOf(value) is null && value is not ("true" or "false" or "auto") ? value : KeyName.Of(key).With(value);

    private static Axis AxisOf(string key, string[] values)
    {
        double[] numbers = [.. values.Select(NumberOf).OfType<double>().Order()], positive = Array.FindAll(numbers, number => number > 0);
        var axis = new Axis(KeyName.Of(key).AxisLabel) { Column = key };
        if (numbers.Length < values.Length)
        {
            return axis with { Categories = [.. values.Take(MostCategories)] };
        }

        // Values such as 1, 10, 100 crowd into the lowest fifth of a linear axis.
        bool isCrowded = positive.Length > 2
            && positive[^1] >= 30 * positive[0]
            && positive[(positive.Length - 1) / 2] < positive[^1] / 5;
        return axis with { Log = numbers[0] >= 0 && isCrowded };
    }

    private string LineOf(IReadOnlyList<string> values)
    {
        string[] names = [.. _keys.Zip(values, LegendOf).Where((_, key) => _namesLines[key])];
        return names.Length > 0 ? string.Join(", ", names) : "All points";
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
        Comparisons(page);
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
        Cell[][] rows = [.. _sweep.FirstBreaks().Take(MostRows).Select<FirstBreak, Cell[]>(first =>
        [
            .. first.Others.Select(value => new Cell(value)),
            Figure.Capital(first.Bracket(_keys[^1])),
            Figure.Capital(first.Certainty()),
            Figure.Capital(first.Measured()),
        ])];
        if (rows.Length > 0)
        {
            page.Heading("Where the expectations break")
                .Table([.. _keys[..^1], "Expect", "Certainty", "The measured values alone"], rows);
        }
    }

    private void Curves(HtmlPage page)
    {
        page.Heading("Curves");
        if (_lines.Length > MostSeries || _lines[0].Count() > (_axis.Categories is null ? MostPointsInSeries : MostCategories))
        {
            page.Paragraph("This sweep has more points than a chart can show, so only the first curves and values are drawn. sweep.csv has them all.");
        }

        double deadlineMs = _points[0]["warnings.deadline_ms"];
        bool hasOneDeadline = _points.All(point => point["warnings.deadline_ms"] == deadlineMs);
        var airtime = new Axis("Airtime lost (share of vehicles' time)", Min: 0)
        {
            Percent = true,
            Column = "airtime_lost",
        };
        var mean = new Axis("Mean latency (ms)") { Column = "latency_mean_ms" };
        var tail = new Axis("99th percentile of latency (ms)", Min: 0)
        {
            Mark = hasOneDeadline ? new(deadlineMs, "deadline") : null,
            Column = "latency_p99_ms",
        };
        const string Intervals = "With 95% intervals over trials, where there are two or more.";
        page.Figures(
            new Chart(
                "Loss rate",
                _axis,
                RunCharts.LossAxis(Targets is [var only] ? only : null),
                Curve("warnings.due", "warnings.loss_rate", LossInterval, ObservedInterval),
                RunCharts.LossIntervals)
            { Intervals = IntervalStyle.Guaranteed },
            new Chart(
                "Ordinary airtime lost",
                _axis,
                airtime,
                Curve("trials", "background.airtime_lost", "background.airtime_lost_ci95"),
                Intervals));
        page.Figures(
            new Chart(
                "Mean latency",
                _axis,
                mean,
                Curve("warnings.delivered", "warnings.latency_ms.mean", "warnings.mean_latency_ci95_ms"),
                Intervals),
            new Chart(
                "99th percentile of latency",
                _axis,
                tail,
                Curve("warnings.delivered", "warnings.latency_ms.p99"),
                "Of the deliveries that were made in all trials."));
    }

    // A point has no value if the count that it is taken over is 0.
    private IEnumerable<Series> Curve(string count, string path, string? interval = null, string? observed = null) =>
        Lines((point, x) =>
        {
            (double Low, double High)? ends = point.Interval(interval);
            double value = point[count] > 0 ? point[path] : double.NaN;
            return new ChartPoint(x, value, ends?.Low, ends?.High) { Observed = point.Interval(observed) };
        });

    private IEnumerable<Series> Lines(Func<Point, double, ChartPoint> measure) => _lines.Take(MostSeries).Select(line => new Series(
        line.Key,
        _axis.Categories is null
            ? line.Take(MostPointsInSeries).Select(point => measure(point, NumberOf(point.Values[_across])!.Value)).OrderBy(point => point.X)
            : line.Take(MostCategories).Select((point, place) => measure(point, place)),
        _axis.Categories is null ? SeriesStyle.LineAndPoints : SeriesStyle.Points));

    private void Table(HtmlPage page)
    {
        bool hasBounds = _sweep.Points.Any(point => point.HasBounds);
        string[] headers =
        [
            "Report", .. _keys, "Trials", "Target", .. hasBounds ? ["Expect"] : Array.Empty<string>(), "Loss rate",
            "95%, observed", "95%, guaranteed", "Main cause", "99% within", "Airtime lost",
        ];
        Cell[] Expect(Verdict? verdict) => hasBounds ? [VerdictCell(verdict)] : [];
        string Range(Point point, string path) =>
            point.Interval(path) is var (low, high) ? Figure.Range(low, high) : "";

        IEnumerable<Cell[]> rows = _points.Take(MostRows).Select<Point, Cell[]>(point =>
        [
            new(Path.GetFileName(point.Result.Folder)) { Link = $"{point.Result.Folder}/{ResultFolder.ReportFile}" },
            .. point.Values.Select(value => new Cell(value)),
            point.Result.TrialsText,
            VerdictCell(Enum.Parse<Verdict>(point.Verdict, ignoreCase: true)),
            .. Expect(point.Result.ExpectVerdict),
            point["warnings.due"] > 0 ? SummaryText.Rate(point["warnings.loss_rate"]) : "none due",
            Range(point, ObservedInterval),
            Range(point, LossInterval),
            point.At("warnings.lost_by_cause").EnumerateObject().OrderByDescending(cause => cause.Value.GetInt64()).Select(cause => cause.Name).FirstOrDefault() ?? "",
            point["warnings.delivered"] > 0 ? Figure.Ms(point["warnings.latency_ms.p99"]) : "",
            Figure.Percent(point["background.airtime_lost"]),
        ]);
        page.Heading("Points").Table(headers, rows, ofNumbers: true);
        if (_points.Length > MostRows)
        {
            page.Paragraph($"These are the first {MostRows} points. sweep.csv has all {_points.Length:N0}.");
        }
    }

    private void Comparisons(HtmlPage page)
    {
        SweepComparisons all = _sweep.Comparisons;
        if (all.Pairs.Count == 0)
        {
            return;
        }

        page.Heading("Comparisons");
        foreach (string note in ComparisonTable.Notes(all, MostRows))
        {
            page.Paragraph(note);
        }

        if (all.Tests == 0)
        {
            return;
        }

        if (_axis.Categories is null)
        {
            const string Caption = "Each value against the next smaller one, with a 95% interval for that pair alone.";
            var ratio = new Axis("Loss ratio to the previous value", Log: true)
            {
                Mark = new(1, "no change"),
                Column = "loss_ratio",
            };
            var added = new Axis("Change in mean latency (ms)")
            {
                Mark = new(0, "no change"),
                Column = "latency_difference_ms",
            };
            Chart[] charts =
            [
                new("Change in loss", _axis, ratio, Changes(pair => pair.Loss.Ratio), Caption),
                new("Change in latency", _axis, added, Changes(pair => pair.LatencyMs.Difference), Caption),
            ];
            page.Figures(charts
                .Where(chart => chart.Series.Any(series => series.Points.Any()))
                .Select(chart => chart with { SideBySide = true }));
        }

        page.Table(
            ComparisonTable.Headers.Select(Figure.Capital),
            ComparisonTable.Rows(all, MostRows).Select(row => Array.ConvertAll(row, text => new Cell(text))),
            ofNumbers: true);
    }

    // A change without an interval would look exact, so it is left to the table.
    private IEnumerable<Series> Changes(Func<Comparison, Estimate?> figure)
    {
        Dictionary<string, Comparison> bySecond = _sweep.Comparisons.Pairs
            .Where(pair => pair.Key == _across)
            .ToDictionary(pair => pair.Second.Folder, pair => pair.Result);
        ChartPoint Change(Point point, double x) =>
            bySecond.TryGetValue(point.Result.Folder, out Comparison? pair)
            && figure(pair) is { Interval: var (low, high) } change
                ? new(x, change.Value, low, high)
                : new(x, double.NaN);

        return Lines(Change).Select(series => series with
        {
            Points = series.Points.Where(point => point.Low is not null),
            Style = SeriesStyle.Points,
        });
    }

    private sealed record Point(PointResult Result, JsonElement Summary)
    {
        public IReadOnlyList<string> Values => Result.Values;

        public string Verdict => At("warnings.verdict").GetString()!;

        public double this[string path] => At(path).GetDouble();

        public JsonElement At(string path) => path.Split('.').Aggregate(Summary, (parent, name) => parent.GetProperty(name));

        public (double Low, double High)? Interval(string? path) =>
            path is not null && At(path) is { ValueKind: JsonValueKind.Array } ends
                ? (ends[0].GetDouble(), ends[1].GetDouble())
                : null;
    }
}
