using Emulation.Core;

namespace Emulation;

/// <summary>Something for the radio to send: a warning, a heartbeat, or only a header.</summary>
public sealed record Packet
{
    /// <summary>The warning that it carries. It must be one that this vehicle generated or received.</summary>
    public WarningMessage? Warning { get; init; }

    /// <summary>The protocol's own bytes, which receivers get back. They lengthen a frame. The modem has no room for any.</summary>
    public ReadOnlyMemory<byte> Header { get; init; }

    /// <summary>With a <see cref="SlotWaveform"/>: where in the band it lies. By default that is sub-channel 0.</summary>
    public SubChannels SubChannels { get; init; } = new(0, 1);

    /// <summary>The bytes of its warning or heartbeat, without the header.</summary>
    public int DataBytes => Warning is null ? HeartbeatBytes : WarningMessage.Bytes;

    /// <summary>Counts a vehicle's heartbeats from 1, so that copies of one are known as such. 0 for any other packet.</summary>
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
