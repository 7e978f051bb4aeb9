using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Orchestrator;

/// <summary>What a scenario asks for that its fidelity cannot model.</summary>
internal static class FidelityCautions
{
    private const string Remedy = "Check with fidelity: sample.";

    // Above this variance of the phase over a signal, even a strong one is sometimes missed.
    private const double LimitingWanderRad2 = 4;
    private const double NoticedSlideLags = 0.5;

    // The rest of the preamble is then enough for the modem, whatever it makes of the clipped part.
    private const int MostClippedSamples = 96;

    // A weaker echo leaves the packet over 10 dB of SINR, wherever it falls.
    private const double StrongWithinDb = 10;

    /// <summary>A sentence or two for each such thing. There are none at sample fidelity.</summary>
    public static IEnumerable<string> Of(Scenario scenario)
    {
        IEnumerable<string> cautions = scenario.Fidelity switch
        {
            Fidelity.Packet => OfWarnings(scenario).Concat(OfInterrupts(scenario)),
            Fidelity.Hybrid => OfInterrupts(scenario),
            Fidelity.Collision => OfCollisionModel(scenario),
            _ => [],
        };
        return cautions.Select(caution => $"{caution} {Remedy}");
    }

    private static IEnumerable<string> OfWarnings(Scenario scenario)
    {
        if (scenario.UsesModem() && HasTone(scenario, Band.Service))
        {
            yield return "Packet fidelity takes a tone jammer for white noise. The modem fares otherwise under a "
                + "tone, so the loss may be too high or too low.";
        }

        if (scenario.UsesModem() && scenario.UsesInterrupts() && scenario.Interrupt.Band == InterruptBand.Guard)
        {
            yield return "An interrupt on the guard subcarriers buries a few subcarriers of a warning. The modem copes "
                + "better than packet fidelity expects, so the loss may be three times too high.";
        }

        GainControl? gain = GainControl.Of(scenario.Radio, scenario.Access.BandwidthMhz * 1e6);
        if (scenario.UsesModem() && gain?.ClippedSamples > MostClippedSamples)
        {
            yield return "radio.agc_us clips most of a preamble. Packet fidelity takes clipped samples for blank ones, "
                + "so the loss may be far too high.";
        }

        if (scenario.UsesModem() && scenario.Propagation.Profile != DelayProfile.None)
        {
            yield return "Under propagation.profile, packet fidelity's loss can be too high or too low by a factor "
                + "of about two near the modem's threshold.";
        }

        double prefixNs = WarningPacket.PrefixSamples * 1e3 / scenario.Access.BandwidthMhz;
        if (scenario.UsesModem() && StrongSpreadNs(scenario.Propagation) > prefixNs)
        {
            yield return $"Strong echoes lie further apart than the modem's prefix of {prefixNs:N0} ns. They harm all "
                + "replicas of a warning alike, which packet fidelity leaves out, so the loss may be far off.";
        }
    }

    private static double StrongSpreadNs(PropagationSpec propagation)
    {
        IReadOnlyList<TapSpec> taps = propagation.TapsInUse();
        if (taps.Count == 0)
        {
            return 0;
        }

        double leastDb = taps.Max(tap => tap.PowerDb) - StrongWithinDb;
        double[] delaysNs = [.. taps.Where(tap => tap.PowerDb >= leastDb).Select(tap => tap.DelayNs)];
        return delaysNs.Max() - delaysNs.Min();
    }

    private static IEnumerable<string> OfInterrupts(Scenario scenario)
    {
        if (!scenario.UsesInterrupts())
        {
            yield break;
        }

        InterruptSpec interrupt = scenario.Interrupt;
        if (HasTone(scenario, Band.Ism))
        {
            yield return "Packet fidelity takes a tone jammer on the ISM band for white noise, "
                + "so the share of interrupts detected may be wrong.";
        }

        if (interrupt.Detector == DetectorKind.Paper)
        {
            yield return "The paper detector also fires before and after a strong signal, and on jammers. Packet "
                + "fidelity leaves that out, so it counts too few false alarms and may silence vehicles too late.";
        }

        bool hasCrowds = scenario.RandomEmergencies is { RateHz: > 0, Count: > 1 }
            || scenario.Emergencies.Any(emergency => (emergency.Vehicles?.Count ?? emergency.Count) > 1);
        if (interrupt.Band == InterruptBand.Guard && hasCrowds)
        {
            yield return "On the guard subcarriers the PISs of a crowd fall on the same few lags, and some add up. "
                + "Packet fidelity judges each alone, so too few vehicles may relay them.";
        }

        if (interrupt.RelayJitterUs < 1)
        {
            yield return "With relay_jitter_us under 1, the SISs of many relays can fall on one lag and add up. "
                + "Packet fidelity judges each alone, so it may silence too few vehicles.";
        }

        double faultPpm = scenario.Faults
            .Where(fault => fault.Kind == FaultKind.ClockOffset)
            .Sum(fault => Math.Abs(fault.Ppm));
        double slideLags =
            ((2 * scenario.Radio.OscillatorPpm) + faultPpm) * 1e-6 * interrupt.BlockSamples() * interrupt.Q;
        if (slideLags > DetectorCurves.MostSlideLags)
        {
            yield return $"Two oscillators can slide {slideLags:0.#} samples apart during an interrupt. The detector's "
                + $"curves are measured up to {DetectorCurves.MostSlideLags}, and packet fidelity extrapolates.";
        }

        double wanderRad2 = Math.Tau * 2 * scenario.Radio.PhaseNoiseHz * interrupt.SignalNs() * 1e-9;
        if (interrupt.Detector == DetectorKind.Robust && wanderRad2 > LimitingWanderRad2
            && slideLags > NoticedSlideLags)
        {
            yield return "Phase noise limits the detection of interrupts this long, and drifting oscillators give the "
                + "detector further chances. Packet fidelity leaves those out, so it may silence too few vehicles.";
        }
    }

    private static IEnumerable<string> OfCollisionModel(Scenario scenario)
    {
        bool hasSamples = scenario.UsesModem() || scenario.UsesInterrupts();
        if (hasSamples && scenario.Propagation.Taps.Count > 1)
        {
            yield return "Collision fidelity sees only the total power of propagation.taps, and no harm from echoes.";
        }

        if (hasSamples && scenario.Propagation.Profile != DelayProfile.None)
        {
            yield return "Collision fidelity sees only the total power of propagation.profile, "
                + "and no harm from echoes.";
        }

        if (hasSamples && scenario.Radio.OscillatorPpm > 0)
        {
            yield return "At collision fidelity radio.oscillator_ppm harms neither detection nor cancellation.";
        }

        if (scenario.UsesModem() && scenario.Radio.PreambleSinrDb is not null)
        {
            yield return "Collision fidelity ignores radio.preamble_sinr_db.";
        }

        if (scenario.UsesModem() && Jammers(scenario, Band.Service).Any())
        {
            yield return "At collision fidelity a jammer above the noise destroys every replica that it overlaps, "
                + "however strong the replica is.";
        }
    }

    private static IEnumerable<FaultSpec> Jammers(Scenario scenario, Band band) =>
        scenario.Faults.Where(fault => fault.Kind == FaultKind.Jammer && (fault.Band ?? Band.Service) == band);

    private static bool HasTone(Scenario scenario, Band band) =>
        Jammers(scenario, band).Any(jammer => jammer.Waveform == JammerWaveform.Tone);
}
