using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>
/// A vehicle's carrier-sensed traffic on one band: the ordinary frames or heartbeats that the emulator generates, and
/// whatever the protocol hands to EDCA.
/// </summary>
internal sealed class BandAccess
{
    private const int QueueLimit = 500;

    private readonly int _vehicle;
    private readonly TrialPlan _plan;
    private readonly Band _band;
    private readonly BandUse _use;
    private readonly Transmitter _transmitter;
    private readonly Edca _bestEffort;
    private readonly Edca _voice;
    private readonly FrameQueues _handedOver = new();
    private readonly Arrivals _arrivals;
    private readonly long _frameNs;
    private readonly CongestionGate? _gate;
    private int _generated;
    private long _senseFromNs = Units.Never;
    private long _sensingPausedToNs = -Units.Never;
    private long _blockedUntilNs = Units.Never;

    public BandAccess(int vehicle, TrialPlan plan, Band band, Transmitter transmitter)
    {
        _vehicle = vehicle;
        _plan = plan;
        _band = band;
        _use = plan.UseOf(band);
        _transmitter = transmitter;
        _bestEffort = Edca.BestEffort(plan.Key(vehicle, Purpose.Backoff, (int)band));
        int voiceWindow = (_use.Waveform as FrameWaveform)?.VoiceWindow ?? Timing.VoiceWindow;
        _voice = Edca.Voice(plan.Key(vehicle, Purpose.Backoff, -1), voiceWindow);

        Scenario scenario = plan.Scenario;
        double heartbeatsHz = scenario.Parts.Traits.CarriesHeartbeats ? 0 : scenario.Heartbeats.RateHz;
        _arrivals = new(vehicle, plan, band, band == Band.Service ? scenario.Background.RateHz : heartbeatsHz);
        _frameNs = Timing.FrameNs(band == Band.Service ? scenario.Background.Bytes : scenario.Heartbeats.Bytes);
        if (band == Band.Control && scenario.ControlsCongestion())
        {
            ulong jitterKey = plan.Key(vehicle, Purpose.Arrivals, -1);
            _gate = new CongestionGate(scenario.Heartbeats.CongestionControl, _frameNs, jitterKey);
        }
    }

    public bool HasFrame => HasBestEffort || _handedOver.HasVoice;

    public bool HasHandedOver => _handedOver.Count > 0;

    /// <summary>What the channel last reported. It does so only while it is asked to.</summary>
    public bool SensedBusy { get; set; }

    /// <summary>The soonest that its own timers can lead to a transmission.</summary>
    public long NextSendNs { get; private set; }

    public long NextDueNs =>
        Math.Min(Math.Min(NextFrameNs, _blockedUntilNs), Math.Min(NextTransmitNs, _handedOver.NextExpiryNs));

    private bool HasBestEffort => _generated > 0 || _handedOver.HasBestEffort;

    private long NextFrameNs => Math.Min(NextGeneratedNs, _handedOver.NextEntryNs);

    private long NextGeneratedNs => Math.Min(_arrivals.NextNs, _gate?.NextPassNs ?? Units.Never);

    private long NextTransmitNs => Math.Min(_bestEffort.TransmitAtNs, _voice.TransmitAtNs);

    /// <summary>A full queue drops the packet.</summary>
    public void Queue(QueuedFrame frame)
    {
        if (_handedOver.Count < QueueLimit)
        {
            _handedOver.Add(frame);
        }
    }

    public void DropHandedOver() => _handedOver.Clear();

    /// <summary>Gives congestion control the share of the last 100 ms for which the band was busy.</summary>
    public void Measured(double busyRatio, long nowNs) => _gate!.Measured(busyRatio, nowNs);

    /// <summary>Does what is due and plans the next step.</summary>
    /// <param name="nowNs">The present.</param>
    /// <param name="up">False while the vehicle is crashed or off the road, which loses its frames.</param>
    /// <param name="heldUntilNs">
    /// The end of any silence. It holds the generated frames, and never the protocol's.
    /// </param>
    /// <returns>The protocol's packet that has just gone onto the air, if one has.</returns>
    public Packet? Run(long nowNs, bool up, long heldUntilNs)
    {
        FillQueues(nowNs, up);
        bool stuck = up && _plan.Faults.Has(_vehicle, FaultKind.StuckTransmitter, nowNs, _band);
        Packet? sent = null;
        if (_transmitter.FreeFromNs(nowNs, _band) == nowNs)
        {
            if (stuck)
            {
                _transmitter.Send(_band, TransmissionKind.Stuck, nowNs, _frameNs);
            }
            else if (!SensedBusy)
            {
                sent = TransmitIfDue(nowNs, held: heldUntilNs > nowNs);
            }
        }

        PlanAhead(nowNs, stuck, heldUntilNs);
        PlanSensingPause(nowNs, up, heldUntilNs);
        return sent;
    }

    /// <summary>
    /// From when the channel must report the medium, asked at the end of a window. A radio always senses, but nobody
    /// needs to know without a frame. <paramref name="nextWarningNs"/> is when the vehicle's next planned warning
    /// comes.
    /// </summary>
    public long SenseFromNs(long nextWarningNs)
    {
        if (_use.IsSensed)
        {
            return _plan.StartNs;
        }

        if (!HasFrame)
        {
            _senseFromNs = Math.Min(NextFrameNs, _use.Waveform is FrameWaveform ? nextWarningNs : Units.Never);
        }

        return Math.Max(_senseFromNs, _sensingPausedToNs);
    }

    // The medium means nothing to frames that are held. The channel learns of a pause only after the window, and so
    // must not be asked to sense from a time inside it.
    private void PlanSensingPause(long nowNs, bool up, long heldUntilNs)
    {
        long soonestNs = nowNs + (2 * Timing.CarrierSenseNs);
        if (!up)
        {
            _sensingPausedToNs = Math.Min(_sensingPausedToNs, soonestNs);
        }
        else if (heldUntilNs > soonestNs && _use.Waveform is not FrameWaveform)
        {
            _sensingPausedToNs = heldUntilNs;
        }
    }

    private void PlanAhead(long nowNs, bool stuck, long heldUntilNs)
    {
        long freeFromNs = _transmitter.FreeFromNs(nowNs, _band);
        bool heedsSilence = !stuck && !_handedOver.HasBestEffort;
        long bestEffortFromNs = heedsSilence ? Math.Max(freeFromNs, heldUntilNs) : freeFromNs;
        _bestEffort.Update(nowNs, HasBestEffort, SensedBusy || bestEffortFromNs > nowNs);
        _voice.Update(nowNs, _handedOver.HasVoice, SensedBusy || freeFromNs > nowNs);

        long blockedUntilNs = _handedOver.HasVoice && freeFromNs > nowNs ? freeFromNs : bestEffortFromNs;
        _blockedUntilNs = blockedUntilNs > nowNs && (HasFrame || stuck) ? blockedUntilNs : Units.Never;

        // While the medium is busy, it is the channel that knows when a frame can follow.
        long arrivalGoesNs =
            _generated > 0 ? Units.Never : Math.Max(NextGeneratedNs, heldUntilNs) + Timing.BestEffortAifsNs;
        long entryGoesNs = _handedOver.NextEntryNs + _use.ShortestAifsNs;
        long unblockedGoesNs = _blockedUntilNs + (stuck ? 0 : _use.ShortestAifsNs);
        NextSendNs = Math.Min(Math.Min(arrivalGoesNs, entryGoesNs), Math.Min(unblockedGoesNs, NextTransmitNs));
    }

    private void FillQueues(long nowNs, bool up)
    {
        while (_arrivals.NextNs <= nowNs)
        {
            if (_gate is null)
            {
                _generated = Math.Min(QueueLimit, _generated + 1);
            }
            else
            {
                _gate.Offer();
            }

            _arrivals.Advance();
        }

        if (_gate is not null && _gate.Passes(nowNs))
        {
            _generated++;
        }

        if (!up)
        {
            _gate?.Reset();
            _generated = 0;
            _handedOver.Clear();
        }

        _handedOver.Update(nowNs);
    }

    private Packet? TransmitIfDue(long nowNs, bool held)
    {
        if (_voice.TransmitAtNs <= nowNs && _handedOver.HasVoice)
        {
            _voice.Reset();
            return Transmit(_handedOver.Take(AccessCategory.Voice, nowNs), nowNs);
        }

        if (_bestEffort.TransmitAtNs <= nowNs && _handedOver.HasBestEffort)
        {
            _bestEffort.Reset();
            return Transmit(_handedOver.Take(AccessCategory.BestEffort, nowNs), nowNs);
        }

        if (_bestEffort.TransmitAtNs <= nowNs && _generated > 0 && !held)
        {
            _transmitter.Send(_band, _band == Band.Service ? TransmissionKind.Ordinary : TransmissionKind.Heartbeat, nowNs, _frameNs);
            _generated--;
            _gate?.Sent(nowNs);
            _bestEffort.Reset();
        }

        return null;
    }

    private Packet Transmit(QueuedFrame frame, long nowNs)
    {
        long spacingNs = _transmitter.AirtimeNs(frame.Packet) + Timing.SifsNs;
        for (int copy = 0; copy <= frame.Repeats; copy++)
        {
            _transmitter.Send(frame.Packet, nowNs + (copy * spacingNs));
        }

        return frame.Packet;
    }
}
