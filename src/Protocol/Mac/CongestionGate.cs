using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>
/// Decentralised congestion control after ETSI TS 102 687: a gate above EDCA that keeps a least gap between a
/// vehicle's heartbeats. It holds only the newest.
/// </summary>
internal sealed class CongestionGate(CongestionControl control, long frameNs)
{
    private IGapRule _rule = NewRule(control, frameNs);
    private bool _holdsOne;
    private bool _awaitsSending;
    private long _sentAtNs = -Units.Never;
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
        _sentAtNs = nowNs;
        _opensAtNs = nowNs + _rule.GapNs;
    }

    public void Measured(double busyRatio, long nowNs)
    {
        _rule.Measured(busyRatio);

        // A gate that opens unexpectedly leaves the radio the time to sense the medium.
        long soonestNs = Math.Min(_opensAtNs, nowNs + Timing.CarrierSenseNs);
        _opensAtNs = Math.Max(_sentAtNs + _rule.GapNs, soonestNs);
    }

    /// <summary>A vehicle that is down forgets everything.</summary>
    public void Reset()
    {
        _rule = NewRule(control, frameNs);
        _holdsOne = false;
        _awaitsSending = false;
        _sentAtNs = -Units.Never;
        _opensAtNs = -Units.Never;
    }

    private static IGapRule NewRule(CongestionControl control, long frameNs) =>
        control == CongestionControl.Reactive ? new ReactiveGap(frameNs) : new AdaptiveGap(frameNs);
}
