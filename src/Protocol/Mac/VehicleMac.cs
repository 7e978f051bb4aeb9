using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>
/// One vehicle in one trial: a plain state machine over virtual time, which drives its parts and its radio. It takes
/// events and timers in order, so how time is cut into windows makes no difference to it.
/// </summary>
internal sealed class VehicleMac
{
    private const int MostTimersAtOneInstant = 100_000;

    private readonly TrafficCounts _counts = TrafficCounts.WithoutBins();
    private readonly Silence _silence;
    private readonly BandAccess _service;
    private readonly BandAccess _control;
    private readonly WarningSource _warnings;
    private readonly Arrivals? _heartbeats;
    private readonly VehicleCondition _condition;
    private readonly PriorityQueue<RadioEvent, (long, RadioEventKind)> _reactions = new();
    private readonly Band? _sensedBand;
    private VehicleAgenda? _agenda;
    private PartStack? _parts;
    private PartCounts? _figures;
    private InterruptKind? _heard;
    private int _heartbeatCount;
    private int _timersAtThisInstant;

    public VehicleMac(int vehicle, TrialPlan plan, AccessRules access)
    {
        Vehicle = vehicle;
        Plan = plan;
        Access = access;
        Transmitter = new(vehicle, plan, _counts);
        _silence = new(_counts);
        Interrupt = new(vehicle, plan, Transmitter, _silence);
        _service = new(vehicle, plan, Band.Service, Transmitter);
        _control = new(vehicle, plan, Band.Control, Transmitter);
        _warnings = new(vehicle, plan, access, _counts);
        _condition = new(vehicle, plan);

        SchemeTraits traits = plan.Scenario.Parts.Traits;
        _heartbeats =
            traits.CarriesHeartbeats ? new(vehicle, plan, Band.Control, plan.Scenario.Heartbeats.RateHz) : null;
        _sensedBand = traits.Listens.HasFlag(Receptions.Medium) ? traits.Waveform.Band : null;

        // Before the start, so that a frame that arrives then finds carrier sensing already asked for.
        NowNs = plan.StartNs;
        RunBands(NowNs - 1);
        _condition.Start(NowNs);
        AdaptToCondition(wasUp: false);
        if (_service.HasHandedOver || _control.HasHandedOver)
        {
            // The bands have yet to see what a protocol queued as it started.
            SetTimer(NowNs, static () => { });
        }
    }

    public int Vehicle { get; }

    public TrialPlan Plan { get; }

    public AccessRules Access { get; }

    public Transmitter Transmitter { get; }

    public InterruptProtocol Interrupt { get; }

    public long NowNs { get; private set; }

    public bool IsCrashed => _condition.IsCrashed;

    /// <summary>The slots that the radio may recall, once the channel has sent any.</summary>
    public SlotLog? Log { get; private set; }

    private bool IsUp => _condition.IsUp;

    private long NextDueNs => Math.Min(NextOwnNs, Math.Min(_service.NextDueNs, _control.NextDueNs));

    // All of these can start or cut a transmission at once.
    private long NextOwnNs
    {
        get
        {
            long nextNs = Math.Min(_warnings.NextPlannedNs, _condition.NextChangeNs);
            nextNs = Math.Min(nextNs, _reactions.TryPeek(out RadioEvent next, out _) ? next.AtNs : Units.Never);
            nextNs = Math.Min(nextNs, _heartbeats?.NextNs ?? Units.Never);
            return Math.Min(nextNs, _agenda?.NextNs ?? Units.Never);
        }
    }

    public Stepped Step(Step step)
    {
        Log = step.Log;
        for (int i = 0; i < step.Heard.Count; i++)
        {
            _agenda ??= new();
            _agenda.Add(step.Heard[i]);
        }

        ReadOnlySpan<RadioEvent> events = step.Events;
        while (true)
        {
            long nextNs = Math.Min(NextDueNs, events.IsEmpty ? Units.Never : events[0].AtNs);
            if (nextNs >= step.UntilNs)
            {
                return Announce();
            }

            NowNs = nextNs;
            events = LiveInstant(events);
        }
    }

    public VehicleReport Report(long nowNs)
    {
        _silence.Account(nowNs);
        _counts[Counter.Silenced] = Interrupt.SilencedAtNs < Units.Never ? 1 : 0;
        _counts[Counter.PresentNs] = _condition.PresentNs(nowNs);
        long relayedAtNs = Interrupt.RelayedAtNs < Plan.DurationNs ? Interrupt.RelayedAtNs : Units.Never;
        return new(Vehicle, State(nowNs), _heard, Interrupt.SilencedAtNs, relayedAtNs, new([.. _counts.Values]))
        {
            Figures = _figures?.Copy(),
        };
    }

    public BandAccess AccessTo(Band dataBand) => dataBand == Band.Service ? _service : _control;

    public void SetTimer(long atNs, Action action)
    {
        if (atNs == NowNs && ++_timersAtThisInstant > MostTimersAtOneInstant)
        {
            throw new RuleBrokenException(
                $"It set {MostTimersAtOneInstant:N0} timers for one instant, so time stands still.");
        }

        _agenda ??= new();
        _agenda.Add(atNs, action);
    }

    public void Raise(Hazard hazard)
    {
        if (IsCrashed)
        {
            throw new RuleBrokenException("It raised a warning after a crash.");
        }

        if (NowNs < 0)
        {
            _counts[Counter.WarningsDropped]++;
            return;
        }

        // By a timer, so that the protocol is never called from inside an application.
        SetTimer(_warnings.ReserveTime(NowNs), () =>
        {
            if (_condition.IsPresent)
            {
                _parts!.Warn(_warnings.Raise(NowNs, hazard), planned: false);
            }
        });
    }

    public void Count(string part, string figure, long amount)
    {
        _figures ??= new();
        _figures.Add(part, figure, NowNs < 0 ? 0 : amount);
    }

    // Does all that is due now, and returns the events that are still to come.
    private ReadOnlySpan<RadioEvent> LiveInstant(ReadOnlySpan<RadioEvent> events)
    {
        _timersAtThisInstant = 0;
        if (_condition.NextChangeNs <= NowNs)
        {
            bool wasUp = IsUp;
            _condition.MoveTo(NowNs);
            AdaptToCondition(wasUp);
        }

        while (!events.IsEmpty && events[0].AtNs == NowNs)
        {
            Receive(events[0]);
            events = events[1..];
        }

        if (_sensedBand is { } band && IsUp)
        {
            _parts!.Medium(AccessTo(band).SensedBusy);
        }

        ReactToInterrupts();
        GeneratePlannedWarning();
        GenerateHeartbeat();
        RunAgenda();
        RunBands(NowNs);
        return events;
    }

    private Stepped Announce() => new(
        Vehicle,
        Transmitter.TakeAnnouncements(),
        NextDueNs,
        NextSendNs: Math.Min(NextOwnNs, Math.Min(_service.NextSendNs, _control.NextSendNs)),
        SenseServiceFromNs: _service.SenseFromNs(_warnings.NextPlannedNs),
        SenseControlFromNs: _control.SenseFromNs(_warnings.NextPlannedNs))
    {
        Raised = _warnings.TakeAnnouncements(),
    };

    private MacState State(long nowNs) =>
        !IsUp ? MacState.Down
        : Sending(nowNs, Band.Ism, TransmissionKind.Pis) ? MacState.Interrupting
        : nowNs < Interrupt.AccessUntilNs ? MacState.Accessing
        : Sending(nowNs, Band.Ism, TransmissionKind.Sis) ? MacState.Relaying
        : nowNs < _silence.UntilNs ? MacState.Silenced
        : Sending(nowNs, Band.Service, null) || Sending(nowNs, Band.Control, null) ? MacState.Transmitting
        : _service.HasFrame || _control.HasFrame ? MacState.Contending
        : MacState.Idle;

    private bool Sending(long nowNs, Band band, TransmissionKind? kind) =>
        Transmitter.FreeFromNs(nowNs, band, kind) > nowNs;

    private void AdaptToCondition(bool wasUp)
    {
        // A vehicle that leaves the trace has only left the map, so what it has scheduled still goes out.
        if (!IsUp)
        {
            _silence.Forget(NowNs);
            _reactions.Clear();
        }

        if (IsCrashed)
        {
            Transmitter.Stop(NowNs);
            Interrupt.Forget(NowNs);
            _parts?.Crash();
            _parts = null;
            _agenda?.DropTimers();
        }

        foreach (Band band in (ReadOnlySpan<Band>)[Band.Service, Band.Control])
        {
            if (!Plan.Faults.Has(Vehicle, FaultKind.StuckTransmitter, NowNs, band))
            {
                Transmitter.Stop(NowNs, band, TransmissionKind.Stuck);
            }
        }

        if (IsUp && !wasUp)
        {
            StartParts();
        }
    }

    private PartStack StartParts()
    {
        _agenda?.DropTimers();
        _parts = new(this);
        _parts.Start();
        return _parts;
    }

    private void Receive(RadioEvent heard)
    {
        if (heard.Band != Band.Ism)
        {
            AccessTo(heard.Band).SensedBusy = heard.Kind == RadioEventKind.Busy;
        }
        else if (IsUp)
        {
            _heard ??= heard.Interrupt;
            long reactNs = heard.AtNs + Plan.Faults.ProcessingDelayNs(Vehicle, heard.AtNs);
            _reactions.Enqueue(heard with { AtNs = reactNs }, (reactNs, heard.Kind));
        }
    }

    private void ReactToInterrupts()
    {
        while (_reactions.TryPeek(out RadioEvent detection, out _) && detection.AtNs <= NowNs)
        {
            _reactions.Dequeue();
            if (!Plan.Faults.Has(Vehicle, FaultKind.IgnoreInterrupt, NowNs))
            {
                _parts!.Interrupt(detection.Interrupt, detection.Spurious);
            }
        }
    }

    private void GeneratePlannedWarning()
    {
        if (!_warnings.HasPlanned(NowNs))
        {
            return;
        }

        if (IsCrashed)
        {
            _warnings.SkipPlanned();
            return;
        }

        // A vehicle that has left the map still owes its planned warning, even if it restarted out there.
        PartStack parts = _parts ?? StartParts();
        parts.Warn(_warnings.TakePlanned(), planned: true);
    }

    private void GenerateHeartbeat()
    {
        if (_heartbeats is null || _heartbeats.NextNs > NowNs)
        {
            return;
        }

        _heartbeats.Advance();
        if (IsUp)
        {
            _counts[Counter.HeartbeatsHandedOver] += NowNs >= 0 ? 1 : 0;
            _parts!.Heartbeat(new() { Heartbeat = ++_heartbeatCount, HeartbeatBytes = Plan.Scenario.Heartbeats.Bytes });
        }
    }

    private void RunAgenda()
    {
        while (_agenda is not null && _agenda.NextNs <= NowNs)
        {
            (Hearing heard, Action? timer) = _agenda.Take();
            if (heard.BusyRatio is { } busyRatio)
            {
                _control.Measured(busyRatio, NowNs);
            }
            else if (timer is null && IsUp)
            {
                _parts!.Hear(heard);
            }
            else if (timer is not null && (_condition.IsPresent || NowNs < _warnings.LastDueNs))
            {
                // Off the map, timers run only as long as they may serve the vehicle's last warning.
                timer();
            }
        }
    }

    private void RunBands(long nowNs)
    {
        Packet? sentOnService = _service.Run(nowNs, IsUp, _silence.UntilNs);
        long heartbeatsHeldUntilNs = Plan.Scenario.HoldsHeartbeats() ? _silence.UntilNs : -Units.Never;
        Packet? sentOnControl = _control.Run(nowNs, IsUp, heartbeatsHeldUntilNs);
        if ((sentOnService ?? sentOnControl) is { } sent)
        {
            TellSent(sent);
        }
    }

    // By a timer, so that the bands see afterwards whatever the protocol does about it.
    private void TellSent(Packet packet) => SetTimer(NowNs, () => _parts!.Sent(packet));
}
