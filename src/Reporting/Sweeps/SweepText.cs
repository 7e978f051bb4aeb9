using System.Text;
using System.Text.Json.Nodes;
using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>A sweep for the terminal.</summary>
internal static class SweepText
{
    private const int RowsShown = 60;

    public static string Of(SweepResult sweep)
    {
        string[][] rows = [[.. sweep.Keys.Select(TerminalText.Safe), "loss", "95% interval", "p99 ms", "main cause", ""], .. sweep.Points.Take(RowsShown).Select(Row)];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        var text = new StringBuilder();
        foreach (string[] row in rows)
        {
            text.Append(string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd()).Append('\n');
        }

        text.Append(sweep.Points.Count > RowsShown ? $"... and {sweep.Points.Count - RowsShown:N0} more points in {ResultFolder.SweepTableFile}\n\n" : "\n");
        foreach (FirstBreak first in sweep.FirstBreaks())
        {
            text.Append(first.Others.Count > 0 ? $"With {Label(sweep.Keys, first.Others)}, expect " : "Expect ")
                .Append(Describe(first, sweep.Keys[^1])).Append(".\n");
        }

        string[][] cautions =
            [.. sweep.Points.Select(point => point.Summary["cautions"]!.AsArray().GetValues<string>().ToArray())];
        foreach (string caution in Cautions(cautions))
        {
            text.Append("Caution: ").Append(TerminalText.Safe(caution)).Append('\n');
        }

        return text.ToString();
    }

    /// <summary>
    /// The points' cautions, each kind once. Those that differ only in their numbers are of one kind.
    /// </summary>
    public static IEnumerable<string> Cautions(IReadOnlyList<string[]> byPoint) => byPoint
        .SelectMany((cautions, index) => cautions.Select(caution => (Point: index + 1, Text: caution)))
        .GroupBy(caution => string.Concat(caution.Text.Where(char.IsLetter)))
        .Select(kind => $"At {kind.DistinctBy(caution => caution.Point).Count():N0} of {Figure.Count(byPoint.Count, "point")}, "
            + $"such as number {kind.First().Point:N0}: {kind.First().Text}");

    /// <summary>Such as <c>access.degree=3, seed=2</c>. It is safe to print.</summary>
    public static string Label(IEnumerable<string> keys, IEnumerable<string> values) =>
        TerminalText.Safe(string.Join(", ", keys.Zip(values, (key, value) => $"{key}={value}")));

    private static string Describe(FirstBreak first, string key) => first.At is not { } at ? $"is met at every {TerminalText.Safe(key)}"
        : $"first breaks at {Label([key], [at.Values[^1]])}: " + string.Join(", ", at.Broken.Select(bound =>
            $"{bound.Key} {SummaryText.Rate(bound.Limit)} with "
                + $"{(bound.Value is { } value ? SummaryText.Rate(value) : "nothing measured")}"));

    private static string[] Row(PointResult point)
    {
        JsonNode warnings = point.Summary["warnings"]!;
        bool anyDue = (long)warnings["due"]! > 0;
        return
        [
            .. point.Values.Select(TerminalText.Safe),
            anyDue ? SummaryText.Rate((double)warnings["loss_rate"]!) : "-",
            anyDue ? string.Join(" to ", warnings["loss_ci95"]!.AsArray().Select(bound => SummaryText.Rate((double)bound!))) : "-",
            (long)warnings["delivered"]! > 0 ? $"{(double)warnings["latency_ms"]!["p99"]!:0.000}" : "-",
            warnings["lost_by_cause"]!.AsObject().OrderByDescending(cause => (long)cause.Value!).FirstOrDefault().Key ?? "-",
            point.Broken.Count > 0 ? "NOT MET" : "",
        ];
    }
}
