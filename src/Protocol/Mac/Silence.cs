using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>Until when a vehicle holds its ordinary traffic, and the account of the time that has cost.</summary>
internal sealed class Silence(TrafficCounts counts)
{
    private long _trueUntilNs;
    private long _accountedToNs;

    public long UntilNs { get; private set; } = -Units.Never;

    public void Extend(long nowNs, long untilNs, bool spurious)
    {
        Account(nowNs);
        UntilNs = Math.Max(UntilNs, untilNs);
        _trueUntilNs = spurious ? _trueUntilNs : Math.Max(_trueUntilNs, untilNs);
    }

    public void Forget(long nowNs)
    {
        Account(nowNs);
        UntilNs = -Units.Never;
        _trueUntilNs = 0;
    }

    /// <summary>Brings the counts up to a time. They begin at time 0.</summary>
    public void Account(long nowNs)
    {
        var since = new Interval(_accountedToNs, nowNs);
        long forTrueNs = since.OverlapNs(0, _trueUntilNs);
        counts[Counter.HeldForTrueNs] += forTrueNs;
        counts[Counter.HeldForFalseNs] += since.OverlapNs(0, UntilNs) - forTrueNs;
        _accountedToNs = nowNs;
    }
}
