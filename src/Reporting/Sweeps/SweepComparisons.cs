using System.Text.Json.Nodes;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>Two points of a sweep that differ in one key, and how their results differ.</summary>
internal sealed record PointComparison(int Key, PointResult First, PointResult Second, Comparison Result);

/// <summary>The comparisons between a sweep's points, judged one by one and all together.</summary>
internal sealed class SweepComparisons
{
    private const double ErrorRate = 0.05;

    private readonly double _largestAcceptedP;

    public SweepComparisons(IReadOnlyList<string> keys, IReadOnlyList<PointResult> points)
    {
        Keys = keys;
        Pairs = [.. SweepPairs.Of([.. points.Select(point => point.Values)]).Select(Compare)];
        double[] pValues =
        [
            .. Pairs.SelectMany(pair => new[] { pair.Result.Loss.PValue, pair.Result.LatencyMs.PValue })
                .OfType<double>(),
        ];
        Tests = pValues.Length;
        _largestAcceptedP = LargestAccepted(pValues);

        PointComparison Compare(SweepPair pair)
        {
            PointResult first = points[pair.First];
            PointResult second = points[pair.Second];
            return new PointComparison(pair.Key, first, second, new Comparison(first.Study, second.Study));
        }
    }

    public IReadOnlyList<string> Keys { get; }

    public IReadOnlyList<PointComparison> Pairs { get; }

    /// <summary>How many differences, of loss or of latency, have an interval.</summary>
    public int Tests { get; }

    /// <summary>
    /// Holm's method: the largest p-value that still counts as a difference, or -1 if none does. The chance that any
    /// of those is false is then at most 5%, however the tests depend on each other.
    /// </summary>
    public static double LargestAccepted(IReadOnlyCollection<double> pValues) => pValues
        .Order()
        .TakeWhile((p, rank) => p < ErrorRate / (pValues.Count - rank))
        .LastOrDefault(-1);

    /// <summary>Whether a difference stands when all the sweep's tests are allowed for. Null without a test.</summary>
    public bool? DiffersAmongAll(RatioContrast contrast) => contrast.PValue is { } p ? p <= _largestAcceptedP : null;

    public JsonArray ToJson() => new([.. Pairs.Select(ToJson)]);

    private JsonObject ToJson(PointComparison pair)
    {
        JsonObject json = pair.Result.ToJson();
        json.Remove("format");
        json.Insert(0, "key", Keys[pair.Key]);
        json.Insert(1, "values", new JsonArray(pair.First.Values[pair.Key], pair.Second.Values[pair.Key]));
        json.Insert(2, "folders", new JsonArray(pair.First.Folder, pair.Second.Folder));
        json["loss_rate"]!["differs_among_all"] = DiffersAmongAll(pair.Result.Loss);
        json["mean_latency_ms"]!["differs_among_all"] = DiffersAmongAll(pair.Result.LatencyMs);
        return json;
    }
}
