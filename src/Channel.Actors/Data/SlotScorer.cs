using Emulation.Core;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>
/// Packet-level reception of a <see cref="SlotWaveform"/>. A packet's power spreads evenly over its sub-channels, and
/// it must beat the noise and the mean interference in those alone. Propagation delay is left out, as a guard symbol
/// would absorb it.
/// </summary>
internal sealed class SlotScorer(Links links, Airspace air, VehicleGrid grid, PacketDecoder decoder, Hearings hearings)
{
    private readonly SlotWaveform _slots = links.Slots!;
    private readonly double _noiseMw = links.NoiseMw / links.Slots!.SubChannels;
    private readonly double _headerSinr = Units.FromDb(links.Slots!.HeaderSinrDb);
    private readonly double[] _evenSpectrum =
        [.. Enumerable.Repeat(1.0 / links.Slots!.SubChannels, links.Slots!.SubChannels)];

    // For the slot under way: each receiver's mean power on each sub-channel, and who cannot hear for sending.
    private readonly double[] _powersMw = new double[links.Road.Count * links.Slots!.SubChannels];
    private readonly HashSet<int> _sending = [];
    private readonly HashSet<int> _measuring = [];
    private readonly List<Footprint> _footprints = [];
    private int _onAir;

    /// <summary>Packets that start before this have been scored.</summary>
    public long ScoredToNs { get; private set; } = links.Plan.StartNs;

    /// <summary>
    /// Scores the packets that have ended by <paramref name="certainNs"/>, before which nothing will change.
    /// </summary>
    public void Advance(long certainNs)
    {
        long reachedNs = Math.Max(ScoredToNs, certainNs - _slots.PacketNs + 1);
        long? scoredStartNs = null;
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
            else if (emission.Leak is null && slot.OverlapNs(emission.StartNs, emission.DeafUntilNs) > 0)
            {
                _sending.Add(emission.Source);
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
        if (emission.Leak is null)
        {
            _sending.Add(emission.Source);
        }

        double[] spectrum = emission.Spectrum ?? _evenSpectrum;
        for (int i = 0; i < footprint.Receivers.Length; i++)
        {
            double meanMw = footprint.PowersMw[i] * shareOfSlot;
            Span<double> powersMw = PowersAt(footprint.Receivers[i]);
            for (int subChannel = 0; subChannel < powersMw.Length; subChannel++)
            {
                powersMw[subChannel] += meanMw * spectrum[subChannel];
            }
        }
    }

    private void Receive(Footprint footprint, Interval slot)
    {
        Emission packet = footprint.Emission;
        double dataSinr = Units.FromDb(packet.Sent.DataSinrDb);
        decoder.Begin(footprint);
        for (int i = 0; i < footprint.Receivers.Length; i++)
        {
            int receiver = footprint.Receivers[i];
            double wantedMw = footprint.PowersMw[i];
            if (wantedMw == 0 || _sending.Contains(receiver)
                || links.Plan.Faults.IsOut(receiver, links.Band, slot.FromNs, slot.UntilNs))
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
                decoder.Receive(footprint, i, sinr, _headerSinr, dataSinr);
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
