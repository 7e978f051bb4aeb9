using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Radio;

namespace Emulation.Reporting;

/// <summary>Chooses the time that a capture covers.</summary>
internal static class CaptureSpan
{
    /// <summary>1 GiB of <c>cf32_le</c>.</summary>
    public const long MostSamples = 1 << 27;

    private const long LeadNs = 100_000;

    /// <summary>By default the first emergency: both hops of its interrupt on the ISM band, and its whole window on the service channel.</summary>
    public static Interval Of(Scenario scenario, TrialResult trial, CaptureRequest request)
    {
        long durationNs = scenario.DurationNs();
        long? Given(double? ms, string option) => ms is null ? null : ms >= 0 && ms <= Units.NsToMs(durationNs)
            ? Units.MsToNs(ms.Value)
            : throw new BadInputException($"{option} must be from 0 to {Units.NsToMs(durationNs)}, the length of a trial in ms, not {ms}.");

        InterruptSpec interrupt = scenario.Interrupt;
        long lengthNs = (2 * LeadNs) + (request.Band == Band.Ism
            ? (2 * interrupt.SignalNs()) + Units.UsToNs(interrupt.ProcessingUs + interrupt.RelayJitterUs)
            : Units.MsToNs(scenario.Warnings.DeadlineMs));
        long? givenUntilNs = Given(request.UntilMs, "--until-ms");
        long usualFromNs = trial.Warnings is [var first, ..] ? Math.Max(0, first.AtNs - LeadNs) : 0;
        long fromNs = Given(request.FromMs, "--from-ms") ?? (givenUntilNs <= usualFromNs ? Math.Max(0, givenUntilNs.Value - lengthNs) : usualFromNs);
        long untilNs = givenUntilNs ?? Math.Min(durationNs, fromNs + lengthNs);
        if (untilNs <= fromNs)
        {
            throw new BadInputException($"There is nothing to capture from {Units.NsToMs(fromNs)} to {Units.NsToMs(untilNs)} ms: --from-ms must come before --until-ms and the trial's end.");
        }

        double interruptRateHz = InterruptSignal.SampleRateHzOf(interrupt.Band);
        double rateHz = request.Band == Band.Ism ? interruptRateHz : scenario.Access.BandwidthMhz * 1e6;
        double mostMs = MostSamples * 1e3 / rateHz;
        return Units.NsToMs(untilNs - fromNs) <= mostMs ? new(fromNs, untilNs) : throw new BadInputException(
            $"A capture holds at most 1 GiB, which is {Math.Floor(mostMs):N0} ms of this band, not {Units.NsToMs(untilNs - fromNs):#,0.###} ms. Narrow it with --from-ms and --until-ms.");
    }
}
