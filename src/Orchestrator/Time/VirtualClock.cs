using Emulation.Channels;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>
/// Cuts a trial into conservative windows. Each starts at the earliest work anywhere and lasts one carrier-sensing
/// time, in which nothing that is sent can yet change what anyone does. The windows depend on the trial alone, not on
/// how its vehicles are partitioned.
/// </summary>
internal sealed class VirtualClock(TrialPlan plan, int partitions)
{
    private readonly InjectedTraffic _injected = new(plan);
    private readonly long[] _dueNs = new long[partitions];
    private readonly List<Transmission> _news = [];

    /// <summary>Everything before this has happened.</summary>
    public long NowNs { get; private set; }

    public long Windows { get; private set; }

    public void Take(int partition, PartitionAdvanced advanced)
    {
        _dueNs[partition] = advanced.NextDueNs;
        _news.AddRange(advanced.News);
    }

    /// <summary>The next window, which ends at <paramref name="limitNs"/> at the latest.</summary>
    public AdvancePartition Open(long limitNs)
    {
        long firstNs = _injected.NextDueNs;
        foreach (long dueNs in _dueNs)
        {
            firstNs = Math.Min(firstNs, dueNs);
        }

        foreach (Transmission sent in _news)
        {
            // A cut is announced when it happens, which is no sooner than the last window's start.
            firstNs = Math.Min(firstNs, Math.Max(NowNs, Math.Min(sent.StartNs, sent.EndNs) + plan.Scenario.LookaheadNs(sent.Band)));
        }

        NowNs = Math.Min(Math.Min(limitNs, plan.DurationNs), Math.Max(firstNs, NowNs) + Timing.CarrierSenseNs);
        Windows++;
        _injected.Announce(NowNs, _news);
        AdvancePartition window = Pending();
        _news.Clear();
        return window;
    }

    /// <summary>The news that no partition has been told yet. A transmission comes before its own cut.</summary>
    public AdvancePartition Pending()
    {
        _news.Sort(static (a, b) => (a.Source, a.Sequence, b.EndNs).CompareTo((b.Source, b.Sequence, a.EndNs)));
        return new(NowNs, [.. _news], Last: NowNs == plan.DurationNs);
    }

    /// <summary>Whether a partition can be left asleep through a window.</summary>
    public bool Sleeps(int partition, AdvancePartition window) => window is { News: [], Last: false } && _dueNs[partition] >= window.UntilNs;
}
