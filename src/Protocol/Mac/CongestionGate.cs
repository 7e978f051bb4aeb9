using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>
/// Decentralised congestion control after ETSI TS 102 687: a gate above EDCA that keeps a least gap between a
/// vehicle's heartbeats. It holds only the newest.
/// </summary>
internal sealed class CongestionGate(CongestionControl control, long frameNs, ulong key)
{
    // With exact timers, vehicles that once sent together would wait the same gap and collide again, for ever.
    private const long TimerJitterNs = 500_000;

    private RandomStream _random = new(key);
    private IGapRule _rule = NewRule(control, frameNs);
    private bool _holdsOne;
    private bool _awaitsSending;
    private long _opensAtNs = -Units.Never;

    /// <summary>When the heartbeat that it holds may pass.</summary>
    public long NextPassNs => _holdsOne && !_awaitsSending ? _opensAtNs : Units.Never;

    public void Offer() => _holdsOne = true;

    /// <summary>Whether a heartbeat goes on to EDCA now.</summary>
    public bool Passes(long nowNs)
    {
        if (NextPassNs > nowNs)
        {
            return false;
        }

        _holdsOne = false;
        _awaitsSending = true;
        return true;
    }

    public void Sent(long nowNs)
    {
        _awaitsSending = false;
        _opensAtNs = nowNs + _rule.GapNs + _random.NextBelow((2 * TimerJitterNs) + 1) - TimerJitterNs;
    }

    public void Measured(double busyRatio, long nowNs)
    {
        double oldGapNs = _rule.GapNs;
        _rule.Measured(busyRatio);

        // The rest of the wait shrinks or grows with the gap. Counting a shorter gap from the last frame would open
        // all neighbours' gates at this one instant. The radio keeps the time that it needs to sense the medium.
        long soonestNs = nowNs + Timing.CarrierSenseNs;
        if (_opensAtNs > soonestNs)
        {
            _opensAtNs = soonestNs + (long)((_opensAtNs - soonestNs) * (_rule.GapNs / oldGapNs));
        }
    }

    /// <summary>A vehicle that is down forgets everything.</summary>
    public void Reset()
    {
        _rule = NewRule(control, frameNs);
        _holdsOne = false;
        _awaitsSending = false;
        _opensAtNs = -Units.Never;
    }

    private static IGapRule NewRule(CongestionControl control, long frameNs) =>
        control == CongestionControl.Reactive ? new ReactiveGap(frameNs) : new AdaptiveGap(frameNs);
}
