using System.Text;
using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>What a comparison needs of one study. The trials are those that its summary counts, in order.</summary>
internal sealed record ComparedStudy(Scenario Scenario, IReadOnlyList<TrialTotals> Trials, bool IsFinished = true)
{
    public bool StoppedEarly => IsFinished && Trials.Count < Scenario.Trials;

    public Dictionary<int, Fraction> ByTrial(Func<TrialTotals, Fraction> figure) =>
        Trials.Index().ToDictionary(trial => trial.Index, trial => figure(trial.Item));
}

/// <summary>How the loss and the mean latency of two studies differ.</summary>
internal sealed class Comparison
{
    private readonly List<string> _cautions = [];

    public Comparison(ComparedStudy first, ComparedStudy second)
    {
        Scenario one = first.Scenario;
        Scenario other = second.Scenario;
        Paired = one.Seed == other.Seed;
        Trials = (first.Trials.Count, second.Trials.Count);
        StoppedEarly = first.StoppedEarly || second.StoppedEarly;
        CountsAlike = one.Fidelity == other.Fidelity && one.Warnings == other.Warnings;
        Loss = Contrast(totals => new(totals.Lost, totals.Due));
        LatencyMs = Contrast(totals => new(Units.NsToMs(totals.LatencySumNs), totals.Delivered));
        CautionOnLength(first, "first");
        CautionOnLength(second, "second");
        if (!CountsAlike)
        {
            _cautions.Add(
                "The two differ in fidelity or under warnings, so they do not count the same deliveries alike.");
        }

        RatioContrast Contrast(Func<TrialTotals, Fraction> figure) =>
            new(first.ByTrial(figure), second.ByTrial(figure), Paired);
    }

    public bool Paired { get; }

    public (int First, int Second) Trials { get; }

    /// <summary>Whether either stopped at its verdict, which the intervals do not allow for.</summary>
    public bool StoppedEarly { get; }

    public bool CountsAlike { get; }

    public RatioContrast Loss { get; }

    public RatioContrast LatencyMs { get; }

    /// <summary>Reads two stored studies, and passes on their own cautions.</summary>
    public static Comparison Of(StoredRun first, StoredRun second)
    {
        List<string> cautions = [];
        var comparison = new Comparison(Read(first, "first", cautions), Read(second, "second", cautions));
        if (first.ModelRevision != second.ModelRevision)
        {
            cautions.Add("The two were run with different model revisions, which may be all that they differ by.");
        }

        comparison._cautions.InsertRange(0, cautions);
        return comparison;
    }

    public JsonObject ToJson() => new()
    {
        ["format"] = Summary.Format,
        ["paired"] = Paired,
        ["trials"] = new JsonArray(Trials.First, Trials.Second),
        ["stopped_early"] = StoppedEarly,
        ["loss_rate"] = ToJson(Loss),
        ["mean_latency_ms"] = ToJson(LatencyMs),
        ["cautions"] = new JsonArray([.. _cautions.Select(caution => (JsonNode)caution)]),
    };

    public string ToText()
    {
        var text = new StringBuilder();
        string pairing = Paired ? "paired, since they share their seed" : "not paired, since their seeds differ";
        text.Append($"{"Trials",-14}{Trials.First:N0} and {Trials.Second:N0}, {pairing}\n");
        Append(text, "Loss rate", Loss, "");
        Append(text, "Mean latency", LatencyMs, " ms");
        _cautions.ForEach(caution => text.Append($"{"Caution",-14}{TerminalText.Safe(caution)}\n"));
        return text.ToString();
    }

    private static JsonObject ToJson(RatioContrast contrast) => new()
    {
        ["first"] = contrast.First,
        ["second"] = contrast.Second,
        ["difference"] = contrast.Difference?.Value,
        ["difference_ci95"] = Summary.Pair(contrast.Difference?.Interval),
        ["ratio"] = contrast.Ratio?.Value,
        ["ratio_ci95"] = Summary.Pair(contrast.Ratio?.Interval),
        ["p_value"] = contrast.PValue,
        ["differs"] = contrast.Differs,
    };

    private static void Append(StringBuilder text, string label, RatioContrast contrast, string unit)
    {
        string Number(double? value) => value is { } known ? SummaryText.Rate(known) : "none";
        string Within(Estimate? estimate) =>
            estimate?.Interval is var (low, high) ? $" (95%: {Number(low)} to {Number(high)})" : "";

        string finding = contrast.Differs switch
        {
            true => contrast.Second < contrast.First ? "The second is lower." : "The second is higher.",
            false => "No difference is shown.",
            null => "There are too few trials or losses to tell.",
        };
        text.Append($"{label,-14}{Number(contrast.First)} and {Number(contrast.Second)}{unit}. {finding}\n");
        text.Append($"{"  Difference",-14}{Number(contrast.Difference?.Value)}{unit}{Within(contrast.Difference)}\n");
        text.Append($"{"  Ratio",-14}{Number(contrast.Ratio?.Value)}{Within(contrast.Ratio)}\n");
    }

    // The same trials as its summary counts: in order, and up to any verdict that stopped it.
    private static ComparedStudy Read(StoredRun run, string which, List<string> cautions)
    {
        var tally = new StudyTally(run.Study);
        List<TrialTotals> totals = [];
        while (!tally.IsFinished && run.Find(tally.Trials) is { } trial)
        {
            tally.Add(trial);
            totals.Add(TrialTotals.Of(trial));
        }

        cautions.AddRange(tally.Cautions.Select(caution => $"In the {which}: {caution}"));
        return new ComparedStudy(run.Study.Scenario, totals, tally.IsFinished);
    }

    private void CautionOnLength(ComparedStudy study, string which)
    {
        if (!study.IsFinished)
        {
            string counted = Figure.Count(study.Trials.Count, "trial");
            _cautions.Add($"The {which} is unfinished, so only its first {counted} count.");
        }
        else if (study.StoppedEarly)
        {
            _cautions.Add($"The {which} stopped at its verdict, which these intervals do not allow for.");
        }
    }
}
