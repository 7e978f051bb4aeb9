using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>A protocol's packet that waits for EDCA.</summary>
/// <param name="Packet">What to send.</param>
/// <param name="Category">Its queue.</param>
/// <param name="FromNs">When it enters that queue.</param>
/// <param name="ExpiresAtNs">When it is dropped.</param>
/// <param name="Repeats">Further copies, a SIFS apart.</param>
internal sealed record QueuedFrame(Packet Packet, AccessCategory Category, long FromNs, long ExpiresAtNs, int Repeats);

/// <summary>The packets that a protocol has handed to EDCA on one band, in the order in which it did.</summary>
internal sealed class FrameQueues
{
    private readonly List<QueuedFrame> _frames = [];

    public bool HasVoice { get; private set; }

    public bool HasBestEffort { get; private set; }

    /// <summary>When the next packet that was handed over enters its queue.</summary>
    public long NextEntryNs { get; private set; } = Units.Never;

    public long NextExpiryNs { get; private set; } = Units.Never;

    public int Count => _frames.Count;

    public void Add(QueuedFrame frame) => _frames.Add(frame);

    public void Clear() => _frames.Clear();

    /// <summary>Drops what has expired, and brings the properties up to a time.</summary>
    public void Update(long nowNs)
    {
        HasVoice = false;
        HasBestEffort = false;
        NextEntryNs = Units.Never;
        NextExpiryNs = Units.Never;
        for (int i = _frames.Count - 1; i >= 0; i--)
        {
            QueuedFrame frame = _frames[i];
            if (frame.ExpiresAtNs <= nowNs)
            {
                _frames.RemoveAt(i);
                continue;
            }

            NextExpiryNs = Math.Min(NextExpiryNs, frame.ExpiresAtNs);
            if (frame.FromNs > nowNs)
            {
                NextEntryNs = Math.Min(NextEntryNs, frame.FromNs);
            }
            else
            {
                HasVoice |= frame.Category == AccessCategory.Voice;
                HasBestEffort |= frame.Category == AccessCategory.BestEffort;
            }
        }
    }

    /// <summary>Removes the first packet of a queue that has one.</summary>
    public QueuedFrame Take(AccessCategory category, long nowNs)
    {
        int index = _frames.FindIndex(frame => frame.Category == category && frame.FromNs <= nowNs);
        QueuedFrame first = _frames[index];
        _frames.RemoveAt(index);
        Update(nowNs);
        return first;
    }
}
