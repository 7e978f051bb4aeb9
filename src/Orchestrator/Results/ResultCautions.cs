using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>The cautions that only a study's results can give rise to.</summary>
internal static class ResultCautions
{
    public static IEnumerable<string> Of(StudyTally tally)
    {
        if (tally.Counts[Counter.WarningsRaised] > 0)
        {
            yield return "Applications raise warnings, so the scenario does not bound a trial's size. "
                + $"The interval assumes that no trial has more than {tally.Loss.MostDue:N0} deliveries due.";
        }

        if (tally.Counts[Counter.WarningsUnscored] is > 0 and long unscored)
        {
            yield return $"{unscored:N0} raised warnings were due after the end of their trial, and are not scored. "
                + "Lengthen duration_ms.";
        }

        if (tally.Counts[Counter.WarningsDropped] is > 0 and long dropped)
        {
            yield return $"{dropped:N0} warnings were raised during the warm-up, and dropped. Raise them from time 0 "
                + "on.";
        }

        // A few are always still waiting for their slot when a trial ends.
        if (tally.HeartbeatsUnsent is long unsent && unsent > tally.Counts[Counter.HeartbeatsHandedOver] / 100)
        {
            yield return $"{unsent:N0} heartbeats were not sent within their trial, and count in no reception ratio.";
        }
    }
}
