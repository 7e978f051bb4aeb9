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
internal sealed class LossJudge(Links links, bool cancels)
{
    private readonly FaultPlan _faults = links.Plan.Faults;

    // Below this a replica is at risk: where the modem loses under one in a thousand, or the 802.11p threshold.
    private readonly double _soundSinr = links.Band == Band.Service && links.Plan.Scenario.Fidelity != Fidelity.Collision
        ? Units.FromDb(6)
        : FrameScorer.DecodeSinr;

    /// <summary>Whether two oscillators are further apart than the modem's outermost hypothesis can follow.</summary>
    public static bool OffsetUnsearched(Links links, Emission emission, int receiver) => links.Band == Band.Service
        && Math.Abs(links.ClockError(emission, receiver)) * links.CarrierHz
            > links.Plan.Scenario.SearchHz() + (PacketDemodulator.ToleratedTurnsPerSample * links.BandwidthHz);

    /// <summary>What overlapped a replica. Warnings in <paramref name="cancelled"/> are left out.</summary>
    public static Interference Overlap(Arrival replica, List<Arrival> arrivals, int receiver, IReadOnlyDictionary<int, Decoding>? cancelled)
    {
        (double jamming, double traffic, double warnings, bool own) = (0, 0, 0, false);
        foreach (Arrival other in arrivals)
        {
            long overlapNs = other.Emission == replica.Emission ? 0 : other.OverlapNs(replica.StartNs, replica.EndNs);
            if (overlapNs > 0 && cancelled?.ContainsKey(other.Emission.Warning) != true)
            {
                // A frame's worst moment decides it. A replica's code spreads a burst over its length.
                double power = replica.Emission.IsFrame ? other.Snr : other.Snr * overlapNs / (replica.EndNs - replica.StartNs);
                own |= other.Emission.Source == receiver;
                jamming += other.Emission.Kind is TransmissionKind.Jamming or TransmissionKind.Stuck ? power : 0;
                traffic += other.Emission.Kind is TransmissionKind.Ordinary or TransmissionKind.Heartbeat ? power : 0;
                warnings += other.Emission.Kind == TransmissionKind.Warning ? power : 0;
            }
        }

        return new(jamming, traffic, warnings, own);
    }

    /// <summary>The cause for a warning that a receiver never decoded, given what reached it and what it did decode.</summary>
    public LossCause Cause(int warning, int receiver, Airspace air, List<Arrival> arrivals, IReadOnlyDictionary<int, Decoding> decoded)
    {
        (int sender, long fromNs) = links.Plan.Warnings[warning];
        long untilNs = fromNs + links.Plan.DeadlineNs;
        if (Stopped(sender, fromNs, untilNs) || _faults.During(receiver, FaultKind.StuckTransmitter, fromNs, untilNs, links.Band))
        {
            return LossCause.Fault;
        }

        (Arrival Replica, Interference Overlap, double Sinr)? best = null;
        foreach (Emission emission in air.Starting(fromNs, untilNs))
        {
            if (emission.Warning == warning)
            {
                links.Reaches(emission, receiver, double.Epsilon, out Arrival replica);
                Interference overlap = Overlap(replica, arrivals, receiver, cancels && _faults.ResidualShare(receiver, replica.EndNs) == 0 ? decoded : null);
                double sinr = replica.Snr / (1 + overlap.Total);
                best = best is null || sinr > best.Value.Sinr ? (replica, overlap, sinr) : best;
            }
        }

        return best is var (bestReplica, bestOverlap, _) ? Cause(bestReplica, bestOverlap, receiver, arrivals, decoded) : LossCause.Deadline;
    }

    private bool Stopped(int sender, long fromNs, long untilNs) =>
        _faults.During(sender, FaultKind.Crash, fromNs, untilNs) || _faults.During(sender, FaultKind.StuckTransmitter, fromNs, untilNs, links.Band);

    private LossCause Cause(Arrival replica, Interference overlap, int receiver, List<Arrival> arrivals, IReadOnlyDictionary<int, Decoding> decoded)
    {
        Emission emission = replica.Emission;
        double leastSnr = Math.Max(_soundSinr, emission.IsFrame ? FrameScorer.LockMw / links.NoiseMw : 0);

        // A part is to blame if it alone makes the replica unsound or, where the whole does, if it is the largest.
        bool collisionModel = links.Plan.Scenario.Fidelity == Fidelity.Collision;
        double largest = Math.Max(overlap.Jamming, Math.Max(overlap.Traffic, overlap.Warnings));
        bool Blames(double power) => power > 0 && ((replica.Snr < _soundSinr * (1 + power) && (replica.Snr >= leastSnr || power >= 1))
            || (power == largest && replica.Snr >= leastSnr && (!overlap.Own || collisionModel)));

        double share = links.LinkShare(emission, receiver) * Units.FromDb(-_faults.PowerLossDb(emission.Source, links.Band, emission.StartNs));
        double soundSinr = Math.Max(leastSnr, _soundSinr * (1 + overlap.Total));
        bool weakened = share < 1 && (share == 0 || (replica.Snr < soundSinr && replica.Snr / share >= leastSnr));
        bool uncancelled = cancels && Overlap(replica, arrivals, receiver, decoded).Warnings < overlap.Warnings;
        bool offClock = links.ClockError(emission, receiver) != links.Plan.OscillatorError(emission.Source) - links.Plan.OscillatorError(receiver)
            && OffsetUnsearched(links, emission, receiver);
        return weakened || uncancelled || offClock || Blames(overlap.Jamming) || _faults.IsOut(receiver, links.Band, replica.StartNs, replica.EndNs) ? LossCause.Fault
            : replica.Snr < leastSnr ? LossCause.WeakSignal
            : Blames(overlap.Traffic) ? LossCause.UnsilencedTraffic
            : overlap.Own ? LossCause.OwnTransmission
            : overlap.Warnings > 0 ? LossCause.Collision
            : LossCause.WeakSignal;
    }
}
