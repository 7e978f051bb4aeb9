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

        if (EvenResidue(burst) is not { } even)
        {
            return 1;
        }

        double power = even + (_heard[burst].Residue.EnergyIn(0, WarningPacket.Samples) / WarningPacket.Samples);
        return (power / arrival.Snr) + _modem.ConverterShare;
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
            _heard.Add(new HeardBurst(arrival, _modem, _receiver));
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

        Span<Disturbance> over = stackalloc Disturbance[ModemModel.Stretches];
        double white = 1 + (_modem.ConverterShare * (1 + wanted.Power));
        for (int stretch = 0; stretch < over.Length; stretch++)
        {
            (long fromNs, long untilNs) = TimeOf(stretch, wanted);
            over[stretch] = new Disturbance(white, BlankShare: BlankShare(fromNs, untilNs));
        }

        foreach (int other in overlapping)
        {
            double? evenResidue = cancelled[other] ? EvenResidue(other) : null;
            for (int stretch = 0; stretch < over.Length; stretch++)
            {
                over[stretch] = Add(over[stretch], TimeOf(stretch, wanted), _heard[other], evenResidue);
            }
        }

        // The same draws for every try of a replica, so that trying again with nothing changed cannot help.
        var random = new RandomStream(RandomStream.Derive(_links.KeyOf(wanted.Emission, Purpose.Reception), _receiver));
        double draw = random.NextDouble();
        return draw < _modem.Model.Chance(wanted.Shape, over, random.NextUInt64());
    }

    // Most replicas are far above all that overlaps them, and need no model.
    private bool IsSure(HeardBurst wanted, ReadOnlySpan<int> overlapping)
    {
        const double MostWeight = 2;
        Arrival arrival = wanted.Arrival;
        double noise = 1 + (_modem.ConverterShare * (1 + arrival.Snr));
        foreach (int other in overlapping)
        {
            noise += MostWeight * _heard[other].Arrival.Snr;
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

        return other.Emission.IsFrame
            ? over with { Frames = over.Frames + power }
            : over with { White = over.White + power };
    }

    // What a known replica leaves beyond its ReplicaResidue, because of its surroundings or a fault. It is null if the
    // replica is too deeply buried to be recognised.
    private double? EvenResidue(int burst)
    {
        HeardBurst replica = _heard[burst];
        (long startNs, long endNs) = (replica.Arrival.StartNs, replica.Arrival.EndNs);
        long dataNs = startNs + (WarningPacket.SymbolSamples * _sampleNs);
        double absorbed = 0;
        double overData = 0;
        foreach (int index in _decoder.Overlapping(burst))
        {
            if (!_decoder.IsCancelled(index))
            {
                HeardBurst other = _heard[index];
                absorbed += other.Power * ShareAbsorbed(other, replica);
                overData += other.Power * other.Arrival.OverlapNs(dataNs, endNs) / (endNs - dataNs);
            }
        }

        double matched = SignatureShare * replica.Shape.LockPower * (1 - BlankShare(dataNs, endNs));
        if (matched < ReplicaCanceller.RecognitionThreshold * (1 + replica.Power + overData))
        {
            return null;
        }

        // Each pass of the fit leaves the blank share of the amplitude's error.
        double blank = BlankShare(startNs, endNs);
        double unfitted = blank == 0 ? 0 : Math.Pow(blank, 2 * WarningReceiver.PassesOverBlank);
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
