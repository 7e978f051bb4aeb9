using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>
/// Gathers a trial's warnings and outcomes as it runs. A short trial is one <see cref="Stretch"/>. A long one is cut
/// into several, and all but the first go to disk, so that memory does not grow with its duration.
/// </summary>
internal sealed class StretchCutter(TrialPlan plan)
{
    public const int LeastWarnings = 1024;

    private readonly WarningBook _book = new(plan);
    private readonly List<BookedWarning> _warnings = [];
    private readonly List<PairOutcome> _outcomes = [];
    private readonly StretchFile _file = new();
    private readonly List<SpilledStretch> _later = [];

    // From a book's index to the place among all of the trial's warnings, for those that a trace may name.
    private readonly Dictionary<int, int> _tracedPlaces = [];
    private Stretch? _first;
    private int _warningsCut;
    private long _nextTryNs;

    /// <summary>The warnings of a window that is about to run.</summary>
    public void Open(AdvancePartition window)
    {
        _book.PlanThrough(window.UntilNs, _warnings);
        foreach (PlannedWarning raised in window.Raised)
        {
            _warnings.Add(_book.Add(raised));
        }
    }

    public void Add(PairOutcome[] scored) => _outcomes.AddRange(scored);

    /// <summary>
    /// Cuts off a stretch if enough warnings have been scored by a time that every partition has reached.
    /// </summary>
    public void CutIfDue(long nowNs)
    {
        if (nowNs < _nextTryNs)
        {
            return;
        }

        // Counting further back than the cut leaves the whole first emergency in the first stretch, for the report.
        _nextTryNs = nowNs + plan.ScoredAfterNs;
        long scoredBeforeNs = nowNs - plan.ScoredAfterNs;
        if (_warnings.Count(booked => booked.Warning.AtNs < scoredBeforeNs - plan.ScoredAfterNs) < LeastWarnings)
        {
            return;
        }

        List<BookedWarning> scored = _warnings.FindAll(booked => booked.Warning.AtNs < scoredBeforeNs);
        HashSet<int> indices = [.. scored.Select(booked => booked.Index)];
        Stretch stretch = StretchOf(scored, _outcomes.FindAll(pair => indices.Contains(pair.Warning)));
        _warnings.RemoveAll(booked => indices.Contains(booked.Index));
        _outcomes.RemoveAll(pair => indices.Contains(pair.Warning));
        _book.ForgetBefore(scoredBeforeNs);
        _warningsCut += scored.Count;
        if (_first is null)
        {
            _first = stretch;
        }
        else
        {
            _later.Add(_file.Add(ResultCodec.Pack(stretch)));
        }
    }

    /// <summary>The result so far. The trial may go on afterwards.</summary>
    /// <param name="report">That of all partitions together.</param>
    /// <param name="unannounced">The warnings that were raised in the last window.</param>
    public TrialResult Result(PartitionReport report, IEnumerable<PlannedWarning> unannounced)
    {
        _book.PlanThrough(plan.StartNs, _warnings);
        Stretch rest =
            StretchOf([.. _warnings, .. unannounced.Select(raised => new BookedWarning(raised, Index: -1))], _outcomes);
        Stretch first = _first ?? rest;
        var vehicles = new VehicleOutcome[plan.Presence.Count];
        foreach (VehicleOutcome vehicle in report.Vehicles)
        {
            vehicles[vehicle.Vehicle] = vehicle;
        }

        int[] targets = [.. plan.Faults.All.Select(fault => fault.Targets(plan))];
        IEnumerable<TraceEntry> trace = report.Trace
            .OrderBy(entry => entry.AtNs)
            .Select(entry => entry with { Warning = _tracedPlaces.GetValueOrDefault(entry.Warning, -1) });
        int watched = plan.Watch?.Receiver ?? -1;
        return new(plan.Trial, first.Warnings, first.Outcomes, vehicles, report.Counts, targets, watched, [.. trace])
        {
            Later = _first is null ? [] : [.. _later, _file.Add(ResultCodec.Pack(rest))],
            Figures = report.Figures,
        };
    }

    private Stretch StretchOf(List<BookedWarning> warnings, List<PairOutcome> scored)
    {
        warnings.Sort();
        var places = new Dictionary<int, int>(warnings.Count);
        foreach ((int place, (PlannedWarning warning, int index)) in warnings.Index().Where(entry => entry.Item.Index >= 0))
        {
            places[index] = place;
            if (plan.Watch is { } watch && (_first is null || watch.IsNear(warning.AtNs, plan.ScoredAfterNs)))
            {
                _tracedPlaces[index] = _warningsCut + place;
            }
        }

        var outcomes = new PairOutcome[scored.Count];
        long[] order = new long[scored.Count];
        for (int i = 0; i < outcomes.Length; i++)
        {
            if (!places.TryGetValue(scored[i].Warning, out int place))
            {
                throw new InvalidOperationException("A delivery was scored after its stretch had been cut off.");
            }

            outcomes[i] = scored[i] with { Warning = place };
            order[i] = ((long)place << 32) + scored[i].Receiver;
        }

        Array.Sort(order, outcomes);
        return new([.. warnings.Select(booked => booked.Warning)], outcomes);
    }
}
