namespace Emulation.Core.Scenarios;

/// <summary>What follows from the traits of a scenario's scheme.</summary>
internal static class SchemeFacts
{
    public static bool UsesInterrupts(this Scenario scenario) =>
        scenario.Interrupt.Enabled && scenario.Parts.Traits.UsesInterrupt;

    public static Band WarningBand(this Scenario scenario) => scenario.Parts.Traits.Waveform.Band;

    /// <summary>Whether the warnings have samples to decode. Frames and slots are scored at packet level.</summary>
    public static bool UsesModem(this Scenario scenario) => scenario.Parts.Traits.Waveform is ModemWaveform;

    /// <summary>The fidelity at which the warnings are really scored.</summary>
    public static Fidelity ScoredAt(this Scenario scenario) =>
        scenario.UsesModem() ? scenario.Fidelity : Fidelity.Packet;
}
