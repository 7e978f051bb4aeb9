using Emulation.Core;

namespace Emulation;

/// <summary>All that the emulator knows of a scheme: what it sends, what it wants to be told, and its words.</summary>
/// <param name="Waveform">How its packets look on the air.</param>
public sealed record SchemeTraits(Waveform Waveform)
{
    private const long LongestRecallNs = 10_000_000_000;

    /// <summary>What its protocol listens for.</summary>
    public Receptions Listens { get; init; }

    /// <summary>
    /// With a <see cref="SlotWaveform"/>: how far back <see cref="VehicleRadio.RecallHeaders"/> and
    /// <see cref="VehicleRadio.RecallPower"/> reach. Recalling wakes no vehicle, so it is far cheaper than listening.
    /// </summary>
    public long RecallNs { get; init; }

    /// <summary>Whether its vehicles send and detect interrupts, as long as <c>interrupt.enabled</c> is on.</summary>
    public bool UsesInterrupt { get; init; }

    /// <summary>Whether its protocol sends the heartbeats. If not, they go by EDCA on the control channel.</summary>
    public bool CarriesHeartbeats { get; init; }

    /// <summary>Whether its protocol can send other vehicles' warnings, which <c>forwarding.hops</c> needs.</summary>
    public bool Forwards { get; init; }

    /// <summary>What <c>explain</c> and the report call one of its transmissions.</summary>
    public string PacketName { get; init; } = Waveform.PacketName;

    /// <summary>A sentence for <c>explain</c> on how a warning gets onto the air.</summary>
    public string? Explanation { get; init; }

    /// <summary>Whether receivers subtract what they have decoded.</summary>
    internal bool Cancels => Waveform is ModemWaveform { Placement.Cancels: true };

    internal SchemeTraits Checked()
    {
        Waveform.Check();
        if (string.IsNullOrWhiteSpace(PacketName))
        {
            throw new RuleBrokenException("Its packets need a name.");
        }

        if (Listens.HasFlag(Receptions.Power) && Waveform is not SlotWaveform)
        {
            throw new RuleBrokenException(
                "Power is measured by sub-channel, so listening for it needs a SlotWaveform.");
        }

        if (RecallNs is < 0 or > LongestRecallNs || (RecallNs > 0 && Waveform is not SlotWaveform))
        {
            throw new RuleBrokenException("A radio recalls up to 10 s, and only with a SlotWaveform.");
        }

        if (CarriesHeartbeats && (Waveform is ModemWaveform || Waveform.Band != Band.Control))
        {
            throw new RuleBrokenException("Heartbeats need frames or slots on the control channel.");
        }

        return this;
    }
}
