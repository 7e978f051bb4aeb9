namespace Emulation.Core.Scenarios;

/// <summary>What follows from the traits of a scenario's scheme.</summary>
internal static class SchemeFacts
{
    public static bool UsesInterrupts(this Scenario scenario) =>
        scenario.Interrupt.Enabled && scenario.Parts.Traits.UsesInterrupt;

    /// <summary>A scheme that carries the heartbeats itself passes no gate.</summary>
    public static bool ControlsCongestion(this Scenario scenario) =>
        scenario.Heartbeats is { CongestionControl: not CongestionControl.None, RateHz: > 0 }
        && !scenario.Parts.Traits.CarriesHeartbeats;

    public static Band WarningBand(this Scenario scenario) => scenario.Parts.Traits.Waveform.Band;

    /// <summary>Whether the warnings have samples to decode. Frames and slots are scored at packet level.</summary>
    public static bool UsesModem(this Scenario scenario) => scenario.Parts.Traits.Waveform is ModemWaveform;

    /// <summary>The fidelity at which the warnings are really scored.</summary>
    public static Fidelity ScoredAt(this Scenario scenario)
    {
        Fidelity ofModem = scenario.Fidelity == Fidelity.Hybrid ? Fidelity.Sample : scenario.Fidelity;
        return scenario.UsesModem() ? ofModem : Fidelity.Packet;
    }

    /// <summary>The fidelity at which the interrupts are detected.</summary>
    public static Fidelity DetectedAt(this Scenario scenario) =>
        scenario.Fidelity == Fidelity.Hybrid ? Fidelity.Packet : scenario.Fidelity;

    /// <summary>A scheme that carries the heartbeats itself also decides when they go.</summary>
    public static bool HoldsHeartbeats(this Scenario scenario) =>
        scenario.Heartbeats.HoldInSilence && !scenario.Parts.Traits.CarriesHeartbeats;
}
