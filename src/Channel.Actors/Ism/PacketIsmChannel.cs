using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// Who detects which interrupt when, without samples. Time is cut into cells, each short enough to be certain before
/// its first detection is acted on. A vehicle's silence hangs only on the first and the last of a crowd's SISs, so the
/// hundreds between them are never worked out. Positions here are the samples at which correlation windows end.
/// </summary>
internal sealed class PacketIsmChannel : IChannel
{
    private const int Kinds = 2;
    private const long LongestCellNs = 64_000;

    private readonly int[] _listeners;
    private readonly Links _links;
    private readonly Airspace _air;
    private readonly DetectionLedger _ledger;
    private readonly PacketDetector _detector;
    private readonly long _processingNs;
    private readonly long _signalNs;
    private readonly long _cellSamples;
    private readonly bool _skipsSecondaries;
    private readonly Dictionary<int, Emission> _latestOwn = [];

    // By listener and kind of interrupt: where its latest detection ended.
    private readonly long[] _latestEnd;
    private long _decidedTo;

    public PacketIsmChannel(Territory territory, TrialPlan plan)
    {
        DetectorSettings settings = DetectorSettings.Of(plan.Scenario);
        _listeners = plan.Scenario.UsesInterrupts() ? territory.Vehicles : [];
        _links = new Links(territory, plan, Band.Ism);
        _air = new Airspace(_links);
        var antennas = new Antennas(_links);
        var audibility = new InterruptAudibility(_links, _air, antennas.LeastSnr, settings);
        _ledger = new DetectionLedger(territory, plan, audibility);
        _detector = new PacketDetector(_links, _air, antennas, settings);
        _processingNs = plan.Scenario.ProcessingNs();
        _signalNs = plan.Scenario.Interrupt.SignalNs();
        _decidedTo = IsmChannel.SampleAt(plan.StartNs);

        // News can come one carrier-sensing time late.
        _cellSamples = IsmChannel.SampleAt(Math.Min(_processingNs - Timing.CarrierSenseNs, LongestCellNs));

        // Skipping must leave no gap in a silence, nor hide the false alarms of the paper's detector.
        long longestGapNs = IsmChannel.TimeOf((2 * _cellSamples) + _ledger.MergeSamples);
        bool leavesNoGap = Units.MsToNs(plan.Scenario.Interrupt.SilenceMs) > longestGapNs;
        _skipsSecondaries = leavesNoGap && settings.Kind == DetectorKind.Robust;
        _latestEnd = new long[_listeners.Length * Kinds];
        Array.Fill(_latestEnd, -Units.Never);
    }

    public IEnumerator<Loan> Open(AdvanceChannel window)
    {
        foreach (Transmission sent in window.News)
        {
            _latestOwn[sent.Source] = _air.Announce(sent).Emission;
        }

        // Windows that end before this sample may be acted on in this window of time.
        long needed = IsmChannel.SampleAt(window.UntilNs - _processingNs) + 1;
        for (long next = NextPossibleEnd(); next < needed; next = NextPossibleEnd())
        {
            long first = (long)Math.Floor((double)next / _cellSamples) * _cellSamples;
            Decide(new SampleSpan(first, first + _cellSamples));
            _decidedTo = first + _cellSamples;
        }

        return Enumerable.Empty<Loan>().GetEnumerator();
    }

    public void Accept(IAntennaAnswer answer) => throw new InvalidOperationException("No antenna was lent.");

    public ChannelAdvanced Close(long untilNs)
    {
        RadioEvent[] events = _ledger.Release(untilNs);
        _air.ForgetBefore(untilNs - _processingNs - (2 * (_signalNs + LongestCellNs)));
        long nextEndNs = IsmChannel.TimeOf(NextPossibleEnd());
        long nextNs = Math.Min(_ledger.NextDueNs, Math.Min(Units.Never, nextEndNs + _processingNs));
        return new ChannelAdvanced(Band.Ism, events, NextDueNs: nextNs, NextSendNs: nextNs);
    }

    public ChannelReport Report() => _ledger.Report();

    // The first undecided sample at which a known interrupt can end at any receiver that might detect it.
    private long NextPossibleEnd()
    {
        if (_listeners.Length == 0)
        {
            return Units.Never;
        }

        foreach (Emission emission in EndingFrom(_decidedTo, Units.Never))
        {
            if (_detector.PossibleEnds(emission) is { } ends && ends.End > _decidedTo)
            {
                return Math.Max(ends.First, _decidedTo);
            }
        }

        return Units.Never;
    }

    // In order of their ends, since all interrupts are of one length.
    private ReadOnlySpan<Emission> EndingFrom(long firstSample, long untilNs) =>
        _air.Starting(IsmChannel.TimeOf(firstSample) - _signalNs - Links.LongestDelayNs, untilNs);

    // From the first start to the last end, at any receiver, of the interrupts that may end in a cell.
    private Interval TimeOfSignalsIn(SampleSpan cell)
    {
        long cellEndNs = IsmChannel.TimeOf(cell.End);
        long fromNs = Units.Never;
        long untilNs = -Units.Never;
        foreach (Emission emission in EndingFrom(cell.First, cellEndNs))
        {
            if (_detector.PossibleEnds(emission) is { } ends && cell.Overlaps(ends.First, ends.End))
            {
                fromNs = Math.Min(fromNs, emission.StartNs);
                untilNs = Math.Max(untilNs, IsmChannel.TimeOf(ends.End));
            }
        }

        long earliestStartNs = IsmChannel.TimeOf(cell.First - 1) - _signalNs;
        return new Interval(Math.Max(fromNs, earliestStartNs), Math.Min(untilNs, cellEndNs));
    }

    private void Decide(SampleSpan cell)
    {
        Interval signals = TimeOfSignalsIn(cell);
        long firstDueNs = IsmChannel.TimeOf(cell.First) + _processingNs;
        long lastDueNs = IsmChannel.TimeOf(cell.End) + _processingNs;
        for (int index = 0; index < _listeners.Length; index++)
        {
            int receiver = _listeners[index];
            if (_links.Plan.IsPresentDuring(receiver, firstDueNs, lastDueNs) && !IsDeafened(receiver, signals))
            {
                _detector.Listen(receiver, signals, cell);

                // Any PIS may call for a relay.
                ReportAll(index, cell, InterruptKind.Pis);
                if (_skipsSecondaries)
                {
                    ReportFirstAndLastSis(index, cell);
                }
                else
                {
                    ReportAll(index, cell, InterruptKind.Sis);
                }
            }
        }
    }

    // Most relays are sending their own SIS while the others' arrive.
    private bool IsDeafened(int receiver, Interval signals)
    {
        if (!_latestOwn.TryGetValue(receiver, out Emission? own))
        {
            return false;
        }

        long listeningNs = signals.UntilNs - signals.FromNs - signals.OverlapNs(own.StartNs, own.EndNs);
        return listeningNs <= _detector.LeastHeardShare * _signalNs;
    }

    // Only those that the ledger would merge are skipped.
    private void ReportAll(int index, SampleSpan cell, InterruptKind kind)
    {
        ref long latestEnd = ref LatestEnd(index, kind);
        long first = Math.Max(cell.First, latestEnd + _ledger.MergeSamples);
        while (_detector.First(kind, new SampleSpan(first, cell.End)) is { } detected)
        {
            Report(index, detected, kind);
            latestEnd = IsmChannel.EndOf(detected);
            first = latestEnd + _ledger.MergeSamples;
        }
    }

    private void ReportFirstAndLastSis(int index, SampleSpan cell)
    {
        if (_detector.Last(InterruptKind.Sis, cell) is not { } last)
        {
            return;
        }

        bool followsOthers = LatestEnd(index, InterruptKind.Sis) >= cell.First - _cellSamples;
        var earlier = new SampleSpan(cell.First, IsmChannel.EndOf(last));
        if (!followsOthers && _detector.First(InterruptKind.Sis, earlier) is { } first)
        {
            Report(index, first, InterruptKind.Sis);
        }

        Report(index, last, InterruptKind.Sis);
        LatestEnd(index, InterruptKind.Sis) = IsmChannel.EndOf(last);
    }

    private ref long LatestEnd(int index, InterruptKind kind) => ref _latestEnd[(index * Kinds) + (int)kind];

    private void Report(int index, Arrival detected, InterruptKind kind) =>
        _ledger.Add(index, IsmChannel.EndOf(detected), kind, cause: detected);
}
