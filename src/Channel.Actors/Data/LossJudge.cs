using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>The mean power that overlapped a replica, over thermal noise, by what it came from.</summary>
/// <param name="Jamming">Jammers and stuck transmitters.</param>
/// <param name="Traffic">Ordinary frames, heartbeats and signalling.</param>
/// <param name="Warnings">Warnings that the receiver did not decode, or whose scheme does not cancel.</param>
/// <param name="Residue">What cancellation left of the other warnings.</param>
/// <param name="Own">Whether the receiver was transmitting.</param>
internal readonly record struct Interference(double Jamming, double Traffic, double Warnings, double Residue, bool Own)
{
    /// <summary>Other vehicles' transmissions on other bands.</summary>
    public double Leakage { get; init; }

    /// <summary>The receiver's own on other bands.</summary>
    public double OwnLeakage { get; init; }

    public double Total => Jamming + Traffic + Warnings + Residue + Leakage + OwnLeakage;

    public double Largest =>
        Math.Max(Math.Max(Math.Max(Jamming, Traffic), Math.Max(Warnings, Residue)), Math.Max(Leakage, OwnLeakage));

    /// <summary>The mean SINR of the replica that it overlapped.</summary>
    public double SinrOf(Arrival replica) => replica.InBandSnr / (1 + Total);
}

/// <summary>Names the cause of a lost delivery, from ground truth that no receiver sees.</summary>
internal sealed class LossJudge(Links links)
{
    // From 6 dB on a flat channel the modem loses under one packet in a thousand.
    private const double SoundModemSinr = 3.98;

    // A receiver's own distortion may raise what a replica needs up to 13 dB. A loss above that is not for want of
    // power.
    private const double MostSoundSinr = 20;

    // The modem reads a preamble's SINR to about half a decibel.
    private const double PreambleMarginDb = 1;

    // Interference harms most if all of it falls into one symbol's transform.
    private const double WorstBunching = (double)WarningPacket.Samples / WarningPacket.TransformSize;

    private readonly List<Overlapped> _replicas = [];
    private readonly FaultPlan _faults = links.Plan.Faults;
    private readonly Scenario _scenario = links.Plan.Scenario;

    /// <summary>Whether two oscillators are further apart than the modem's outermost hypothesis can follow.</summary>
    public static bool OffsetUnsearched(Links links, Emission emission, int receiver) =>
        emission.Sent.Modulation == Modulation.Modem
        && Math.Abs(links.ClockError(emission, receiver)) * links.CarrierHz
            > links.Plan.Scenario.SearchHz() + (PacketDemodulator.ToleratedTurnsPerSample * links.BandwidthHz);

    /// <summary>What overlapped a replica. Without <paramref name="shareLeft"/>, as it arrived.</summary>
    public static Interference Overlap(Arrival replica, List<Arrival> arrivals, int receiver, ShareLeft? shareLeft)
    {
        double jamming = 0, traffic = 0, warnings = 0, residue = 0;
        double leakage = 0;
        double ownLeakage = 0;
        bool own = false;
        foreach (Arrival other in arrivals)
        {
            own |= other.Emission != replica.Emission && other.Emission.Deafens(receiver)
                && other.StartNs < replica.EndNs && other.Emission.DeafUntilNs > replica.StartNs;
            long overlapNs = other.Emission == replica.Emission ? 0 : other.OverlapNs(replica.StartNs, replica.EndNs);
            if (overlapNs > 0)
            {
                // A frame's worst moment decides it. A replica's code spreads a burst over its length.
                double power = replica.Emission.IsFrame ? other.Snr : other.Snr * overlapNs / (replica.EndNs - replica.StartNs);
                power *= other.Emission.ShareIn(replica.Emission) / replica.Emission.ShareOfBand;
                if (other.Emission.Leak is not null)
                {
                    ownLeakage += other.Emission.Source == receiver ? power : 0;
                    leakage += other.Emission.Source == receiver ? 0 : power;
                }

                jamming += other.Emission.Kind is TransmissionKind.Jamming or TransmissionKind.Stuck ? power : 0;
                traffic += other.Emission.IsTraffic ? power : 0;
                if (other.Emission.Kind == TransmissionKind.Warning)
                {
                    double? left = shareLeft?.Invoke(other);
                    warnings += left is null ? power : 0;
                    residue += power * (left ?? 0);
                }
            }
        }

        return new(jamming, traffic, warnings, residue, own) { Leakage = leakage, OwnLeakage = ownLeakage };
    }

    /// <summary>
    /// The cause for a warning that a receiver never decoded, given what reached it and what it cancelled.
    /// </summary>
    public LossCause Cause(int warning, int receiver, Airspace air, List<Arrival> arrivals, ShareLeft? shareLeft)
    {
        (int sender, long fromNs) = links.Warnings[warning];
        long untilNs = fromNs + links.Plan.DeadlineNs;
        if (Stopped(sender, fromNs, untilNs) || _faults.During(receiver, FaultKind.StuckTransmitter, fromNs, untilNs, links.Band))
        {
            return LossCause.Fault;
        }

        _replicas.Clear();
        foreach (Emission emission in air.Starting(fromNs, untilNs))
        {
            if (emission.Warning == warning && emission.EndNs < untilNs + Episodes.LateNs)
            {
                Arrival replica = links.AtAnyLevel(emission, receiver);
                _replicas.Add(new Overlapped(replica, Overlap(replica, arrivals, receiver, shareLeft)));
            }
        }

        if (_replicas.Count == 0)
        {
            return LossCause.Deadline;
        }

        Overlapped best = _replicas.MaxBy(replica => replica.Sinr);
        LossCause cause = Cause(best.Arrival, best.Overlap, receiver);
        bool mayHideLeakage = cause == LossCause.WeakSignal && links.Neighbours is not null;
        return mayHideLeakage ? LeakageOverAnother(receiver) ?? cause : cause;
    }

    /// <summary>What is to blame if one replica is not decoded.</summary>
    public LossCause Cause(Arrival replica, Interference overlap, int receiver)
    {
        Emission emission = replica.Emission;
        double snr = replica.InBandSnr;
        double soundSinr = SoundSinr(replica, receiver);
        double leastSnr = Math.Max(soundSinr, emission.IsFrame ? FrameScorer.LockMw(links) / links.NoiseMw : 0);

        // Any overlap can stop a frame or a slot from being locked onto, and in the collision model it destroys.
        bool atRisk = !IsModelled(emission) || snr < soundSinr * (1 + (WorstBunching * overlap.Total));
        bool ownComesFirst = overlap.Own && _scenario.ScoredAt() != Fidelity.Collision;
        bool Suffices(double power) => power > 0 && snr < soundSinr * (1 + power) && (snr >= leastSnr || power >= 1);
        bool Leads(double power) =>
            power > 0 && power == overlap.Largest && atRisk && snr >= leastSnr && !ownComesFirst;
        bool Blames(double power) => Suffices(power) || Leads(power);

        bool cancelsPoorly = _faults.ResidualShare(receiver, replica.EndNs) > 0;
        if (Blames(overlap.Jamming)
            || (cancelsPoorly && Blames(overlap.Residue))
            || IsWeakenedByFault(replica, receiver, leastSnr, soundSinr * (1 + overlap.Total))
            || IsOffClock(emission, receiver)
            || _faults.IsOut(receiver, links.Band, replica.StartNs, replica.EndNs))
        {
            return LossCause.Fault;
        }

        if (snr < leastSnr)
        {
            return LossCause.WeakSignal;
        }

        if (Blames(overlap.Traffic))
        {
            return LossCause.UnsilencedTraffic;
        }

        if (overlap.Own)
        {
            return LossCause.OwnTransmission;
        }

        if (Blames(overlap.OwnLeakage))
        {
            return LossCause.OwnLeakage;
        }

        if (Blames(overlap.Leakage))
        {
            return LossCause.Leakage;
        }

        // A canceller's fit takes up a little of an undecoded warning, so that warning comes before the residue.
        if (Blames(overlap.Warnings))
        {
            return LossCause.Collision;
        }

        return Blames(overlap.Residue) ? LossCause.CancellationResidue : LossCause.Unexplained;
    }

    /// <summary>Below this mean SINR a replica is at risk.</summary>
    public double SoundSinr(Arrival replica, int receiver)
    {
        Transmission sent = replica.Emission.Sent;
        if (sent.Modulation == Modulation.Slot)
        {
            return Units.FromDb(Math.Max(links.Slots!.HeaderSinrDb, sent.DataSinrDb));
        }

        if (!IsModelled(replica.Emission))
        {
            return FrameScorer.DecodeSinr;
        }

        double needed = SoundFlatSinr();
        if (!links.Modem.HasEchoes || replica.Snr == 0)
        {
            return needed / links.Antennas;
        }

        // Echoes notch the band, and those too close to be told apart may cancel each other all over it.
        double SoundAt(int antenna)
        {
            ReplicaShape shape = links.Modem.ShapeOf(replica, receiver, antenna);
            return links.Modem.Model.SinrNeeded(shape, needed) * replica.Snr / shape.Power;
        }

        return links.Antennas == 1 ? SoundAt(0) : 1 / ((1 / SoundAt(0)) + (1 / SoundAt(1)));
    }

    private bool IsModelled(Emission replica) =>
        replica.Sent.Modulation == Modulation.Modem && _scenario.Fidelity != Fidelity.Collision;

    private double SoundFlatSinr()
    {
        // Of the variance that two oscillators' phase gains in a symbol, a sixth leaks between subcarriers.
        double symbolS = WarningPacket.TransformSize / links.BandwidthHz;
        double distortion = links.Modem.ConverterShare + (Math.Tau * 2 * _scenario.Radio.PhaseNoiseHz * symbolS / 6);
        distortion += links.Modem.ErrorVectorShare;
        double needed = 1 / Math.Max((1 / SoundModemSinr) - distortion, 1 / MostSoundSinr);
        return _scenario.Radio.PreambleSinrDb is { } db
            ? Math.Max(needed, Units.FromDb(db + PreambleMarginDb))
            : needed;
    }

    private bool Stopped(int sender, long fromNs, long untilNs) =>
        _faults.During(sender, FaultKind.Crash, fromNs, untilNs) || _faults.During(sender, FaultKind.StuckTransmitter, fromNs, untilNs, links.Band);

    // Under fading, leakage mostly takes the replicas that were strong enough, and leaves one in a fade as the best.
    private LossCause? LeakageOverAnother(int receiver)
    {
        foreach (Overlapped replica in _replicas.OrderByDescending(replica => replica.Sinr))
        {
            LossCause? cause = Cause(replica.Arrival, replica.Overlap, receiver);
            if (cause.IsLeakage())
            {
                return cause;
            }
        }

        return null;
    }

    private bool IsWeakenedByFault(Arrival replica, int receiver, double leastSnr, double soundSnr)
    {
        Emission emission = replica.Emission;
        double lossDb = _faults.PowerLossDb(emission.Source, links.Band, emission.StartNs);
        double share = links.LinkShare(emission, receiver) * Units.FromDb(-lossDb);
        bool isUnsound = replica.InBandSnr < Math.Max(leastSnr, soundSnr);
        return share == 0 || (share < 1 && isUnsound && replica.InBandSnr / share >= leastSnr);
    }

    private bool IsOffClock(Emission emission, int receiver)
    {
        double soundError = links.Plan.OscillatorError(emission.Source) - links.Plan.OscillatorError(receiver);
        return links.ClockError(emission, receiver) != soundError && OffsetUnsearched(links, emission, receiver);
    }

    private readonly record struct Overlapped(Arrival Arrival, Interference Overlap)
    {
        public double Sinr => Overlap.SinrOf(Arrival);
    }
}
