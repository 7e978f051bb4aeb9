using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Channels;

/// <summary>
/// Holds detections until their time comes, when they can no longer be retracted. It also draws the false alarms of
/// the time that is not rendered, at the detector's rate.
/// </summary>
internal sealed class DetectionLedger
{
    // A strong signal passes at many lags around its peak. Detections of one kind within this many blocks are one.
    private const int MergeBlocks = 4;

    private readonly int[] _vehicles;
    private readonly TrialPlan _plan;
    private readonly InterruptAudibility _audibility;
    private readonly long _processingNs;
    private readonly PriorityQueue<Entry, (long End, int Index, InterruptKind Kind)> _held = new();
    private readonly RandomStream[] _falseAlarms;
    private readonly long[] _lastEnd;
    private readonly TrafficCounts _counts = new();
    private readonly List<TraceEntry> _trace = [];
    private long _latestScanned = -Units.Never;

    public DetectionLedger(Territory territory, TrialPlan plan, InterruptAudibility audibility)
    {
        (_vehicles, _plan, _audibility) = (territory.Vehicles, plan, audibility);
        _processingNs = plan.Scenario.ProcessingNs();
        _lastEnd = new long[2 * _vehicles.Length];
        Array.Fill(_lastEnd, -Units.Never);
        _falseAlarms = Array.ConvertAll(_vehicles, vehicle => new RandomStream(plan.Key(vehicle, Purpose.FalseAlarms)));
        for (int index = 0; index < (plan.Scenario.UsesInterrupts() ? _vehicles.Length : 0); index++)
        {
            DrawFalseAlarm(index, 0);
        }
    }

    public long NextDueNs => _held.TryPeek(out Entry next, out _) ? IsmChannel.TimeOf(next.End) + _processingNs : Units.Never;

    public int MergeSamples => MergeBlocks * _plan.Scenario.Interrupt.N;

    /// <summary>Holds a detection until its time comes.</summary>
    /// <param name="index">The vehicle's place in the partition.</param>
    /// <param name="end">The sample at which the correlation window ends.</param>
    /// <param name="kind">What was detected.</param>
    /// <param name="cause">The arrival behind it, if that is known.</param>
    public void Add(int index, long end, InterruptKind kind, Arrival? cause = null)
    {
        bool isGenuine = cause is { } arrival && _audibility.IsGenuine(arrival, kind);
        Hold(new Entry(end, index, kind, Drawn: false, isGenuine));
        _latestScanned = Math.Max(_latestScanned, end);
    }

    public void RetractFrom(long end)
    {
        if (_latestScanned >= end)
        {
            Entry[] kept = [.. _held.UnorderedItems.Select(item => item.Element).Where(entry => entry.Drawn || entry.End < end)];
            _held.Clear();
            Array.ForEach(kept, Hold);
            _latestScanned = end - 1;
        }
    }

    public RadioEvent[] Release(long untilNs)
    {
        List<RadioEvent>? events = null;
        for (long atNs = NextDueNs; atNs < untilNs; atNs = NextDueNs)
        {
            (long end, int index, InterruptKind kind, bool drawn, bool isGenuine) = _held.Dequeue();
            int vehicle = _vehicles[index];
            if (drawn)
            {
                DrawFalseAlarm(index, end);
            }

            ref long lastEnd = ref _lastEnd[(2 * index) + (int)kind];
            if (end - lastEnd < MergeSamples
                || !_plan.IsPresent(vehicle, atNs)
                || (drawn && !_audibility.IsQuiet(vehicle, end, _plan.Scenario.Fidelity == Fidelity.Sample)))
            {
                continue;
            }

            lastEnd = end;
            (bool falseAlarm, bool spurious) = (drawn, isGenuine) switch
            {
                (true, _) => (true, true),
                (_, true) => (false, false),
                _ => _audibility.Judge(vehicle, end, kind),
            };
            _counts[Counter.FalseAlarms] += falseAlarm ? 1 : 0;
            (events ??= []).Add(new(atNs, vehicle, Band.Ism, kind == InterruptKind.Pis ? RadioEventKind.Pis : RadioEventKind.Sis, spurious));
            if (IsTraced(vehicle, atNs))
            {
                long endNs = atNs - _processingNs;
                TransmissionKind what = kind == InterruptKind.Pis ? TransmissionKind.Pis : TransmissionKind.Sis;
                _trace.Add(new(TraceKind.Detected, atNs, what, -1, -1, endNs - _plan.Scenario.Interrupt.SignalNs(), endNs));
            }
        }

        return events is null ? [] : [.. events];
    }

    public ChannelReport Report() => new(Band.Ism, new([.. _counts.Values]), [.. _trace]);

    // An interrupt from long before may still be the one that silenced the vehicle, but none from long after matters.
    private bool IsTraced(int vehicle, long atNs) =>
        _plan.Watch is { } watch && watch.Receiver == vehicle
            && (atNs < watch.AtNs || watch.IsNear(atNs, _plan.ScoredAfterNs));

    private void Hold(Entry entry) => _held.Enqueue(entry, (entry.End, entry.Index, entry.Kind));

    // Each of the two codes raises α false alarms in N·Q lags.
    private void DrawFalseAlarm(int index, long after)
    {
        InterruptSpec interrupt = _plan.Scenario.Interrupt;
        ref RandomStream random = ref _falseAlarms[index];
        double end = after + 1 + (random.NextExponential() * interrupt.N * interrupt.Q / (2 * interrupt.FalseAlarmRate));
        if (end < IsmChannel.SampleAt(_plan.DurationNs))
        {
            Hold(new((long)end, index, (InterruptKind)random.NextBelow(2), Drawn: true));
        }
    }

    private readonly record struct Entry(long End, int Index, InterruptKind Kind, bool Drawn, bool IsGenuine = false);
}
