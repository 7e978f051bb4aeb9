using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>
/// One access category of 802.11 EDCA, for broadcasts: wait until the medium has been idle for AIFS, then count down a
/// back-off that freezes while it is busy. Nothing is acknowledged, so the contention window never grows.
/// </summary>
internal sealed class Edca(long aifsNs, int cwMin, ulong key)
{
    private const int NotDrawn = -1;

    private RandomStream _random = new(key);
    private int _backoffSlots = NotDrawn;
    private long _idleSinceNs = Units.Never;

    /// <summary>When the frame at the head of the queue goes out if nothing changes.</summary>
    public long TransmitAtNs => _idleSinceNs == Units.Never
        ? Units.Never
        : _idleSinceNs + aifsNs + (Math.Max(0, _backoffSlots) * Timing.SlotNs);

    public static Edca BestEffort(ulong key) => new(Timing.BestEffortAifsNs, cwMin: 15, key);

    public static Edca Voice(ulong key, int window = Timing.VoiceWindow) => new(Timing.VoiceAifsNs, window, key);

    /// <summary>Call whenever the queue or the medium may have changed.</summary>
    public void Update(long nowNs, bool hasFrame, bool busy)
    {
        if (!hasFrame)
        {
            Reset();
        }
        else if (!busy)
        {
            _idleSinceNs = Math.Min(_idleSinceNs, nowNs);
        }
        else
        {
            // Only a frame that finds the medium idle for all of its AIFS goes without a back-off.
            long countedNs = nowNs - _idleSinceNs - aifsNs;
            _backoffSlots = _backoffSlots == NotDrawn ? (int)_random.NextBelow(cwMin + 1)
                : countedNs < 0 ? _backoffSlots
                : (int)Math.Max(0, _backoffSlots - 1 - (countedNs / Timing.SlotNs));
            _idleSinceNs = Units.Never;
        }
    }

    /// <summary>Call when the frame has gone out, so that the next one draws its own back-off.</summary>
    public void Reset() => (_backoffSlots, _idleSinceNs) = (NotDrawn, Units.Never);
}
