using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>One trial's deliveries, summed. The latencies are of those that were made.</summary>
internal readonly record struct TrialTotals(long Due, long Lost, long LatencySumNs, long MaxLatencyNs)
{
    public long Delivered => Due - Lost;

    public static TrialTotals Of(TrialResult result)
    {
        long due = 0;
        long lost = 0;
        long sumNs = 0;
        long maxNs = 0;
        foreach ((_, PairOutcome pair) in result.Deliveries())
        {
            due++;
            if (pair.Cause is not null)
            {
                lost++;
                continue;
            }

            sumNs += pair.LatencyNs;
            maxNs = Math.Max(maxNs, pair.LatencyNs);
        }

        return new(due, lost, sumNs, maxNs);
    }
}
