using Emulation.Channels;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>
/// Cuts a trial into conservative windows. Each ends one carrier-sensing time after the soonest that anyone can
/// transmit, so nothing sent in it can yet change what anyone does. The windows depend on the trial alone, not on
/// how its vehicles are partitioned.
/// </summary>
internal sealed class VirtualClock(TrialPlan plan, int partitions)
{
    private readonly InjectedTraffic _injected = new(plan);
    private readonly bool _bandsInteract = plan.Scenario.BandsInteract();
    private readonly long[] _dueNs = new long[partitions];
    private readonly long[] _sendNs = new long[partitions];
    private readonly List<Transmission> _news = [];
    private readonly List<PlannedWarning> _raised = [];

    /// <summary>Everything before this has happened.</summary>
    public long NowNs { get; private set; } = plan.StartNs;

    public long Windows { get; private set; }

    public void Take(int partition, PartitionAdvanced advanced)
    {
        (_dueNs[partition], _sendNs[partition]) = (advanced.NextDueNs, advanced.NextSendNs);
        _raised.AddRange(advanced.Raised);
        foreach (Transmission sent in advanced.News)
        {
            // A cut takes effect at its new end, and anything else at its start.
            long effectNs = sent.EndNs <= NowNs ? sent.EndNs : sent.StartNs;
            _news.Add(effectNs >= NowNs - Timing.CarrierSenseNs
                ? sent
                : throw new InvalidOperationException($"{sent} was announced too late for the window that ends at {NowNs} ns."));
        }
    }

    /// <summary>The next window, which ends at <paramref name="limitNs"/> at the latest.</summary>
    public AdvancePartition Open(long limitNs)
    {
        long firstNs = _injected.NextDueNs;
        foreach (long sendNs in _sendNs)
        {
            firstNs = Math.Min(firstNs, sendNs);
        }

        foreach (Transmission sent in _news)
        {
            firstNs = Math.Min(firstNs, sent.Band == Band.Ism
                ? Math.Min(sent.StartNs, sent.EndNs) + plan.Scenario.ProcessingNs()
                : plan.UseOf(sent.Band).FirstAnswerNs(sent));
            if (_bandsInteract)
            {
                firstNs = Math.Min(firstNs, FirstAnswerToLeakageNs(sent));
            }
        }

        NowNs = Math.Min(Math.Min(limitNs, plan.DurationNs), Math.Max(firstNs, NowNs) + Timing.CarrierSenseNs);
        Windows++;
        _injected.Announce(NowNs, _news);
        AdvancePartition window = Pending();
        _news.Clear();
        _raised.Clear();
        return window;
    }

    /// <summary>The news that no partition has been told yet. A transmission comes before its own cut.</summary>
    public AdvancePartition Pending()
    {
        _news.Sort(static (a, b) => (a.Source, a.Sequence, b.EndNs).CompareTo((b.Source, b.Sequence, a.EndNs)));
        _raised.Sort();
        return new(NowNs, [.. _news], Last: NowNs == plan.DurationNs) { Raised = [.. _raised] };
    }

    /// <summary>Whether a partition can be left asleep through a window.</summary>
    public bool Sleeps(int partition, AdvancePartition window) =>
        window is { News: [], Raised: [], Last: false } && _dueNs[partition] >= window.UntilNs;

    // A detector that has scanned ahead must do so again, and may then find what it had not.
    private long FirstAnswerToLeakageNs(Transmission sent)
    {
        Scenario scenario = plan.Scenario;
        long answerNs = Math.Min(
            plan.UseOf(Band.Service).FirstAnswerToLeakageNs(sent),
            plan.UseOf(Band.Control).FirstAnswerToLeakageNs(sent));
        bool scansAhead = scenario.UsesInterrupts() && scenario.DetectedAt() == Fidelity.Sample;
        return scansAhead ? Math.Min(answerNs, Math.Min(sent.StartNs, sent.EndNs) + scenario.ProcessingNs()) : answerNs;
    }
}
