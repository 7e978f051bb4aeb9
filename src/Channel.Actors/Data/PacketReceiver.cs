using System.Numerics;
using System.Runtime.InteropServices;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Protocol;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// One vehicle's reception of replicas without samples: by the model of the modem, or by the paper's collision model.
/// </summary>
internal sealed class PacketReceiver
{
    // Each fitted tap takes up one sample's worth of whatever else is there.
    private const double AbsorbedShare = (double)KnownPacket.Taps / KnownPacket.Footprint;

    // All packets have the preamble and the pilots in common, 3/7 of their energy. A tap on another's start takes it
    // up.
    private const double AbsorbedShareAtSameStart = 3.0 / 7 * 3.0 / 7;

    // A replica is recognised by its data subcarriers.
    private const double SignatureShare = 6.0 / 7;

    private readonly Links _links;
    private readonly ModemLinks _modem;
    private readonly bool _collisionModel;
    private readonly long _sampleNs;
    private readonly ReplicaDecoder _decoder;

    // In order of their start here: those that the decoder has, by its numbers, and those that have yet to start.
    private readonly List<HeardBurst> _heard = [];
    private readonly List<Arrival> _coming = [];
    private readonly List<Decoding> _decodings = [];
    private List<Interval> _blanks = [];
    private int _receiver;
    private int _taken;

    public PacketReceiver(Links links, int receiver)
    {
        Scenario scenario = links.Plan.Scenario;
        _links = links;
        _modem = links.Modem;
        _receiver = receiver;
        _collisionModel = scenario.Fidelity == Fidelity.Collision;
        _sampleNs = scenario.Access.PacketNs() / WarningPacket.Samples;
        _decoder = new(scenario.Parts.Traits.Cancels, _collisionModel ? IsClean : Decodes, refits: !_collisionModel);
    }

    private long PacketNs => WarningPacket.Samples * _sampleNs;

    private long ClippedNs => (long)((_modem.Gain?.ClippedSamples ?? 0) * _sampleNs);

    /// <summary>
    /// What is decoded and cancelled before a time, and was not before the last call's. It is valid until the next.
    /// </summary>
    /// <param name="arrivals">
    /// All that was sent before that time. It is the last call's list, with more at its end.
    /// </param>
    /// <param name="certainNs">Nothing before this will change.</param>
    public List<Decoding> Receive(List<Arrival> arrivals, long certainNs = Units.Never)
    {
        _blanks = _links.Blanks(_receiver, arrivals);
        foreach (int burst in _decoder.Unfinished)
        {
            if (_heard[burst].Emission.WasCut)
            {
                _decoder.Cut(burst, _heard[burst].Arrival.EndNs);
            }
        }

        Await(CollectionsMarshal.AsSpan(arrivals)[_taken..]);
        _taken = arrivals.Count;
        Hear(certainNs);
        _decodings.Clear();
        foreach (BurstEvent step in _decoder.Advance(certainNs))
        {
            Arrival replica = _heard[step.Burst].Arrival;
            _decodings.Add(new Decoding(replica, replica.StartNs, step.AtNs, step.Cancelled));
        }

        return _decodings;
    }

    /// <summary>Turns to another receiver, and forgets all that the last one heard.</summary>
    public void Restart(int receiver)
    {
        _receiver = receiver;
        _decoder.Clear();
        _heard.Clear();
        _coming.Clear();
        _taken = 0;
    }

    /// <inheritdoc cref="Channels.ShareLeft"/>
    public double? ShareLeft(Arrival arrival)
    {
        int burst = _heard.FindIndex(heard => heard.Emission == arrival.Emission);
        if (burst < 0 || !_decoder.IsCancelled(burst))
        {
            return null;
        }

        if (_collisionModel)
        {
            return 0;
        }

        Span<double> even = stackalloc double[_links.Antennas];
        if (!IsSubtracted(burst, even))
        {
            return 1;
        }

        double power = 0;
        for (int antenna = 0; antenna < even.Length; antenna++)
        {
            HeardBurst replica = _heard[burst].At(antenna);
            double lost = AmplitudeLost(burst, antenna);
            power += even[antenna] + (replica.Residue.EnergyIn(0, WarningPacket.Samples) / WarningPacket.Samples);
            power += replica.Power * lost * lost * ClippedNs / PacketNs;
        }

        return (power / even.Length / arrival.Snr) + _modem.ConverterShare;
    }

    // Arrivals come in the order of their sending, which is nearly that of their starts here.
    private void Await(ReadOnlySpan<Arrival> news)
    {
        // The collision model knows no levels: whatever is above the noise is there, and the rest is not.
        double leastSnr = _collisionModel ? 1 : double.Epsilon;
        foreach (Arrival arrival in news)
        {
            if (arrival.Snr >= leastSnr)
            {
                int place = _coming.Count;
                while (place > 0 && _coming[place - 1].StartNs > arrival.StartNs)
                {
                    place--;
                }

                _coming.Insert(place, arrival);
            }
        }
    }

    private void Hear(long certainNs)
    {
        int started = 0;
        while (started < _coming.Count && _coming[started].StartNs < certainNs)
        {
            Arrival arrival = _coming[started++];
            long packet = arrival.Emission.WasCut ? -1 : arrival.Emission.MessageId;
            _heard.Add(new HeardBurst(arrival, _links, _receiver));
            _decoder.Add(new Burst(arrival.StartNs, arrival.EndNs, packet));
        }

        _coming.RemoveRange(0, started);
    }

    private bool IsClean(int burst, ReadOnlySpan<int> overlapping, ReadOnlySpan<bool> cancelled)
    {
        Arrival wanted = _heard[burst].Arrival;
        return wanted.Snr >= FrameScorer.DecodeSinr
            && BlankShare(wanted.StartNs, wanted.EndNs) == 0
            && ReplicaDecoder.IsClean(burst, overlapping, cancelled);
    }

    private bool Decodes(int burst, ReadOnlySpan<int> overlapping, ReadOnlySpan<bool> cancelled)
    {
        HeardBurst wanted = _heard[burst];
        if (IsSure(wanted, overlapping))
        {
            return true;
        }

        // The first antenna's stretches, and then the second's.
        const int Stretches = ModemModel.Stretches;
        Span<Disturbance> over = stackalloc Disturbance[_links.Antennas * Stretches];
        Span<Complex> shared = stackalloc Complex[Stretches];
        shared.Clear();
        DisturbAlone(burst, over, shared);
        foreach (int other in overlapping)
        {
            Disturb(wanted, other, cancelled[other], over, shared);
        }

        // The same draws for every try of a replica, so that trying again with nothing changed cannot help.
        var random = new RandomStream(RandomStream.Derive(_links.KeyOf(wanted.Emission, Purpose.Reception), _receiver));
        double draw = random.NextDouble();
        if (_links.Antennas == 1)
        {
            return draw < _modem.Model.Chance(wanted.Shape, over, random.NextUInt64());
        }

        var first = new AntennaView(wanted.Shape, over[..Stretches]);
        var second = new AntennaView(wanted.At(1).Shape, over[Stretches..]);
        return draw < _modem.Model.Chance(first, second, shared, random.NextUInt64());
    }

    // Noise, blanks, and what a replica brings on itself.
    private void DisturbAlone(int burst, Span<Disturbance> over, Span<Complex> shared)
    {
        HeardBurst wanted = _heard[burst];
        for (int index = 0; index < over.Length; index++)
        {
            (int antenna, int stretch) = Math.DivRem(index, ModemModel.Stretches);
            double power = wanted.At(antenna).Power;
            double white = 1 + (_modem.ConverterShare * (1 + power)) + (_modem.ErrorVectorShare * power);
            Interval time = TimeOf(stretch, wanted);
            var alone = new Disturbance(white, BlankShare: BlankShare(time.FromNs, time.UntilNs));
            over[index] = Clip(alone, time, burst, antenna, isSubtracted: false);
        }

        if (_links.Antennas == 2 && _modem.ErrorVectorShare > 0)
        {
            shared.Fill(wanted.Correlation * _modem.ErrorVectorShare * Math.Sqrt(wanted.Power * wanted.At(1).Power));
        }
    }

    private void Disturb(HeardBurst wanted, int other, bool isCancelled, Span<Disturbance> over, Span<Complex> shared)
    {
        Span<double> even = stackalloc double[_links.Antennas];
        bool isSubtracted = isCancelled && IsSubtracted(other, even);
        for (int stretch = 0; stretch < ModemModel.Stretches; stretch++)
        {
            Interval time = TimeOf(stretch, wanted);
            double productAdded = 1;
            for (int antenna = 0; antenna < even.Length; antenna++)
            {
                ref Disturbance sum = ref over[(antenna * ModemModel.Stretches) + stretch];
                double before = sum.Warnings + sum.Frames;
                sum = Add(sum, time, _heard[other].At(antenna), isSubtracted ? even[antenna] : null);
                sum = Clip(sum, time, other, antenna, isSubtracted);
                productAdded *= sum.Warnings + sum.Frames - before;
            }

            if (even.Length == 2 && productAdded > 0)
            {
                shared[stretch] += _heard[other].Correlation * Math.Sqrt(productAdded);
            }
        }
    }

    // Clipping at a burst's start is like a partial blank. A canceller subtracts what was clipped away as well.
    private Disturbance Clip(Disturbance over, Interval time, int burst, int antenna, bool isSubtracted)
    {
        long startNs = _heard[burst].Arrival.StartNs;
        long clippedNs = time.OverlapNs(startNs, startNs + ClippedNs);
        if (clippedNs == 0)
        {
            return over;
        }

        double share = (double)clippedNs / (time.UntilNs - time.FromNs);
        double lost = AmplitudeLost(burst, antenna);
        double residue = isSubtracted ? _heard[burst].At(antenna).Power * lost * lost * share : 0;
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

        HeardBurst heard = _heard[burst].At(antenna);
        if (heard.AmplitudeLost is null)
        {
            long startNs = heard.Arrival.StartNs;
            double before = 1;
            double after = 1 + heard.Power;
            foreach (int index in _decoder.Overlapping(burst))
            {
                HeardBurst other = _heard[index].At(antenna);
                before += other.Arrival.StartNs <= startNs - (ClippedNs / 2) ? other.Power : 0;
                after += other.Arrival.StartNs <= startNs ? other.Power : 0;
            }

            heard.AmplitudeLost = GainControl.AmplitudeLost(before, after);
        }

        return heard.AmplitudeLost.Value;
    }

    // Most replicas are far above all that overlaps them, and need no model.
    private bool IsSure(HeardBurst wanted, ReadOnlySpan<int> overlapping)
    {
        const double MostWeight = 2;
        const double MostLeakageWeight = 8;
        Arrival arrival = wanted.Arrival;
        double noise = 1 + (_modem.ConverterShare * (1 + arrival.Snr)) + (_modem.ErrorVectorShare * arrival.Snr);
        foreach (int other in overlapping)
        {
            // Leakage may lie on a few subcarriers, and with two antennas a power is only their mean.
            double weight = _heard[other].Emission.Leak is null ? MostWeight : MostLeakageWeight;
            noise += weight * _links.Antennas * _heard[other].Arrival.Snr;
        }

        return arrival.Snr > ModemModel.SureSinr * noise
            && _modem.IsUndistorted(arrival.Emission, _receiver)
            && BlankShare(arrival.StartNs, arrival.EndNs) == 0;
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
        HeardBurst replica = _heard[burst].At(antenna);
        (long startNs, long endNs) = (replica.Arrival.StartNs, replica.Arrival.EndNs);
        long dataNs = startNs + (WarningPacket.SymbolSamples * _sampleNs);
        double absorbed = 0;
        double overData = 0;
        foreach (int index in _decoder.Overlapping(burst))
        {
            if (!_decoder.IsCancelled(index))
            {
                HeardBurst other = _heard[index].At(antenna);
                absorbed += other.Power * ShareAbsorbed(other, replica);
                overData += other.Power * other.Arrival.OverlapNs(dataNs, endNs) / (endNs - dataNs);
            }
        }

        double matched = SignatureShare * replica.Shape.LockPower * (1 - BlankShare(dataNs, endNs));
        isRecognised = matched >= ReplicaCanceller.RecognitionThreshold * (1 + replica.Power + overData);

        // Each pass of the fit leaves the blank share of the amplitude's error.
        double blank = BlankShare(startNs, endNs);
        double unfitted = blank == 0 ? 0 : Math.Pow(blank, 2 * WarningReceiver.PassesOverBlank);
        unfitted += _modem.ErrorVectorShare * (1 - AbsorbedShare);

        // A clipped start makes the fit too small, and the other taps take up a little of it.
        double lost = AmplitudeLost(burst, antenna);
        double clipped = (double)ClippedNs / PacketNs;
        unfitted += lost * lost * clipped * (clipped + AbsorbedShare);
        return absorbed + (replica.Power * (unfitted + _links.Plan.Faults.ResidualShare(_receiver, endNs)));
    }

    private double ShareAbsorbed(HeardBurst other, HeardBurst replica)
    {
        long samplesLater = (other.Arrival.StartNs - replica.Arrival.StartNs) / _sampleNs;
        bool startsInTaps = other.Emission.Kind == TransmissionKind.Warning
            && samplesLater is >= -KnownPacket.EarlyTaps and < KnownPacket.Taps - KnownPacket.EarlyTaps;
        double overlap = (double)other.Arrival.OverlapNs(replica.Arrival.StartNs, replica.Arrival.EndNs) / PacketNs;
        return (AbsorbedShare * overlap) + (startsInTaps ? AbsorbedShareAtSameStart : 0);
    }

    private double BlankShare(long fromNs, long untilNs)
    {
        long sumNs = 0;
        foreach (Interval blank in _blanks)
        {
            sumNs += blank.OverlapNs(fromNs, untilNs);
        }

        return sumNs == 0 ? 0 : Math.Min(1, (double)sumNs / (untilNs - fromNs));
    }
}
