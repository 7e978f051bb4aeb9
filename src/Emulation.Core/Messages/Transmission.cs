namespace Emulation.Core;

/// <summary>What a transmission carries.</summary>
public enum TransmissionKind
{
    /// <summary>A primary interrupt signal.</summary>
    Pis,

    /// <summary>A secondary interrupt signal.</summary>
    Sis,

    /// <summary>One replica of a warning, or under 802.11p and 802.11bd one frame with a warning.</summary>
    Warning,

    /// <summary>An ordinary service-channel frame.</summary>
    Ordinary,

    /// <summary>A control-channel heartbeat.</summary>
    Heartbeat,

    /// <summary>A frame from a stuck transmitter, which heeds neither carrier sensing nor interrupts.</summary>
    Stuck,

    /// <summary>A jammer's noise, tone or pulse.</summary>
    Jamming,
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
    /// <summary>An interrupt that no warning caused. Ground truth for the results: no decision reads it.</summary>
    internal bool Spurious { get; init; }
}
