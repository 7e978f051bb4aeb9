using Emulation.Core;

namespace Emulation;

/// <summary>What a part wants to be told of. Only that is worked out as it happens, which takes time.</summary>
[Flags]
public enum Receptions
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>Each warning that the vehicle decodes.</summary>
    Warnings = 1,

    /// <summary>Each heartbeat and each header that it decodes.</summary>
    Packets = 2,

    /// <summary>Carrier sensing on the scheme's band.</summary>
    Medium = 4,

    /// <summary>With a <see cref="SlotWaveform"/>: the power on each sub-channel in each slot.</summary>
    Power = 8,
}

/// <summary>Something that a vehicle's radio decoded, with what it measured on it.</summary>
public sealed record Reception
{
    internal Reception()
    {
    }

    /// <summary>When the packet began at this vehicle.</summary>
    public long StartNs { get; internal init; }

    /// <summary>When it was decoded. Cancellation can make that long after its end.</summary>
    public long DecodedAtNs { get; internal init; }

    /// <summary>Its received power.</summary>
    public double PowerDbm { get; internal init; }

    /// <summary>
    /// The index of the vehicle that sent it. Null for the modem's packets, which have no room for an address.
    /// </summary>
    public int? Sender { get; internal init; }

    /// <summary>The warning in it, if it has one and that was decoded for the first time.</summary>
    public WarningMessage? Warning { get; internal init; }

    /// <summary>Whether the warning is a forwarded copy.</summary>
    public bool IsForwarded => Warning is { } warning && ForwardedCopy.IsOne(warning);

    /// <summary>Whether it holds a heartbeat that was decoded for the first time.</summary>
    public bool IsHeartbeat { get; internal init; }

    /// <summary>
    /// The sender's <see cref="Packet.Header"/>. In a slot, a header can be decoded where the data cannot.
    /// </summary>
    public ReadOnlyMemory<byte> Header { get; internal init; }

    /// <summary>With a <see cref="SlotWaveform"/>: where in the band it lay.</summary>
    public SubChannels SubChannels { get; internal init; }
}

/// <summary>
/// All the power that a vehicle measured during a slot in which some packet of its scheme reached it. Other slots,
/// and those in which it sent, have no reading: a jammer in an otherwise empty slot goes unnoticed.
/// </summary>
public sealed record PowerReading
{
    internal PowerReading(long startNs, IReadOnlyList<double> powerDbm)
    {
        StartNs = startNs;
        PowerDbm = powerDbm;
    }

    /// <summary>When the slot began.</summary>
    public long StartNs { get; }

    /// <summary>For each sub-channel, its mean power over the slot, noise included.</summary>
    public IReadOnlyList<double> PowerDbm { get; }
}
