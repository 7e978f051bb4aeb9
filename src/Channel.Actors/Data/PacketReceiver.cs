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
    private readonly Links _links;
    private readonly ModemLinks _modem;
    private readonly bool _collisionModel;
    private readonly ReplicaDecoder _decoder;
    private readonly Disturbances _disturbances;

    // In order of their start here: those that the decoder has, by its numbers, and those that have yet to start.
    private readonly List<HeardBurst> _heard = [];
    private readonly List<Arrival> _coming = [];
    private readonly List<Decoding> _decodings = [];
    private int _receiver;
    private int _taken;

    public PacketReceiver(Links links, int receiver)
    {
        Scenario scenario = links.Plan.Scenario;
        _links = links;
        _modem = links.Modem;
        _receiver = receiver;
        _collisionModel = scenario.Fidelity == Fidelity.Collision;
        _decoder = new(scenario.Parts.Traits.Cancels, _collisionModel ? IsClean : Decodes, refits: !_collisionModel);
        _disturbances = new Disturbances(links, _decoder, _heard);
    }

    /// <summary>
    /// What is decoded and cancelled before a time, and was not before the last call's. It is valid until the next.
    /// </summary>
    /// <param name="arrivals">
    /// All that was sent before that time. It is the last call's list, with more at its end.
    /// </param>
    /// <param name="certainNs">Nothing before this will change.</param>
    public List<Decoding> Receive(List<Arrival> arrivals, long certainNs = Units.Never)
    {
        _disturbances.TurnTo(_receiver, arrivals);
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

        return _collisionModel ? 0 : _disturbances.ShareLeft(burst);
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
            && _disturbances.BlankShare(wanted.StartNs, wanted.EndNs) == 0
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
        _disturbances.Sum(burst, overlapping, cancelled, over, shared);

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
            && _disturbances.BlankShare(arrival.StartNs, arrival.EndNs) == 0;
    }
}
