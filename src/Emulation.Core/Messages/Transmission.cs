namespace Emulation.Core;

/// <summary>What a transmission carries.</summary>
public enum TransmissionKind
{
    /// <summary>A primary interrupt signal.</summary>
    Pis,

    /// <summary>A secondary interrupt signal.</summary>
    Sis,

    /// <summary>One replica, frame or slot with a warning.</summary>
    Warning,

    /// <summary>An ordinary service-channel frame.</summary>
    Ordinary,

    /// <summary>A control-channel heartbeat.</summary>
    Heartbeat,

    /// <summary>A frame from a stuck transmitter, which heeds neither carrier sensing nor interrupts.</summary>
    Stuck,

    /// <summary>A jammer's noise, tone or pulse.</summary>
    Jamming,

    /// <summary>A protocol's own packet, with a header and nothing else.</summary>
    Signalling,

    /// <summary>What a transmission on another band puts into this one. Nobody sends it as such.</summary>
    Leakage,
}

/// <summary>How a transmission looks on the air, which decides who can receive it.</summary>
internal enum Modulation : byte
{
    Interrupt,

    /// <summary>The paper's short packet.</summary>
    Modem,

    /// <summary>802.11p's format, which carrier sensing recognises and a receiver may lock onto.</summary>
    Frame,

    /// <summary>A packet on some sub-channels.</summary>
    Slot,
    Noise,
}

/// <summary>
/// The description of something on the air. It may be announced before it starts. A sender that stops early announces
/// it again, with the same source and sequence and an earlier end.
/// </summary>
/// <param name="Source">The sender's index. Indices past the last vehicle are injected emitters.</param>
/// <param name="Sequence">Counts the source's transmissions.</param>
/// <param name="Band">Where it is sent.</param>
/// <param name="Kind">What it carries.</param>
/// <param name="StartNs">When it begins, in virtual time.</param>
/// <param name="EndNs">When it ends. If that is not after the start, it was called off.</param>
/// <param name="PowerDbm">The transmit power.</param>
/// <param name="Message">The warning, if it carries one.</param>
public sealed record Transmission(
    int Source, int Sequence, Band Band, TransmissionKind Kind, long StartNs, long EndNs, double PowerDbm, WarningMessage? Message = null)
{
    /// <summary>The protocol's own bytes.</summary>
    public ReadOnlyMemory<byte> Header { get; init; }

    /// <summary>Where in the band it lies, if it is sent in a <see cref="SlotWaveform"/>.</summary>
    public SubChannels SubChannels { get; init; }

    internal Modulation Modulation { get; init; } = Kind switch
    {
        TransmissionKind.Pis or TransmissionKind.Sis => Modulation.Interrupt,
        TransmissionKind.Warning => Modulation.Modem,
        TransmissionKind.Jamming or TransmissionKind.Leakage => Modulation.Noise,
        _ => Modulation.Frame,
    };

    /// <summary>As <see cref="Packet.Heartbeat"/>.</summary>
    internal int Heartbeat { get; init; }

    /// <summary>In a slot, the SINR from which its data is decoded.</summary>
    internal double DataSinrDb { get; init; }

    /// <summary>An interrupt that no warning caused. Ground truth for the results: no decision reads it.</summary>
    internal bool Spurious { get; init; }
}
