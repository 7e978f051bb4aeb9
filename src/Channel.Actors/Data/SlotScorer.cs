using Emulation.Core;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>
/// Packet-level reception of a <see cref="SlotWaveform"/>. A packet's power spreads evenly over its sub-channels, and
/// it must beat the noise and the mean interference in those alone. Propagation delay is left out, as a guard symbol
/// would absorb it.
/// </summary>
internal sealed class SlotScorer(Links links, Airspace air, VehicleGrid grid, TrafficCounts counts, CopyCombiner warnings, Hearings hearings)
{
    private readonly SlotWaveform _slots = links.Slots!;
    private readonly double _noiseMw = links.NoiseMw / links.Slots!.SubChannels;
    private readonly double _headerSinr = Units.FromDb(links.Slots!.HeaderSinrDb);
    private readonly double _dataSinr = Units.FromDb(links.Slots!.DataSinrDb);
    private readonly HeartbeatCopies _heartbeats = new(links, counts);

    // For the slot under way: each receiver's mean power on each sub-channel, and who cannot hear for sending.
    private readonly double[] _powersMw = new double[links.Road.Count * links.Slots!.SubChannels];
    private readonly HashSet<int> _sending = [];
    private readonly HashSet<int> _measuring = [];
    private readonly List<Footprint> _footprints = [];
    private int _onAir;

    /// <summary>Packets that start before this have been scored.</summary>
    public long ScoredToNs { get; private set; }

    /// <summary>Scores the packets that have ended by <paramref name="certainNs"/>, before which nothing will change.</summary>
    public void Advance(long certainNs)
    {
        long reachedNs = Math.Max(ScoredToNs, certainNs - _slots.PacketNs + 1);
        long scoredStartNs = -1;
        foreach (Emission emission in air.Starting(ScoredToNs, reachedNs))
        {
            if (emission.IsSlot && emission.StartNs != scoredStartNs)
            {
                scoredStartNs = emission.StartNs;
                ScoreSlot(new(emission.StartNs, emission.StartNs + _slots.PacketNs));
            }
        }

        ScoredToNs = reachedNs;
    }

    // Packets that start together share the work of adding up what is on the air.
    private void ScoreSlot(Interval slot)
    {
        foreach (Emission emission in air.Around(slot.FromNs, slot.UntilNs))
        {
            long overlapNs = slot.OverlapNs(emission.StartNs, emission.EndNs);
            if (overlapNs > 0)
            {
                AddPower(emission, (double)overlapNs / _slots.PacketNs);
            }
        }

        foreach (Footprint footprint in _footprints.Take(_onAir))
        {
            if (footprint.Emission.IsSlot && footprint.Emission.StartNs == slot.FromNs)
            {
                Receive(footprint, slot);
            }
        }

        foreach (int receiver in _measuring)
        {
            double[] powerDbm = [.. PowersAt(receiver).ToArray().Select(powerMw => Units.ToDb(powerMw + _noiseMw))];
            hearings.AddReading(receiver, new(slot.FromNs, powerDbm), slot.UntilNs);
        }

        Clear();
    }

    private Span<double> PowersAt(int receiver) => _powersMw.AsSpan(receiver * _slots.SubChannels, _slots.SubChannels);

    private void AddPower(Emission emission, double shareOfSlot)
    {
        if (_onAir == _footprints.Count)
        {
            _footprints.Add(new());
        }

        // Emissions 6 dB under one sub-channel's noise are left out.
        Footprint footprint = _footprints[_onAir++];
        footprint.Measure(emission, links, grid, _noiseMw / 4);
        _sending.Add(emission.Source);

        (int first, int count) = emission.IsSlot ? emission.Sent.SubChannels : new(0, _slots.SubChannels);
        for (int i = 0; i < footprint.Receivers.Length; i++)
        {
            double eachMw = footprint.PowersMw[i] * shareOfSlot / count;
            foreach (ref double powerMw in PowersAt(footprint.Receivers[i]).Slice(first, count))
            {
                powerMw += eachMw;
            }
        }
    }

    private void Receive(Footprint footprint, Interval slot)
    {
        Emission packet = footprint.Emission;
        bool isFirstCopy = packet.Kind == TransmissionKind.Heartbeat && _heartbeats.Begin(packet);
        for (int i = 0; i < footprint.Receivers.Length; i++)
        {
            int receiver = footprint.Receivers[i];
            if (isFirstCopy && receiver != packet.Source)
            {
                _heartbeats.Expect(packet, receiver, footprint.DistancesM[i]);
            }

            double wantedMw = footprint.PowersMw[i];
            if (wantedMw == 0 || _sending.Contains(receiver) || links.Plan.Faults.IsOut(receiver, links.Band, slot.FromNs, slot.UntilNs))
            {
                continue;
            }

            if (hearings.WantsPower)
            {
                _measuring.Add(receiver);
            }

            double sinr = packet.WasCut ? 0 : Sinr(packet.Sent.SubChannels, receiver, wantedMw);
            if (sinr >= _headerSinr)
            {
                hearings.AddPacket(footprint, i, newData: Combine(packet, receiver, sinr));
            }
        }
    }

    private double Sinr(SubChannels place, int receiver, double wantedMw)
    {
        double totalMw = 0;
        foreach (double powerMw in PowersAt(receiver).Slice(place.First, place.Count))
        {
            totalMw += powerMw;
        }

        return wantedMw / ((place.Count * _noiseMw) + Math.Max(0, totalMw - wantedMw));
    }

    private bool Combine(Emission packet, int receiver, double sinr) => packet.Kind switch
    {
        TransmissionKind.Warning => warnings.Add(packet, receiver, sinr, _dataSinr),
        TransmissionKind.Heartbeat => _heartbeats.Add(packet, receiver, sinr, _dataSinr),
        _ => false,
    };

    private void Clear()
    {
        foreach (Footprint footprint in _footprints.Take(_onAir))
        {
            foreach (int receiver in footprint.Receivers)
            {
                PowersAt(receiver).Clear();
            }
        }

        _onAir = 0;
        _sending.Clear();
        _measuring.Clear();
    }
}
