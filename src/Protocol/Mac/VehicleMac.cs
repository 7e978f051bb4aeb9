using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>
/// One vehicle's protocol state in one trial: a plain state machine over virtual time. It takes its radio's events
/// and its own timers in order, so how time is cut into windows makes no difference to it.
/// </summary>
internal sealed class VehicleMac
{
    // The one hazard type that the emulator generates.
    private const ushort EmergencyBraking = 1;

    private readonly int _vehicle;
    private readonly TrialPlan _plan;
    private readonly AccessRules _access;
    private readonly TrafficCounts _counts = new();
    private readonly Transmitter _transmitter;
    private readonly Silence _silence;
    private readonly InterruptProtocol _interrupt;
    private readonly BandAccess _service;
    private readonly BandAccess _control;
    private readonly Queue<long> _warningTimes;
    private readonly Queue<long> _changes;
    private readonly PriorityQueue<RadioEvent, (long, RadioEventKind)> _reactions = new();
    private InterruptKind? _heard;
    private bool _crashed;
    private bool _present;

    public VehicleMac(int vehicle, TrialPlan plan, AccessRules access)
    {
        (_vehicle, _plan, _access) = (vehicle, plan, access);
        _transmitter = new(vehicle, plan, _counts);
        _silence = new(_counts);
        _interrupt = new(vehicle, plan, access, _transmitter, _silence);
        (_service, _control) = (new(vehicle, plan, Band.Service, _transmitter), new(vehicle, plan, Band.Control, _transmitter));
        _warningTimes = new(plan.WarningTimesOf(vehicle));
        _changes = new(Changes(vehicle, plan));

        // Before time 0, so that a frame that arrives at 0 finds carrier sensing already asked for.
        RunBands(-1);
        ApplyChanges(0);
    }

    private long NextDueNs => Math.Min(NextOwnNs, Math.Min(_service.NextDueNs, _control.NextDueNs));

    // Reactions, warnings and changes can all start or cut a transmission at once.
    private long NextOwnNs =>
        Math.Min(_reactions.TryPeek(out RadioEvent next, out _) ? next.AtNs : Units.Never, Math.Min(First(_warningTimes), First(_changes)));

    public Stepped Step(long untilNs, ReadOnlySpan<RadioEvent> events)
    {
        for (int next = 0; Math.Min(NextDueNs, next < events.Length ? events[next].AtNs : Units.Never) is var nowNs && nowNs < untilNs;)
        {
            if (First(_changes) <= nowNs)
            {
                _changes.Dequeue();
                ApplyChanges(nowNs);
            }

            for (; next < events.Length && events[next].AtNs == nowNs; next++)
            {
                Receive(events[next]);
            }

            while (_reactions.TryPeek(out RadioEvent detection, out _) && detection.AtNs <= nowNs)
            {
                _interrupt.Detected(nowNs, _reactions.Dequeue().Interrupt, detection.Spurious);
            }

            if (First(_warningTimes) <= nowNs)
            {
                Generate(_warningTimes.Dequeue());
            }

            RunBands(nowNs);
        }

        return new(
            _vehicle, _transmitter.TakeAnnouncements(), NextDueNs, Math.Min(NextOwnNs, Math.Min(_service.NextSendNs, _control.NextSendNs)),
            _service.SenseFromNs(Units.Never), _control.SenseFromNs(_plan.Scenario.Access.IsDot11() ? First(_warningTimes) : Units.Never));
    }

    public VehicleReport Report(long nowNs)
    {
        _silence.Account(nowNs);
        _counts[Counter.Silenced] = _interrupt.SilencedAtNs < Units.Never ? 1 : 0;
        _counts[Counter.PresentNs] = _plan.Presence[_vehicle].Sum(stay => stay.OverlapNs(0, nowNs));
        long relayedAtNs = _interrupt.RelayedAtNs < _plan.DurationNs ? _interrupt.RelayedAtNs : Units.Never;
        return new(_vehicle, State(nowNs), _heard, _interrupt.SilencedAtNs, relayedAtNs, new([.. _counts.Values]));
    }

    private static long First(Queue<long> times) => times.TryPeek(out long first) ? first : Units.Never;

    // The times at which the vehicle enters, leaves, crashes, restarts, sticks or comes unstuck.
    private static SortedSet<long> Changes(int vehicle, TrialPlan plan)
    {
        var times = new SortedSet<long>();
        foreach (Interval stay in plan.Presence[vehicle])
        {
            times.UnionWith(stay.FromNs > 0 ? [stay.FromNs, stay.UntilNs] : [stay.UntilNs]);
        }

        foreach (PlannedFault fault in plan.Faults.Of(vehicle))
        {
            times.UnionWith(fault.Spec.Kind is FaultKind.Crash or FaultKind.StuckTransmitter ? [fault.When.FromNs, fault.When.UntilNs] : []);
        }

        times.RemoveWhere(time => time < 0);
        return times;
    }

    private MacState State(long nowNs) =>
        _crashed || !_present ? MacState.Down
        : Sending(nowNs, Band.Ism, TransmissionKind.Pis) ? MacState.Interrupting
        : nowNs < _interrupt.AccessUntilNs ? MacState.Accessing
        : Sending(nowNs, Band.Ism, TransmissionKind.Sis) ? MacState.Relaying
        : nowNs < _silence.UntilNs ? MacState.Silenced
        : Sending(nowNs, Band.Service, null) || Sending(nowNs, Band.Control, null) ? MacState.Transmitting
        : _service.HasFrame || _control.HasFrame ? MacState.Contending
        : MacState.Idle;

    private bool Sending(long nowNs, Band band, TransmissionKind? kind) => _transmitter.FreeFromNs(nowNs, band, kind) > nowNs;

    private void ApplyChanges(long nowNs)
    {
        _crashed = _plan.Faults.Has(_vehicle, FaultKind.Crash, nowNs);
        _present = _plan.IsPresent(_vehicle, nowNs);

        // A vehicle that leaves the trace has only left the map, so what it has scheduled still goes out.
        if (_crashed || !_present)
        {
            _silence.Forget(nowNs);
            _reactions.Clear();
        }

        if (_crashed)
        {
            _transmitter.Stop(nowNs);
            _interrupt.Forget(nowNs);
        }

        foreach (Band band in (ReadOnlySpan<Band>)[Band.Service, Band.Control])
        {
            if (!_plan.Faults.Has(_vehicle, FaultKind.StuckTransmitter, nowNs, band))
            {
                _transmitter.Stop(nowNs, band, TransmissionKind.Stuck);
            }
        }
    }

    private void Receive(RadioEvent heard)
    {
        if (heard.Band != Band.Ism)
        {
            (heard.Band == Band.Service ? _service : _control).Sensed(heard.Kind == RadioEventKind.Busy);
        }
        else if (_present && !_crashed)
        {
            _heard ??= heard.Interrupt;
            long reactNs = heard.AtNs + _plan.Faults.ProcessingDelayNs(_vehicle, heard.AtNs);
            _reactions.Enqueue(heard with { AtNs = reactNs }, (reactNs, heard.Kind));
        }
    }

    private void Generate(long nowNs)
    {
        if (_crashed)
        {
            return;
        }

        var message = new WarningMessage(
            (uint)_vehicle,
            new PlannedWarning(_vehicle, nowNs).TimeUs,
            EmergencyBraking,
            (byte)_access.Degree(new RandomStream(_plan.Key(_vehicle, Purpose.Degree, nowNs)).NextDouble()),
            (uint)_plan.Key(_vehicle, Purpose.Nonce, nowNs));
        _counts[Counter.WarningsSent]++;
        if (_plan.Scenario.Access.IsDot11())
        {
            _control.QueueWarning(nowNs, message);
        }
        else
        {
            _interrupt.Warn(nowNs, message);
        }
    }

    private void RunBands(long nowNs)
    {
        bool up = _present && !_crashed;
        _service.Run(nowNs, up, _silence.UntilNs);
        _control.Run(nowNs, up, 0);
    }
}
