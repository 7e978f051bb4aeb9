using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>The mean power that overlapped a replica, over thermal noise, by what it came from.</summary>
internal readonly record struct Interference(double Jamming, double Traffic, double Warnings, bool Own)
{
    public double Total => Jamming + Traffic + Warnings;
}

/// <summary>Names the cause of a lost delivery, from ground truth that no receiver sees.</summary>
internal sealed class LossJudge(Links links)
{
    private readonly FaultPlan _faults = links.Plan.Faults;
    private readonly bool _cancels = links.Plan.Scenario.Parts.Traits.Cancels;

    /// <summary>Whether two oscillators are further apart than the modem's outermost hypothesis can follow.</summary>
    public static bool OffsetUnsearched(Links links, Emission emission, int receiver) => emission.Sent.Modulation == Modulation.Modem
        && Math.Abs(links.ClockError(emission, receiver)) * links.CarrierHz
            > links.Plan.Scenario.SearchHz() + (PacketDemodulator.ToleratedTurnsPerSample * links.BandwidthHz);

    /// <summary>What overlapped a replica. The messages in <paramref name="cancelled"/> are left out.</summary>
    public static Interference Overlap(Arrival replica, List<Arrival> arrivals, int receiver, IReadOnlySet<long>? cancelled)
    {
        (double jamming, double traffic, double warnings, bool own) = (0, 0, 0, false);
        foreach (Arrival other in arrivals)
        {
            long overlapNs = other.Emission == replica.Emission ? 0 : other.OverlapNs(replica.StartNs, replica.EndNs);
            if (overlapNs > 0 && cancelled?.Contains(other.Emission.MessageId) != true)
            {
                // A frame's worst moment decides it. A replica's code spreads a burst over its length.
                double power = replica.Emission.IsFrame ? other.Snr : other.Snr * overlapNs / (replica.EndNs - replica.StartNs);
                power *= other.Emission.ShareIn(replica.Emission) / replica.Emission.ShareOfBand;
                own |= other.Emission.Source == receiver;
                jamming += other.Emission.Kind is TransmissionKind.Jamming or TransmissionKind.Stuck ? power : 0;
                traffic += other.Emission.Kind is TransmissionKind.Ordinary or TransmissionKind.Heartbeat or TransmissionKind.Signalling ? power : 0;
                warnings += other.Emission.Kind == TransmissionKind.Warning ? power : 0;
            }
        }

        return new(jamming, traffic, warnings, own);
    }

    /// <summary>The cause for a warning that a receiver never decoded, given what reached it and what it did decode.</summary>
    public LossCause Cause(int warning, int receiver, Airspace air, List<Arrival> arrivals, IReadOnlySet<long> decoded)
    {
        (int sender, long fromNs) = links.Warnings[warning];
        long untilNs = fromNs + links.Plan.DeadlineNs;
        if (Stopped(sender, fromNs, untilNs) || _faults.During(receiver, FaultKind.StuckTransmitter, fromNs, untilNs, links.Band))
        {
            return LossCause.Fault;
        }

        (Arrival Replica, Interference Overlap, double Sinr)? best = null;
        foreach (Emission emission in air.Starting(fromNs, untilNs))
        {
            if (emission.Warning == warning && emission.EndNs < untilNs + Episodes.LateNs)
            {
                links.Reaches(emission, receiver, double.Epsilon, out Arrival replica);
                Interference overlap = Overlap(replica, arrivals, receiver, _cancels && _faults.ResidualShare(receiver, replica.EndNs) == 0 ? decoded : null);
                double sinr = replica.InBandSnr / (1 + overlap.Total);
                best = best is null || sinr > best.Value.Sinr ? (replica, overlap, sinr) : best;
            }
        }

        return best is var (bestReplica, bestOverlap, _) ? Cause(bestReplica, bestOverlap, receiver, arrivals, decoded) : LossCause.Deadline;
    }

    // Below this a replica is at risk: where the modem loses under one in a thousand, or else the receiver's threshold.
    private double SoundSinr(Emission replica) => replica.Sent.Modulation switch
    {
        Modulation.Slot => Units.FromDb(Math.Max(links.Slots!.HeaderSinrDb, replica.Sent.DataSinrDb)),
        Modulation.Modem when links.Plan.Scenario.Fidelity != Fidelity.Collision => Units.FromDb(6),
        _ => FrameScorer.DecodeSinr,
    };

    private bool Stopped(int sender, long fromNs, long untilNs) =>
        _faults.During(sender, FaultKind.Crash, fromNs, untilNs) || _faults.During(sender, FaultKind.StuckTransmitter, fromNs, untilNs, links.Band);

    private LossCause Cause(Arrival replica, Interference overlap, int receiver, List<Arrival> arrivals, IReadOnlySet<long> decoded)
    {
        Emission emission = replica.Emission;
        double soundSinr = SoundSinr(emission);
        double leastSnr = Math.Max(soundSinr, emission.IsFrame ? FrameScorer.LockMw(links) / links.NoiseMw : 0);

        // A part is to blame if it alone makes the replica unsound or, where the whole does, if it is the largest.
        bool collisionModel = links.Plan.Scenario.ScoredAt() == Fidelity.Collision;
        double largest = Math.Max(overlap.Jamming, Math.Max(overlap.Traffic, overlap.Warnings));
        bool Blames(double power) => power > 0 && ((replica.InBandSnr < soundSinr * (1 + power) && (replica.InBandSnr >= leastSnr || power >= 1))
            || (power == largest && replica.InBandSnr >= leastSnr && (!overlap.Own || collisionModel)));

        double share = links.LinkShare(emission, receiver) * Units.FromDb(-_faults.PowerLossDb(emission.Source, links.Band, emission.StartNs));
        double soundSnr = Math.Max(leastSnr, soundSinr * (1 + overlap.Total));
        bool weakened = share < 1 && (share == 0 || (replica.InBandSnr < soundSnr && replica.InBandSnr / share >= leastSnr));
        bool uncancelled = _cancels && Overlap(replica, arrivals, receiver, decoded).Warnings < overlap.Warnings;
        bool offClock = links.ClockError(emission, receiver) != links.Plan.OscillatorError(emission.Source) - links.Plan.OscillatorError(receiver)
            && OffsetUnsearched(links, emission, receiver);
        return weakened || uncancelled || offClock || Blames(overlap.Jamming) || _faults.IsOut(receiver, links.Band, replica.StartNs, replica.EndNs) ? LossCause.Fault
            : replica.InBandSnr < leastSnr ? LossCause.WeakSignal
            : Blames(overlap.Traffic) ? LossCause.UnsilencedTraffic
            : overlap.Own ? LossCause.OwnTransmission
            : overlap.Warnings > 0 ? LossCause.Collision
            : LossCause.WeakSignal;
    }
}
