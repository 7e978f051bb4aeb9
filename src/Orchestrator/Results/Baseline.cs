using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>The same trial without its faults. Deliveries that are due in both are compared pair by pair.</summary>
internal sealed record Baseline(long Lost, long LostOnlyWithFaults, long LostOnlyWithout, long LatencySumNs, TrafficCounts Counts)
{
    /// <summary>It differs from the faulty trial's where applications raise other warnings.</summary>
    public required long Due { get; init; }

    public static Baseline Of(TrialResult faulty, TrialResult sound)
    {
        long due = 0;
        long lost = 0;
        long onlyWithFaults = 0;
        long onlyWithout = 0;
        long latencySumNs = 0;

        // Both come in the same order, so one walk finds the pairs.
        using IEnumerator<(PlannedWarning Warning, PairOutcome Pair)> other = faulty.Deliveries().GetEnumerator();
        bool hasOther = other.MoveNext();
        foreach ((PlannedWarning warning, PairOutcome pair) in sound.Deliveries())
        {
            int OrderOfOther() =>
                (other.Current.Warning, other.Current.Pair.Receiver).CompareTo((warning, pair.Receiver));
            while (hasOther && OrderOfOther() < 0)
            {
                hasOther = other.MoveNext();
            }

            bool isLost = pair.Cause is not null;
            due++;
            lost += isLost ? 1 : 0;
            latencySumNs += isLost ? 0 : pair.LatencyNs;
            if (hasOther && OrderOfOther() == 0)
            {
                bool isLostWithFaults = other.Current.Pair.Cause is not null;
                onlyWithFaults += isLostWithFaults && !isLost ? 1 : 0;
                onlyWithout += isLost && !isLostWithFaults ? 1 : 0;
            }
        }

        return new(lost, onlyWithFaults, onlyWithout, latencySumNs, sound.Counts) { Due = due };
    }
}
