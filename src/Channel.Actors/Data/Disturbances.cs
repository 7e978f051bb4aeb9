using System.Numerics;
using Emulation.Core;
using Emulation.Protocol;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// What lies over a replica at a <see cref="PacketReceiver"/>: noise, blanks, clipping, other bursts, and what
/// cancellation leaves of those. Bursts go by the decoder's numbers.
/// </summary>
internal sealed class Disturbances(Links links, ReplicaDecoder decoder, List<HeardBurst> heard)
{
    // Each fitted tap takes up one sample's worth of whatever else is there.
    private const double AbsorbedShare = (double)KnownPacket.Taps / KnownPacket.Footprint;

    // All packets have the preamble and the pilots in common, 3/7 of their energy. A tap on another's start takes it
    // up.
    private const double AbsorbedShareAtSameStart = 3.0 / 7 * 3.0 / 7;

    // A replica is recognised by its data subcarriers.
    private const double SignatureShare = 6.0 / 7;

    private readonly ModemLinks _modem = links.Modem;
    private readonly long _sampleNs = SampleNsOf(links);
    private readonly long _clippedNs = (long)((links.Modem.Gain?.ClippedSamples ?? 0) * SampleNsOf(links));
    private List<Interval> _blanks = [];
    private int _receiver;

    private long PacketNs => WarningPacket.Samples * _sampleNs;

    /// <summary>Call before each batch of a receiver's arrivals.</summary>
    public void TurnTo(int receiver, List<Arrival> arrivals)
    {
        _receiver = receiver;
        _blanks = links.Blanks(receiver, arrivals);
    }

    /// <summary>Adds up what lies over a replica.</summary>
    /// <param name="burst">The replica.</param>
    /// <param name="overlapping">The other bursts that touch it.</param>
    /// <param name="cancelled">For each burst, whether the receiver knows it.</param>
    /// <param name="over">Gets the first antenna's stretches, and then any second's.</param>
    /// <param name="shared">Gets what two antennas have in common in each stretch.</param>
    public void Sum(
        int burst, ReadOnlySpan<int> overlapping, ReadOnlySpan<bool> cancelled, Span<Disturbance> over,
        Span<Complex> shared)
    {
        shared.Clear();
        DisturbAlone(burst, over, shared);
        foreach (int other in overlapping)
        {
            Disturb(heard[burst], other, cancelled[other], over, shared);
        }
    }

    /// <summary>The share of a known replica's power that cancelling it leaves.</summary>
    public double ShareLeft(int burst)
    {
        Span<double> even = stackalloc double[links.Antennas];
        if (!IsSubtracted(burst, even))
        {
            return 1;
        }

        double power = 0;
        for (int antenna = 0; antenna < even.Length; antenna++)
        {
            HeardBurst replica = heard[burst].At(antenna);
            double lost = AmplitudeLost(burst, antenna);
            power += even[antenna] + (replica.Residue.EnergyIn(0, WarningPacket.Samples) / WarningPacket.Samples);
            power += replica.Power * lost * lost * _clippedNs / PacketNs;
        }

        return (power / even.Length / heard[burst].Arrival.Snr) + _modem.ConverterShare;
    }

    public double BlankShare(long fromNs, long untilNs)
    {
        long sumNs = 0;
        foreach (Interval blank in _blanks)
        {
            sumNs += blank.OverlapNs(fromNs, untilNs);
        }

        return sumNs == 0 ? 0 : Math.Min(1, (double)sumNs / (untilNs - fromNs));
    }

    private static long SampleNsOf(Links links) => links.Plan.Scenario.Access.PacketNs() / WarningPacket.Samples;

    // Noise, blanks, and what a replica brings on itself.
    private void DisturbAlone(int burst, Span<Disturbance> over, Span<Complex> shared)
    {
        HeardBurst wanted = heard[burst];
        for (int index = 0; index < over.Length; index++)
        {
            (int antenna, int stretch) = Math.DivRem(index, ModemModel.Stretches);
            double power = wanted.At(antenna).Power;
            double white = 1 + (_modem.ConverterShare * (1 + power)) + (_modem.ErrorVectorShare * power);
            Interval time = TimeOf(stretch, wanted);
            var alone = new Disturbance(white, BlankShare: BlankShare(time.FromNs, time.UntilNs));
            over[index] = Clip(alone, time, burst, antenna, isSubtracted: false);
        }

        if (links.Antennas == 2 && _modem.ErrorVectorShare > 0)
        {
            shared.Fill(wanted.Correlation * _modem.ErrorVectorShare * Math.Sqrt(wanted.Power * wanted.At(1).Power));
        }
    }

    private void Disturb(HeardBurst wanted, int other, bool isCancelled, Span<Disturbance> over, Span<Complex> shared)
    {
        Span<double> even = stackalloc double[links.Antennas];
        bool isSubtracted = isCancelled && IsSubtracted(other, even);
        for (int stretch = 0; stretch < ModemModel.Stretches; stretch++)
        {
            Interval time = TimeOf(stretch, wanted);
            double productAdded = 1;
            for (int antenna = 0; antenna < even.Length; antenna++)
            {
                ref Disturbance sum = ref over[(antenna * ModemModel.Stretches) + stretch];
                double before = sum.Warnings + sum.Frames;
                sum = Add(sum, time, heard[other].At(antenna), isSubtracted ? even[antenna] : null);
                sum = Clip(sum, time, other, antenna, isSubtracted);
                productAdded *= sum.Warnings + sum.Frames - before;
            }

            if (even.Length == 2 && productAdded > 0)
            {
                shared[stretch] += heard[other].Correlation * Math.Sqrt(productAdded);
            }
        }
    }

    // Clipping at a burst's start is like a partial blank. A canceller subtracts what was clipped away as well.
    private Disturbance Clip(Disturbance over, Interval time, int burst, int antenna, bool isSubtracted)
    {
        if (_modem.Gain is null)
        {
            return over;
        }

        long startNs = heard[burst].Arrival.StartNs;
        long clippedNs = time.OverlapNs(startNs, startNs + _clippedNs);
        if (clippedNs == 0)
        {
            return over;
        }

        double share = (double)clippedNs / (time.UntilNs - time.FromNs);
        double lost = AmplitudeLost(burst, antenna);
        double residue = isSubtracted ? heard[burst].At(antenna).Power * lost * lost * share : 0;
        return over with
        {
            BlankShare = Math.Min(1, over.BlankShare + (lost * share)),
            Warnings = over.Warnings + residue,
        };
    }

    private double AmplitudeLost(int burst, int antenna)
    {
        if (_modem.Gain is null)
        {
            return 0;
        }

        HeardBurst clipped = heard[burst].At(antenna);
        if (clipped.AmplitudeLost is null)
        {
            long startNs = clipped.Arrival.StartNs;
            double before = 1;
            double after = 1 + clipped.Power;
            foreach (int index in decoder.Overlapping(burst))
            {
                HeardBurst other = heard[index].At(antenna);
                before += other.Arrival.StartNs <= startNs - (_clippedNs / 2) ? other.Power : 0;
                after += other.Arrival.StartNs <= startNs ? other.Power : 0;
            }

            clipped.AmplitudeLost = GainControl.AmplitudeLost(before, after);
        }

        return clipped.AmplitudeLost.Value;
    }

    private Interval TimeOf(int stretch, HeardBurst replica)
    {
        (int first, int length) = ModemModel.Stretch(stretch);
        long fromNs = replica.Arrival.StartNs + (first * _sampleNs);
        return new Interval(fromNs, fromNs + (length * _sampleNs));
    }

    // Another burst counts in full, unless it has been subtracted.
    private Disturbance Add(Disturbance over, Interval time, HeardBurst other, double? evenResidue)
    {
        double lengthNs = time.UntilNs - time.FromNs;
        if (_modem.ConverterShare > 0)
        {
            // The gain control holds a block at a time, so a burst coarsens the samples beside it too.
            long besideNs = IAntenna.Alignment / 2 * _sampleNs;
            long coarseNs = time.OverlapNs(other.Arrival.StartNs - besideNs, other.Arrival.EndNs + besideNs);
            over = over with { White = over.White + (_modem.ConverterShare * other.Power * coarseNs / lengthNs) };
        }

        long overlapNs = other.Arrival.OverlapNs(time.FromNs, time.UntilNs);
        if (overlapNs == 0)
        {
            return over;
        }

        if (evenResidue is { } even)
        {
            double first = (double)Math.Max(0, time.FromNs - other.Arrival.StartNs) / _sampleNs;
            double samples = (double)overlapNs / _sampleNs;
            double energy = (even * samples) + other.Residue.EnergyIn(first, first + samples);
            return over with { Warnings = over.Warnings + (energy * _sampleNs / lengthNs) };
        }

        double power = other.Power * overlapNs / lengthNs;
        if (other.Emission.Kind == TransmissionKind.Warning)
        {
            return over with { Warnings = over.Warnings + power };
        }

        if (other.Emission.Leak is not null)
        {
            return other.Emission.Sent.Band == Band.Control
                ? over with { FromControl = over.FromControl + power }
                : over with { FromInterrupts = over.FromInterrupts + power };
        }

        return other.Emission.IsFrame
            ? over with { Frames = over.Frames + power }
            : over with { White = over.White + power };
    }

    // Whether any antenna recognises a known replica. It is then subtracted at each, and leaves an even residue there.
    private bool IsSubtracted(int burst, Span<double> evenResidues)
    {
        bool isRecognised = false;
        for (int antenna = 0; antenna < evenResidues.Length; antenna++)
        {
            evenResidues[antenna] = EvenResidue(burst, antenna, out bool isRecognisedHere);
            isRecognised |= isRecognisedHere;
        }

        return isRecognised;
    }

    // What a known replica leaves beyond its ReplicaResidue, because of its surroundings, its radios or a fault.
    private double EvenResidue(int burst, int antenna, out bool isRecognised)
    {
        HeardBurst replica = heard[burst].At(antenna);
        (long startNs, long endNs) = (replica.Arrival.StartNs, replica.Arrival.EndNs);
        long dataNs = startNs + (WarningPacket.SymbolSamples * _sampleNs);
        double absorbed = 0;
        double overData = 0;
        foreach (int index in decoder.Overlapping(burst))
        {
            if (!decoder.IsCancelled(index))
            {
                HeardBurst other = heard[index].At(antenna);
                absorbed += other.Power * ShareAbsorbed(other, replica);
                overData += other.Power * other.Arrival.OverlapNs(dataNs, endNs) / (endNs - dataNs);
            }
        }

        double matched = SignatureShare * replica.Shape.LockPower * (1 - BlankShare(dataNs, endNs));
        isRecognised = matched >= ReplicaCanceller.RecognitionThreshold * (1 + replica.Power + overData);

        // Each pass of the fit leaves the blank share of the amplitude's error.
        double blank = BlankShare(startNs, endNs);
        double unfitted = blank == 0 ? 0 : Math.Pow(blank, 2 * SuccessiveCanceller.PassesOverBlank);
        unfitted += _modem.ErrorVectorShare * (1 - AbsorbedShare);

        // A clipped start makes the fit too small, and the other taps take up a little of it.
        double lost = AmplitudeLost(burst, antenna);
        double clipped = (double)_clippedNs / PacketNs;
        unfitted += lost * lost * clipped * (clipped + AbsorbedShare);
        return absorbed + (replica.Power * (unfitted + links.Plan.Faults.ResidualShare(_receiver, endNs)));
    }

    private double ShareAbsorbed(HeardBurst other, HeardBurst replica)
    {
        long samplesLater = (other.Arrival.StartNs - replica.Arrival.StartNs) / _sampleNs;
        bool startsInTaps = other.Emission.Kind == TransmissionKind.Warning
            && samplesLater is >= -KnownPacket.EarlyTaps and < KnownPacket.Taps - KnownPacket.EarlyTaps;
        double overlap = (double)other.Arrival.OverlapNs(replica.Arrival.StartNs, replica.Arrival.EndNs) / PacketNs;
        return (AbsorbedShare * overlap) + (startsInTaps ? AbsorbedShareAtSameStart : 0);
    }
}
