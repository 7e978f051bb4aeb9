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
        foreach (Stretch stretch in result.Stretches())
        {
            due += stretch.Outcomes.Length;
            foreach (PairOutcome pair in stretch.Outcomes)
            {
                long latencyNs = pair.Cause is null ? pair.LatencyNs : 0;
                lost += pair.Cause is null ? 0 : 1;
                sumNs += latencyNs;
                maxNs = Math.Max(maxNs, latencyNs);
            }
        }

        return new(due, lost, sumNs, maxNs);
    }
}
