using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>A sweep's comparisons as rows: in words for the terminal and the page, and in full for a file.</summary>
internal static class ComparisonTable
{
    public const string File = "sweep-comparisons.csv";

    private static readonly string[] CsvColumns =
    [
        "key", "second_value", "first_folder", "second_folder", "first_trials", "second_trials", "paired",
        "stopped_early", "figure", "first", "second", "difference", "difference_ci95_low", "difference_ci95_high",
        "ratio", "ratio_ci95_low", "ratio_ci95_high", "p_value", "differs", "differs_among_all",
    ];

    public static string[] Headers => ["pair", "figure", "difference (95%)", "ratio (95%)", "finding", "trials"];

    /// <summary>Two rows for each of the first pairs. They hold users' text as it was typed.</summary>
    public static IEnumerable<string[]> Rows(SweepComparisons all, int mostPairs)
    {
        foreach (PointComparison pair in all.Pairs.Take(mostPairs))
        {
            string change = $"{all.Keys[pair.Key]}={pair.Second.Values[pair.Key]} "
                + $"against {pair.First.Values[pair.Key]}";
            string held = string.Join(
                ", ",
                all.Keys.Zip(pair.First.Values, (key, value) => $"{key}={value}").Where((_, key) => key != pair.Key));
            (int first, int second) = pair.Result.Trials;
            string trials = first == second ? $"{first:N0} each" : $"{second:N0} against {first:N0}";
            string pairing = pair.Result.Paired ? "paired" : "not paired";
            yield return [change, "loss rate", .. Cells(all, pair.Result.Loss), $"{trials}, {pairing}"];
            yield return
            [
                held.Length > 0 ? $"  with {held}" : "",
                "mean latency (ms)",
                .. Cells(all, pair.Result.LatencyMs),
                pair.Result.StoppedEarly ? "stopped early" : "",
            ];
        }
    }

    /// <summary>What a reader must know to judge the rows, as sentences.</summary>
    public static IEnumerable<string> Notes(SweepComparisons all, int mostPairs)
    {
        if (all.Tests == 0)
        {
            yield return "The points have too few trials or deliveries to be compared. That takes ten trials each.";
            yield break;
        }

        if (all.Pairs.Count > mostPairs)
        {
            yield return $"These are the first {mostPairs} pairs. {File} has all {all.Pairs.Count:N0}.";
        }

        if (all.Tests > 1)
        {
            yield return "Each interval is for its own pair, and about one in 20 misses by chance. A finding says "
                + $"\"perhaps\" unless it still stands when all {all.Tests:N0} tests are allowed for.";
        }

        (Func<Comparison, bool> Applies, string Text)[] cautions =
        [
            (result => result.Loss.Differs is null, "the losses are too few to tell. That takes about ten trials that "
                + "lose something, while a verdict on the target can come sooner."),
            (result => result.StoppedEarly, "a point stopped at its verdict. That biases its loss away from the "
                + "target, which these intervals do not allow for. Confirm a close finding with fixed --trials."),
            (result => result.Paired && result.Trials.First != result.Trials.Second, "the points differ in length. "
                + "All their trials count, but only those that both have are paired."),
            (result => !result.CountsAlike, "the points differ in fidelity or in a warnings key, so they do not "
                + "count the same deliveries alike."),
        ];
        foreach ((Func<Comparison, bool> applies, string text) in cautions)
        {
            int count = all.Pairs.Count(pair => applies(pair.Result));
            if (count > 0)
            {
                yield return $"In {count:N0} of {Figure.Count(all.Pairs.Count, "pair")}, {text}";
            }
        }
    }

    /// <summary>A row for each pair and figure. The varied keys' columns hold the first point's values.</summary>
    public static string ToCsv(SweepComparisons all)
    {
        List<string> lines = [string.Join(',', [.. all.Keys.Select(CsvText.Cell), .. CsvColumns])];
        foreach (PointComparison pair in all.Pairs)
        {
            lines.Add(CsvRow(all, pair, "loss_rate", pair.Result.Loss));
            lines.Add(CsvRow(all, pair, "mean_latency_ms", pair.Result.LatencyMs));
        }

        return string.Join('\n', lines) + "\n";
    }

    private static string CsvRow(SweepComparisons all, PointComparison pair, string figure, RatioContrast contrast)
    {
        static int? Bit(bool? flag) => flag is { } known ? Convert.ToInt32(known) : null;
        static object?[] Three(Estimate? of) => [of?.Value, of?.Interval?.Low, of?.Interval?.High];

        object?[] cells =
        [
            .. pair.First.Values.Select(SweepTable.ValueCell),
            CsvText.Cell(all.Keys[pair.Key]), SweepTable.ValueCell(pair.Second.Values[pair.Key]),
            pair.First.Folder, pair.Second.Folder, pair.Result.Trials.First, pair.Result.Trials.Second,
            Bit(pair.Result.Paired), Bit(pair.Result.StoppedEarly),
            figure, contrast.First, contrast.Second, .. Three(contrast.Difference), .. Three(contrast.Ratio),
            contrast.PValue, Bit(contrast.Differs), Bit(all.DiffersAmongAll(contrast)),
        ];
        return string.Join(',', cells.Select(cell => FormattableString.Invariant($"{cell}")));
    }

    private static string[] Cells(SweepComparisons all, RatioContrast contrast)
    {
        string direction = contrast.Second < contrast.First ? "lower" : "higher";
        string finding = (contrast.Differs, all.DiffersAmongAll(contrast)) switch
        {
            (true, true) => direction,
            (true, _) => $"perhaps {direction}",
            (false, _) => "none shown",
            _ => "too few to tell",
        };
        return [Text(contrast.Difference), Text(contrast.Ratio), finding];
    }

    private static string Text(Estimate? estimate) => estimate switch
    {
        { Interval: var (low, high) } known => $"{Number(known.Value)} ({Number(low)} to {Number(high)})",
        { } known => Number(known.Value),
        null => "-",
    };

    private static string Number(double value) => value >= 100 ? $"{value:N0}" : SummaryText.Rate(value);
}
