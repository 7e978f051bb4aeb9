using Emulation.Core;

namespace Emulation;

/// <summary>Something for the radio to send: a warning, a heartbeat, both, or only a header.</summary>
public sealed record Packet
{
    /// <summary>
    /// The warning that it carries, which this vehicle must have generated or received. Another's is marked as
    /// forwarded.
    /// </summary>
    public WarningMessage? Warning { get; init; }

    /// <summary>
    /// The protocol's own bytes, which receivers get back. They lengthen a frame. The modem has no room for any.
    /// </summary>
    public ReadOnlyMemory<byte> Header { get; init; }

    /// <summary>
    /// With a <see cref="SlotWaveform"/>: where in the band it lies. By default that is sub-channel 0.
    /// </summary>
    public SubChannels SubChannels { get; init; } = new(0, 1);

    /// <summary>
    /// With a <see cref="SlotWaveform"/>: this packet's own threshold, if its size or coding calls for another.
    /// </summary>
    public double? DataSinrDb { get; init; }

    /// <summary>The bytes of its warning and heartbeat, without the header.</summary>
    public int DataBytes => HeartbeatBytes + (Warning is null ? 0 : WarningMessage.Bytes);

    /// <summary>
    /// Counts a vehicle's heartbeats from 1, so that copies of one are known as such. 0 for any other packet.
    /// </summary>
    internal int Heartbeat { get; init; }

    internal int HeartbeatBytes { get; init; }
}

/// <summary>Some adjacent sub-channels of a band.</summary>
/// <param name="First">The lowest, counted from 0.</param>
/// <param name="Count">How many.</param>
public readonly record struct SubChannels(int First, int Count)
{
    /// <summary>How many sub-channels two allocations share.</summary>
    public int Overlap(SubChannels other) =>
        Math.Max(0, Math.Min(First + Count, other.First + other.Count) - Math.Max(First, other.First));
}
