using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>
/// A vehicle's carrier-sensed traffic on one band: Poisson frames on the service channel, or on the control channel
/// periodic heartbeats and, under 802.11p and 802.11bd, warnings in the voice category.
/// </summary>
internal sealed class BandAccess
{
    private const int QueueLimit = 500;

    private readonly int _vehicle;
    private readonly TrialPlan _plan;
    private readonly Band _band;
    private readonly Transmitter _transmitter;
    private readonly Edca _bestEffort;
    private readonly Edca _voice;
    private readonly Queue<(WarningMessage Message, long DeadlineNs)> _warnings = new();
    private readonly double _periodNs;
    private readonly long _frameNs;
    private RandomStream _arrivals;
    private double _nextArrivalNs;
    private int _queued;
    private bool _sensedBusy;
    private long _senseFromNs = Units.Never;
    private long _blockedUntilNs = Units.Never;

    public BandAccess(int vehicle, TrialPlan plan, Band band, Transmitter transmitter)
    {
        (_vehicle, _plan, _band, _transmitter) = (vehicle, plan, band, transmitter);
        Scenario scenario = plan.Scenario;
        (double rateHz, int bytes) = band == Band.Service
            ? (scenario.Background.RateHz, scenario.Background.Bytes)
            : (scenario.Heartbeats.RateHz, scenario.Heartbeats.Bytes);
        (_periodNs, _frameNs) = (1e9 / rateHz, Timing.FrameNs(bytes));
        _arrivals = new(plan.Key(vehicle, Purpose.Arrivals, (int)band));
        _bestEffort = Edca.BestEffort(plan.Key(vehicle, Purpose.Backoff, (int)band));
        _voice = Edca.Voice(plan.Key(vehicle, Purpose.Backoff, -1));
        _nextArrivalNs = rateHz == 0 ? Units.Never : _periodNs * (band == Band.Service ? _arrivals.NextExponential() : _arrivals.NextDouble());
    }

    public bool HasFrame => _queued > 0 || _warnings.Count > 0;

    /// <summary>The soonest that its own timers can lead to a transmission.</summary>
    public long NextSendNs { get; private set; }

    public long NextDueNs => Math.Min(Math.Min(NextArrivalNs, _blockedUntilNs), Math.Min(_bestEffort.TransmitAtNs, _voice.TransmitAtNs));

    private long NextArrivalNs => (long)Math.Min(_nextArrivalNs, Units.Never);

    public void Sensed(bool busy) => _sensedBusy = busy;

    public void QueueWarning(long nowNs, in WarningMessage message)
    {
        AccessSpec access = _plan.Scenario.Access;
        bool contendsForEach = access is { Scheme: AccessSpec.Dot11bd, Repetition: RepetitionMode.Contention };
        for (int copy = 0; copy <= (contendsForEach ? access.Repetitions : 0); copy++)
        {
            _warnings.Enqueue((message, nowNs + _plan.DeadlineNs));
        }
    }

    /// <summary>Does what is due and plans the next step.</summary>
    /// <param name="nowNs">The present.</param>
    /// <param name="up">False while the vehicle is crashed or off the road, which loses its frames.</param>
    /// <param name="heldUntilNs">The end of any silence.</param>
    public void Run(long nowNs, bool up, long heldUntilNs)
    {
        for (; NextArrivalNs <= nowNs; _nextArrivalNs += _periodNs * (_band == Band.Service ? _arrivals.NextExponential() : 1))
        {
            _queued = Math.Min(QueueLimit, _queued + 1);
        }

        _queued = up ? _queued : 0;
        while (_warnings.TryPeek(out var oldest) && (!up || oldest.DeadlineNs <= nowNs))
        {
            _warnings.Dequeue();
        }

        bool stuck = up && _plan.Faults.Has(_vehicle, FaultKind.StuckTransmitter, nowNs, _band);
        long freeFromNs = _transmitter.FreeFromNs(nowNs, _band);
        if (stuck && freeFromNs == nowNs)
        {
            _transmitter.Send(_band, TransmissionKind.Stuck, nowNs, _frameNs);
        }
        else if (!stuck && !_sensedBusy && Math.Max(heldUntilNs, freeFromNs) <= nowNs)
        {
            TransmitIfDue(nowNs);
        }

        freeFromNs = _transmitter.FreeFromNs(nowNs, _band);
        long blockedUntilNs = stuck ? freeFromNs : Math.Max(heldUntilNs, freeFromNs);
        _blockedUntilNs = blockedUntilNs > nowNs && (HasFrame || stuck) ? blockedUntilNs : Units.Never;
        _bestEffort.Update(nowNs, _queued > 0, _sensedBusy || blockedUntilNs > nowNs);
        _voice.Update(nowNs, _warnings.Count > 0, _sensedBusy || blockedUntilNs > nowNs);

        // While the medium is busy, it is the channel that knows when a frame can follow.
        long arrivalGoesNs = _queued > 0 ? Units.Never : Math.Max(NextArrivalNs, heldUntilNs) + Timing.BestEffortAifsNs;
        long unblockedGoesNs = _blockedUntilNs + (stuck ? 0 : _plan.Scenario.ShortestAifsNs(_band));
        NextSendNs = Math.Min(Math.Min(arrivalGoesNs, unblockedGoesNs), Math.Min(_bestEffort.TransmitAtNs, _voice.TransmitAtNs));
    }

    /// <summary>
    /// From when the channel must report the medium, asked at the end of a window. A radio always senses, but nobody
    /// needs to know without a frame. <paramref name="nextWarningNs"/> is when an 802.11 warning will next need this band.
    /// </summary>
    public long SenseFromNs(long nextWarningNs) => HasFrame ? _senseFromNs : _senseFromNs = Math.Min(NextArrivalNs, nextWarningNs);

    private void TransmitIfDue(long nowNs)
    {
        if (_voice.TransmitAtNs <= nowNs && _warnings.TryDequeue(out var warning))
        {
            AccessSpec access = _plan.Scenario.Access;
            int repetitions = access is { Scheme: AccessSpec.Dot11bd, Repetition: RepetitionMode.Sifs } ? access.Repetitions : 0;
            long frameNs = Timing.FrameNs(WarningMessage.Bytes);
            for (int copy = 0; copy <= repetitions; copy++)
            {
                _transmitter.Send(_band, TransmissionKind.Warning, nowNs + (copy * (frameNs + Timing.SifsNs)), frameNs, warning.Message);
            }

            _voice.Reset();
        }
        else if (_bestEffort.TransmitAtNs <= nowNs && _queued > 0)
        {
            _transmitter.Send(_band, _band == Band.Service ? TransmissionKind.Ordinary : TransmissionKind.Heartbeat, nowNs, _frameNs);
            _queued--;
            _bestEffort.Reset();
        }
    }
}
