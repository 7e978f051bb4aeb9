using System.Text.Json;
using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>A study's totals as <c>summary.json</c>. Counts are sums over the trials. It holds nothing of hosts or wall time.</summary>
internal static class Summary
{
    /// <summary>The format of result folders.</summary>
    public const int Format = 1;

    public static string NameOf(LossCause cause) => Spelling.Snake(cause.ToString());

    public static string ToText(JsonNode json) => json.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n";

    public static JsonObject Of(StudyTally tally)
    {
        Scenario scenario = tally.Study.Scenario;
        TrafficCounts counts = tally.Counts;
        JsonObject background = Background(counts);
        background.Insert(background.IndexOf("airtime_lost") + 1, "airtime_lost_ci95", Interval(tally.HeldShare, 1));
        return new()
        {
            ["format"] = Format,
            ["seed"] = scenario.Seed,
            ["fidelity"] = Spelling.Kebab(scenario.Fidelity),
            ["trials"] = tally.Trials,
            ["vehicles"] = tally.Study.VehiclesAtStart,
            ["vehicles_read"] = tally.Study.Census.Vehicles,
            ["buildings_read"] = tally.Study.Census.Buildings,
            ["warm_up_ms"] = scenario.WarmUpMs,
            ["duration_ms"] = Units.NsToMs(scenario.DurationNs()),
            ["scheme"] = scenario.Access.Scheme,
            ["digest"] = tally.Digest,
            ["cautions"] = Array(tally.Cautions.Select(caution => (JsonNode)caution)),
            ["warnings"] = Warnings(tally),
            ["forwarding"] = new JsonObject
            {
                ["copies_sent"] = counts[Counter.CopiesForwarded],
                ["airtime_ms"] = Units.NsToMs(counts[Counter.ForwardedAirtimeNs]),
                ["delivered_first"] = tally.DeliveredByCopies,
            },
            ["interrupt"] = new JsonObject
            {
                ["detected_at"] = scenario.UsesInterrupts() ? Spelling.Kebab(scenario.DetectedAt()) : null,
                ["pis_sent"] = counts[Counter.PisSent],
                ["sis_sent"] = counts[Counter.SisSent],
                ["silenced"] = counts[Counter.Silenced],
                ["false_alarms"] = counts[Counter.FalseAlarms],
            },
            ["background"] = background,
            ["heartbeats"] = new JsonObject
            {
                ["sent"] = counts[Counter.HeartbeatsSent],
                ["unsent"] = tally.HeartbeatsUnsent,
                ["channel_busy_ratio"] = StudyTally.Share(counts, Counter.ControlBusyNs),
                ["reception_by_distance"] = Reception(counts, Band.Control),
            },
            ["faults"] = Array(scenario.Faults.Select((fault, i) => new JsonObject
            {
                ["kind"] = Spelling.Kebab(fault.Kind),
                ["fired"] = tally.Faults.TrialsFired[i] > 0,
                ["trials_fired"] = tally.Faults.TrialsFired[i],
                ["mean_targets"] = tally.Faults.Targets[i] / (double)Math.Max(1, tally.Trials),
            })),
            ["fault_cost"] = scenario.Faults.Count > 0 ? FaultCost(tally) : null,
            ["parts"] = Parts(tally),
            ["expect"] = Array(tally.Expectations().Select(bound =>
                new JsonObject { ["key"] = bound.Key, ["limit"] = bound.Limit, ["value"] = bound.Value, ["met"] = bound.Met })),
        };
    }

    private static JsonArray Array(IEnumerable<JsonNode?> items) => new([.. items]);

    public static JsonArray? Pair((double Low, double High)? interval) =>
        interval is var (low, high) ? new(low, high) : null;

    private static JsonArray? Interval(LossTally loss) => Pair(loss.Interval95());

    private static JsonArray? Interval(RatioTally ratio, double most) => Pair(ratio.Interval95(most));

    private static JsonObject Warnings(StudyTally tally)
    {
        Scenario scenario = tally.Study.Scenario;
        double binM = scenario.Warnings.RangeM / StudyTally.DistanceBins;
        return new()
        {
            ["scored_at"] = Spelling.Kebab(scenario.ScoredAt()),
            ["scored_receivers"] = scenario.Warnings.ScoredReceivers,
            ["sent"] = tally.Counts[Counter.WarningsSent],
            ["raised"] = tally.Counts[Counter.WarningsRaised],
            ["unscored"] = tally.Counts[Counter.WarningsUnscored],
            ["due"] = tally.Loss.Due,
            ["delivered"] = tally.Loss.Due - tally.Loss.Lost,
            ["corrupt"] = tally.Counts[Counter.CorruptWarnings],
            ["loss_rate"] = tally.Loss.Rate,
            ["loss_ci95"] = Pair(tally.LossInterval95()),
            ["loss_observed_ci95"] = Pair(tally.Loss.ObservedInterval95()),
            ["most_due_in_a_trial"] = tally.Loss.MostDue,
            ["target_loss_rate"] = tally.TargetLossRate,
            ["verdict"] = Spelling.Kebab(tally.Verdict),
            ["until_decided"] = scenario.Target.UntilDecided,
            ["trials_still_needed"] = tally.TrialsStillNeeded is < double.PositiveInfinity and var needed ? needed : null,
            ["deadline_ms"] = scenario.Warnings.DeadlineMs,
            ["latency_ms"] = new JsonObject
            {
                ["p50"] = Units.NsToMs(tally.Latency.QuantileNs(0.5)),
                ["p99"] = Units.NsToMs(tally.Latency.QuantileNs(0.99)),
                ["max"] = Units.NsToMs(tally.Latency.MaxNs),
                ["mean"] = Math.Round(tally.Latency.MeanNs / 1e6, 6),
            },
            ["mean_latency_ci95_ms"] = Interval(tally.MeanLatencyMs, scenario.Warnings.DeadlineMs),
            ["lost_by_cause"] = new JsonObject(Enum.GetValues<LossCause>().Where(cause => tally.LostByCause[(int)cause] > 0).Select(cause =>
                KeyValuePair.Create(NameOf(cause), (JsonNode?)tally.LostByCause[(int)cause]))),
            ["loss_by_distance"] = Array(tally.LossByDistance.Index().Where(bin => bin.Item.Due > 0).Select(bin => new JsonObject
            {
                ["from_m"] = bin.Index * binM,
                ["to_m"] = (bin.Index + 1) * binM,
                ["due"] = bin.Item.Due,
                ["lost"] = bin.Item.Lost,
                ["loss_rate"] = bin.Item.Rate,
                ["loss_ci95"] = Interval(bin.Item),
            })),
        };
    }

    // JSON has no infinity and no NaN, such as a mean over nothing.
    private static JsonObject Parts(StudyTally tally)
    {
        var parts = new JsonObject();
        foreach ((string part, IReadOnlyDictionary<string, double> figures) in PartFigures.Of(tally))
        {
            parts[part] = new JsonObject(figures.Select(figure =>
                KeyValuePair.Create(figure.Key, double.IsFinite(figure.Value) ? (JsonNode?)figure.Value : null)));
        }

        return parts;
    }

    private static JsonObject Background(TrafficCounts counts) => new()
    {
        ["sent"] = counts[Counter.OrdinarySent],
        ["aborted"] = counts[Counter.OrdinaryAborted],
        ["airtime_ms"] = Units.NsToMs(counts[Counter.OrdinaryAirtimeNs]),
        ["airtime_lost"] = StudyTally.AirtimeLost(counts),
        ["airtime_lost_to_true_interrupts"] = StudyTally.Share(counts, Counter.HeldForTrueNs),
        ["airtime_lost_to_false_interrupts"] = StudyTally.Share(counts, Counter.HeldForFalseNs),
        ["reception_by_distance"] = Reception(counts, Band.Service),
    };

    private static JsonArray Reception(TrafficCounts counts, Band band) =>
        Array(Enumerable.Range(0, TrafficCounts.DistanceBins).Where(bin => counts.FramesDue(band)[bin] > 0).Select(bin => new JsonObject
        {
            ["from_m"] = bin * TrafficCounts.BinWidthM,
            ["to_m"] = (bin + 1) * TrafficCounts.BinWidthM,
            ["ratio"] = (double)counts.FramesReceived(band)[bin] / counts.FramesDue(band)[bin],
            ["due"] = counts.FramesDue(band)[bin],
        }));

    private static JsonObject FaultCost(StudyTally tally)
    {
        FaultTally faults = tally.Faults;
        long soundDelivered = faults.SoundLoss.Due - faults.SoundLoss.Lost;
        return new()
        {
            ["lost_only_with_faults"] = faults.LostOnlyWithFaults,
            ["lost_only_without_faults"] = faults.LostOnlyWithout,
            ["added_loss_rate"] = tally.Loss.Rate - faults.SoundLoss.Rate,
            ["added_airtime_lost"] = StudyTally.AirtimeLost(tally.Counts) - StudyTally.AirtimeLost(faults.SoundCounts),
            ["without_faults"] = new JsonObject
            {
                ["delivered"] = soundDelivered,
                ["loss_rate"] = faults.SoundLoss.Rate,
                ["loss_ci95"] = Interval(faults.SoundLoss),
                ["mean_latency_ms"] = Math.Round(faults.SoundLatencySumNs / 1e6 / Math.Max(1, soundDelivered), 6),
                ["background"] = Background(faults.SoundCounts),
            },
        };
    }
}
