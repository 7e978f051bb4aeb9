using System.Text;
using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>How the loss and the mean latency of two stored studies differ.</summary>
internal sealed class Comparison
{
    private readonly bool _paired;
    private readonly (int First, int Second) _trials;
    private readonly RatioContrast _loss;
    private readonly RatioContrast _latencyMs;
    private readonly List<string> _cautions = [];

    public Comparison(StoredRun first, StoredRun second)
    {
        Dictionary<int, TrialTotals> a = Read(first, "first");
        Dictionary<int, TrialTotals> b = Read(second, "second");
        _paired = first.Study.Scenario.Seed == second.Study.Scenario.Seed;
        _trials = (a.Count, b.Count);
        _loss = Contrast(totals => new(totals.Lost, totals.Due));
        _latencyMs = Contrast(totals => new(Units.NsToMs(totals.LatencySumNs), totals.Delivered));
        if (first.ModelRevision != second.ModelRevision)
        {
            _cautions.Add("The two were run with different model revisions, which may be all that they differ by.");
        }

        Scenario one = first.Study.Scenario;
        Scenario other = second.Study.Scenario;
        if (one.Fidelity != other.Fidelity || one.Warnings != other.Warnings)
        {
            _cautions.Add(
                "The two differ in fidelity or under warnings, so they do not count the same deliveries alike.");
        }

        RatioContrast Contrast(Func<TrialTotals, Fraction> figure) => new(
            a.ToDictionary(trial => trial.Key, trial => figure(trial.Value)),
            b.ToDictionary(trial => trial.Key, trial => figure(trial.Value)),
            _paired);
    }

    public JsonObject ToJson() => new()
    {
        ["format"] = Summary.Format,
        ["paired"] = _paired,
        ["trials"] = new JsonArray(_trials.First, _trials.Second),
        ["loss_rate"] = ToJson(_loss),
        ["mean_latency_ms"] = ToJson(_latencyMs),
        ["cautions"] = new JsonArray([.. _cautions.Select(caution => (JsonNode)caution)]),
    };

    public string ToText()
    {
        var text = new StringBuilder();
        string pairing = _paired ? "paired, since they share their seed" : "not paired, since their seeds differ";
        text.Append($"{"Trials",-14}{_trials.First:N0} and {_trials.Second:N0}, {pairing}\n");
        Append(text, "Loss rate", _loss, "");
        Append(text, "Mean latency", _latencyMs, " ms");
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
    private Dictionary<int, TrialTotals> Read(StoredRun run, string which)
    {
        var tally = new StudyTally(run.Study);
        var totals = new Dictionary<int, TrialTotals>();
        while (!tally.IsFinished && run.Find(tally.Trials) is { } trial)
        {
            tally.Add(trial);
            totals[trial.Trial] = TrialTotals.Of(trial);
        }

        _cautions.AddRange(tally.Cautions.Select(caution => $"In the {which}: {caution}"));
        if (!tally.IsFinished)
        {
            _cautions.Add($"The {which} is unfinished, so only its first {Figure.Count(tally.Trials, "trial")} count.");
        }
        else if (tally.Trials < run.Study.Scenario.Trials)
        {
            _cautions.Add($"The {which} stopped at its verdict, which these intervals do not allow for.");
        }

        return totals;
    }
}
