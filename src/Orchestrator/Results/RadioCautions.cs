using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>Where the shared band and the radios' limits are modelled only in part, at any fidelity.</summary>
internal static class RadioCautions
{
    public static IEnumerable<string> Of(Scenario scenario) => OfSchemes(scenario).Concat(OfBands(scenario));

    private static IEnumerable<string> OfSchemes(Scenario scenario)
    {
        if (!scenario.UsesModem() && scenario.Radio.Antennas > 1)
        {
            yield return "Frames and slots are received on one antenna, so radio.antennas does not help this "
                + "scheme's warnings.";
        }

        if (!scenario.UsesModem() && scenario.Radio.AgcUs is not null)
        {
            yield return "Frames and slots have no samples to clip, so radio.agc_us does not harm this scheme's "
                + "warnings.";
        }

        bool canHold = scenario.Parts.Traits.UsesInterrupt && scenario.HoldsHeartbeats();
        if (scenario.Heartbeats.HoldInSilence && !canHold)
        {
            yield return "This scheme has no silence or sends the heartbeats itself, so heartbeats.hold_in_silence "
                + "holds nothing.";
        }
    }

    private static IEnumerable<string> OfBands(Scenario scenario)
    {
        bool usesGuard = scenario.UsesInterrupts() && scenario.Interrupt.Band == InterruptBand.Guard;
        if (usesGuard && (scenario.Radio.Leakage == LeakageMask.None || scenario.Radio.IsolationDb is null))
        {
            yield return "Guard subcarriers lie right beside the ordinary frames, whose leakage decides whether an "
                + "interrupt is heard. Set both radio.leakage and radio.isolation_db, or too many are detected.";
        }

        long actedOnNs = scenario.TurnaroundNs() + scenario.Interrupt.SignalNs() + scenario.ProcessingNs();
        double actedOnMs = Units.NsToMs(actedOnNs);
        if (usesGuard && scenario.UsesModem() && scenario.Access.StartMs < actedOnMs)
        {
            yield return $"A PIS on the guard subcarriers is acted on only after {actedOnMs:0.00} ms, and replicas "
                + "before that meet all ordinary traffic. Raise access.start_ms.";
        }

        if (usesGuard && scenario.Faults.Any(fault => fault.Kind == FaultKind.Jammer && fault.Band != Band.Control))
        {
            yield return "A jammer acts only on the band that its fault names, although the guard subcarriers lie "
                + "within the service channel.";
        }

        bool leaks = scenario.Radio.Leakage != LeakageMask.None;
        if (leaks && scenario.Access.BandwidthMhz == 40 && scenario.UsesModem() && scenario.Wifi.Count > 0)
        {
            yield return "Half of channel 175 lies in the ISM band, but Wi-Fi there does not reach the warnings.";
        }

        bool addsNoise = scenario.BandsInteract() || scenario.Radio.EvmDb is not null;
        if (addsNoise && scenario.UsesInterrupts() && scenario.Interrupt.Detector == DetectorKind.Paper)
        {
            yield return "Leakage and error vectors can pass the paper detector's fixed threshold. Those false alarms "
                + "are found only from samples, and only around interrupts, so too few are counted.";
        }
    }
}
