using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>The same trial without its faults. Deliveries that are due in both are compared pair by pair.</summary>
internal sealed record Baseline(long Lost, long LostOnlyWithFaults, long LostOnlyWithout, long LatencySumNs, TrafficCounts Counts)
{
    /// <summary>It differs from the faulty trial's where applications raise other warnings.</summary>
    public required long Due { get; init; }

    public static Baseline Of(TrialResult faulty, TrialResult sound)
    {
        Dictionary<(PlannedWarning, int), bool> lostWithFaults =
            faulty.Outcomes.ToDictionary(pair => (faulty.Warnings[pair.Warning], pair.Receiver), pair => pair.Cause is not null);
        long onlyWithFaults = 0;
        long onlyWithout = 0;
        foreach (PairOutcome pair in sound.Outcomes)
        {
            if (lostWithFaults.TryGetValue((sound.Warnings[pair.Warning], pair.Receiver), out bool lost))
            {
                onlyWithFaults += lost && pair.Cause is null ? 1 : 0;
                onlyWithout += !lost && pair.Cause is not null ? 1 : 0;
            }
        }

        long latencySumNs = sound.Outcomes.Sum(pair => pair.Cause is null ? pair.LatencyNs : 0);
        return new(sound.Outcomes.Count(pair => pair.Cause is not null), onlyWithFaults, onlyWithout, latencySumNs, sound.Counts)
        {
            Due = sound.Outcomes.Length,
        };
    }
}
