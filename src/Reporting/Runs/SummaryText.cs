using System.Text;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>A study's totals for the terminal.</summary>
internal static class SummaryText
{
    public static string Rate(double rate) => rate == 0 ? "0" : Math.Abs(rate) < 0.01 ? $"{rate:0.0#e0}" : $"{rate:0.###}";

    public static string Target(double rate) => rate < 0.01 ? $"{rate:0.###e0}" : $"{rate}";

    public static string Verdict(StudyTally tally)
    {
        string target = $"target of {Target(tally.TargetLossRate)}";
        if (tally.Loss.Due == 0)
        {
            return $"No warning was due, so the {target} is undecided.";
        }

        return tally.Verdict == Emulation.Verdict.Undecided
            ? $"The {target} is undecided: {WhatItTakes(tally)}"
            : $"The {target} is {Spelling.Kebab(tally.Verdict)}.";
    }

    /// <summary>What an undecided study lacks, in small letters.</summary>
    public static string WhatItTakes(StudyTally tally) => tally.TrialsStillNeeded switch
    {
        double.PositiveInfinity => "at the loss seen so far, no number of further trials is likely to decide it.",
        { } needed => $"at the loss seen so far, that takes about {needed:N0} more trials.",
        _ when tally.Loss.Rate > tally.TargetLossRate =>
            "the loss is above it, but the interval is not. Run more trials.",
        _ => $"meeting it takes at least {LossTally.TrialsToBound(tally.TargetLossRate):N0} trials.",
    };

    /// <summary>Which results come from samples, and which from curves.</summary>
    private static string Sources(Scenario scenario)
    {
        static string From(Fidelity fidelity) => fidelity switch
        {
            Fidelity.Sample => "from samples",
            Fidelity.Packet => "from curves",
            _ => "by the collision model",
        };

        string warnings = $"Warnings {From(scenario.ScoredAt())}";
        warnings += scenario.Warnings.ScoredReceivers is { } scored
            ? $" at {Figure.Count(scored, "receiver")} a trial"
            : "";
        return scenario.UsesInterrupts() ? $"{warnings}, interrupts {From(scenario.DetectedAt())}" : warnings;
    }

    private static string Read(Study study) =>
        $"{Figure.Count(study.Census.Vehicles, "vehicle")} and {Figure.Count(study.Census.Buildings, "building")}";

    public static string Of(StudyTally tally)
    {
        Scenario scenario = tally.Study.Scenario;
        (TrafficCounts counts, LossTally loss, LatencyHistogram latency) = (tally.Counts, tally.Loss, tally.Latency);
        (double low, double high) = tally.LossInterval95();
        var text = new StringBuilder();
        Row("Run", $"{tally.Study.VehiclesAtStart:N0} vehicles, {tally.Trials:N0} {(tally.Trials == 1 ? "trial" : "trials")} of {Units.NsToMs(scenario.DurationNs()):#,0.###} ms, "
            + $"{TerminalText.Safe(scenario.Access.Scheme)}, {Spelling.Kebab(scenario.Fidelity)} fidelity, seed {scenario.Seed}");
        Row(
            "",
            $"Its {TerminalText.Safe(scenario.Parts.Traits.PacketName)}s are scored at packet level, whatever the "
                + "fidelity.",
            !scenario.UsesModem());
        Row("Decoding", Sources(scenario));
        Row(
            "Read",
            Read(tally.Study),
            scenario.Vehicles.Trace is not null || scenario.Propagation.Buildings is not null);
        Row("Warm-up", $"{scenario.WarmUpMs:#,0.###} ms before each trial", scenario.WarmUpMs > 0);
        Row("Counts", $"Every count below is summed over the {tally.Trials:N0} trials.", tally.Trials > 1);
        Row("Warnings", $"{counts[Counter.WarningsSent]:N0} sent, {loss.Due - loss.Lost:N0} of {loss.Due:N0} due deliveries made, {counts[Counter.CorruptWarnings]:N0} corrupt");
        Row("", $"Applications raised {counts[Counter.WarningsRaised]:N0} of them.", scenario.Applications.Count > 0);
        string interval =
            scenario.Target.UntilDecided ? "95% interval that allows for stopping" : "95% interval over trials";
        Row("Loss", $"{Rate(loss.Rate)} ({interval}: {Rate(low)} to {Rate(high)})", loss.Due > 0);
        if (loss.ObservedInterval95() is var (observedLow, observedHigh))
        {
            Row("", $"The scatter between trials alone gives {Rate(observedLow)} to {Rate(observedHigh)}.");
        }

        Row("Lost to", string.Join(", ", Enum.GetValues<LossCause>().Where(cause => tally.LostByCause[(int)cause] > 0).OrderByDescending(cause => tally.LostByCause[(int)cause])
            .Select(cause => $"{Summary.NameOf(cause)} {tally.LostByCause[(int)cause]:N0}")), loss.Lost > 0);
        Row("Latency", $"median {Ms(latency.QuantileNs(0.5))}, 99% within {Ms(latency.QuantileNs(0.99))}, longest {Ms(latency.MaxNs)}", latency.Count > 0);
        Row("Forwarding", $"{counts[Counter.CopiesForwarded]:N0} copies sent in {Units.NsToMs(counts[Counter.ForwardedAirtimeNs]):#,0.###} ms of airtime, "
            + $"and first to arrive in {tally.DeliveredByCopies:N0} deliveries", scenario.Forwarding.Hops > 0);
        string silencedEach =
            tally.Trials > 1 ? $" ({counts[Counter.Silenced] / (double)tally.Trials:#,0.#} a trial)" : "";
        Row("Interrupt", $"{counts[Counter.PisSent]:N0} PIS and {counts[Counter.SisSent]:N0} SIS sent, {counts[Counter.Silenced]:N0} vehicles silenced{silencedEach}, "
            + $"{counts[Counter.FalseAlarms]:N0} false alarms", scenario.UsesInterrupts());
        Row("Ordinary", $"{counts[Counter.OrdinarySent]:N0} frames sent, {counts[Counter.OrdinaryAborted]:N0} aborted; held {Percent(StudyTally.Share(counts, Counter.HeldForTrueNs))} "
            + $"of the time for warnings and {Percent(StudyTally.Share(counts, Counter.HeldForFalseNs))} for false interrupts", scenario.Background.RateHz > 0);
        Row("Heartbeats", $"{counts[Counter.HeartbeatsSent]:N0} sent, channel busy {Percent(StudyTally.Share(counts, Counter.ControlBusyNs))}; received "
            + string.Join(", ", Enumerable.Range(0, 5).Where(bin => counts.FramesDue(Band.Control)[bin] > 0).Select(bin =>
                $"{Percent((double)counts.FramesReceived(Band.Control)[bin] / counts.FramesDue(Band.Control)[bin])} at {bin * 100}-{(bin + 1) * 100} m")), scenario.Heartbeats.RateHz > 0);
        foreach ((int i, FaultSpec fault) in scenario.Faults.Index())
        {
            int fired = tally.Faults.TrialsFired[i];
            Row(i == 0 ? "Faults" : "", $"{Spelling.Kebab(fault.Kind)} " + (fired == 0 ? "never fired"
                : $"fired in {fired:N0} of {tally.Trials:N0} trials" + (fault.XM is null ? $", on {tally.Faults.Targets[i] / (double)fired:#,0.#} vehicles" : "")));
        }

        Row("Without them", $"loss {Rate(tally.Faults.SoundLoss.Rate)} ({tally.Faults.LostOnlyWithFaults:N0} deliveries lost only with faults, {tally.Faults.LostOnlyWithout:N0} only without); "
            + $"{tally.Faults.SoundCounts[Counter.OrdinarySent]:N0} ordinary frames, held {Percent(StudyTally.AirtimeLost(tally.Faults.SoundCounts))} of the time", scenario.Faults.Count > 0);
        foreach ((string part, IReadOnlyDictionary<string, double> figures) in PartFigures.Of(tally))
        {
            string listed = string.Join(", ", figures.Select(figure => $"{figure.Key} {Figure.Plain(figure.Value)}"));
            Row("Part", TerminalText.Safe(part) + (listed.Length > 0 ? $": {listed}" : ""));
        }

        foreach (Expectation bound in tally.Expectations())
        {
            Row(
                "Expected",
                $"{bound.Key} {Rate(bound.Limit)}: {(bound.Met ? "met" : "NOT MET")}, with "
                    + $"{(bound.Value is { } value ? Rate(value) : "nothing measured")}");
        }

        Row("Digest", tally.Digest);
        foreach (string caution in tally.Cautions)
        {
            Row("Caution", TerminalText.Safe(caution));
        }

        return text.Append('\n').Append(Verdict(tally)).Append('\n').ToString();

        void Row(string label, string value, bool shown = true) => text.Append(shown ? $"{label,-13}{value}\n" : "");
    }

    private static string Ms(long timeNs) => $"{Units.NsToMs(timeNs):0.000} ms";

    private static string Percent(double share) => share is > 0 and < 0.001 ? $"{100 * share:0.0e0}%" : $"{100 * share:0.#}%";
}
