namespace Emulation.Core;

/// <summary>The two interrupt signals.</summary>
public enum InterruptKind
{
    /// <summary>The primary interrupt signal, sent by a vehicle with a warning.</summary>
    Pis,

    /// <summary>The secondary interrupt signal, relayed by a vehicle that detected a PIS.</summary>
    Sis,
}

/// <summary>A correlation window, starting at sample <c>Lag</c>, that passed the detector's threshold.</summary>
internal readonly record struct Detection(long Lag, InterruptKind Kind);

/// <summary>A message that passed its checksum, with where its packet began and the sample by which it could be known.</summary>
internal readonly record struct DecodedWarning(WarningMessage Message, long PacketSample, long ReadySample)
{
    /// <summary>The mean power of the packet's samples over thermal noise, with whatever still overlapped it.</summary>
    public double Power { get; init; }
}

/// <summary>
/// A replica subtracted from the samples: the message's packet, through a channel and at a carrier offset.
/// </summary>
/// <param name="Message">What it carried.</param>
/// <param name="PacketSample">Where it began.</param>
/// <param name="ReadySample">The sample by which it could be subtracted.</param>
/// <param name="TurnsPerSample">Its estimated carrier offset.</param>
/// <param name="Taps">Its estimated channel: the real parts, and then the imaginary ones.</param>
internal readonly record struct Cancellation(
    WarningMessage Message, long PacketSample, long ReadySample, double TurnsPerSample, float[] Taps)
{
    /// <summary>Whose samples it was taken from, counted from 0.</summary>
    public int Antenna { get; init; }
}
