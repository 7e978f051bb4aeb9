using System.Runtime.CompilerServices;
using Emulation.Core;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>
/// Packet-level reception of a <see cref="SlotWaveform"/>. A packet's power spreads evenly over its sub-channels, and
/// it must beat the noise and the mean interference in those alone. Propagation delay is left out, as a guard symbol
/// would absorb it.
/// </summary>
internal sealed class SlotScorer(
    Links links, Airspace air, VehicleGrid grid, PacketDecoder decoder, Hearings hearings, SlotRecorder? recorder)
{
    private readonly SlotWaveform _slots = links.Slots!;
    private readonly int _subChannels = links.Slots!.SubChannels;
    private readonly double _noiseMw = links.NoiseMw / links.Slots!.SubChannels;
    private readonly double _errorVectorShare = links.Plan.Scenario.Radio.EvmShare();
    private readonly double _headerSinr = Units.FromDb(links.Slots!.HeaderSinrDb);
    private readonly double _busyMw = CarrierSense.FrameThresholdMw(links);
    private readonly double[] _evenSpectrum =
        [.. Enumerable.Repeat(1.0 / links.Slots!.SubChannels, links.Slots!.SubChannels)];

    // For the slot under way: each vehicle's mean power on each sub-channel and its role, and those that have a role.
    private readonly double[] _powersMw = new double[links.Road.Count * links.Slots!.SubChannels];
    private readonly Role[] _roles = new Role[links.Road.Count];
    private readonly List<int> _reached = [];
    private readonly List<Footprint> _footprints = [];
    private int _onAir;
    private long _busyCountedToNs;

    private enum Role : byte
    {
        None,

        /// <summary>Some power reaches it.</summary>
        Reached,

        /// <summary>It listens to a packet that begins with the slot.</summary>
        Measuring,
        Sending,

        /// <summary>A fault keeps it from hearing, or it has yet to turn around.</summary>
        Out,
    }

    /// <summary>Packets that start before this have been scored.</summary>
    public long ScoredToNs { get; private set; } = links.Plan.StartNs;

    /// <summary>
    /// The time for which vehicles sent or found sub-channels busy. A sub-channel counts by its share of the band.
    /// </summary>
    public long BusyNs { get; private set; }

    /// <summary>When the first packet that has yet to be scored ends.</summary>
    public long NextEndNs()
    {
        foreach (Emission emission in air.Starting(ScoredToNs, Units.Never))
        {
            if (emission.IsSlot)
            {
                return emission.StartNs + _slots.PacketNs;
            }
        }

        return Units.Never;
    }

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
        }

        MarkOutages(slot);
        MarkTurningAround(slot);
        for (int i = 0; i < _onAir; i++)
        {
            Emission emission = _footprints[i].Emission;
            if (emission.IsSlot && emission.StartNs == slot.FromNs)
            {
                Receive(_footprints[i]);
            }
        }

        MeasureAndClear(slot);
        recorder?.EndSlot(slot);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> PowersAt(int vehicle) => _powersMw.AsSpan(vehicle * _subChannels, _subChannels);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPower(Emission emission, double shareOfSlot)
    {
        if (_onAir == _footprints.Count)
        {
            _footprints.Add(new());
        }

        // Emissions 6 dB under one sub-channel's noise are left out.
        Footprint footprint = _footprints[_onAir++];
        footprint.Measure(emission, links, grid, _noiseMw / 4);

        double[] spectrum = emission.Spectrum ?? _evenSpectrum;
        int deafened = emission.Leak is null ? emission.Source : -1;
        ReadOnlySpan<int> receivers = footprint.Receivers;
        ReadOnlySpan<float> arrivingMw = footprint.PowersMw;
        for (int i = 0; i < receivers.Length; i++)
        {
            int receiver = receivers[i];
            if (_roles[receiver] == Role.None)
            {
                _roles[receiver] = Role.Reached;
                _reached.Add(receiver);
            }

            if (receiver == deafened)
            {
                _roles[receiver] = Role.Sending;
            }

            double meanMw = arrivingMw[i] * shareOfSlot;
            Span<double> powersMw = PowersAt(receiver);
            for (int subChannel = 0; subChannel < powersMw.Length; subChannel++)
            {
                powersMw[subChannel] += meanMw * spectrum[subChannel];
            }
        }
    }

    private void MarkTurningAround(Interval slot)
    {
        if (links.TurnaroundNs == 0)
        {
            return;
        }

        foreach (Emission emission in air.Around(slot.FromNs, slot.UntilNs))
        {
            bool isDeaf = emission.Source < _roles.Length && slot.OverlapNs(emission.EndNs, emission.DeafUntilNs) > 0;
            if (isDeaf && _roles[emission.Source] == Role.Reached)
            {
                _roles[emission.Source] = Role.Out;
            }
        }
    }

    private void MarkOutages(Interval slot)
    {
        FaultPlan faults = links.Plan.Faults;
        if (faults.All.Count == 0)
        {
            return;
        }

        foreach (int vehicle in _reached)
        {
            if (_roles[vehicle] == Role.Reached && faults.IsOut(vehicle, links.Band, slot.FromNs, slot.UntilNs))
            {
                _roles[vehicle] = Role.Out;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Receive(Footprint footprint)
    {
        Emission packet = footprint.Emission;
        decoder.Begin(footprint);
        recorder?.BeginPacket(packet.Sent);

        // A heartbeat of the warm-up counts nowhere, unless a part listens for it.
        bool isIgnored = packet.StartNs < 0 && packet.Kind != TransmissionKind.Warning && !hearings.Wants(packet);
        bool hasHeader = !packet.Sent.Header.IsEmpty;
        bool wasCut = packet.WasCut;
        double dataSinr = Units.FromDb(packet.Sent.DataSinrDb);
        SubChannels place = packet.Sent.SubChannels;
        ReadOnlySpan<int> receivers = footprint.Receivers;
        ReadOnlySpan<float> arrivingMw = footprint.PowersMw;
        for (int i = 0; i < receivers.Length; i++)
        {
            int receiver = receivers[i];
            double wantedMw = arrivingMw[i];
            if (wantedMw == 0 || _roles[receiver] is Role.Sending or Role.Out)
            {
                continue;
            }

            _roles[receiver] = Role.Measuring;
            double disturbanceMw = DisturbanceMw(place, receiver, wantedMw) + (_errorVectorShare * wantedMw);
            if (wasCut || wantedMw < _headerSinr * disturbanceMw)
            {
                continue;
            }

            if (hasHeader)
            {
                recorder?.AddHeader(receiver, arrivingMw[i]);
            }

            if (!isIgnored)
            {
                decoder.Receive(footprint, i, wantedMw / disturbanceMw, _headerSinr, dataSinr);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DisturbanceMw(SubChannels place, int receiver, double wantedMw)
    {
        double totalMw = 0;
        foreach (double powerMw in PowersAt(receiver).Slice(place.First, place.Count))
        {
            totalMw += powerMw;
        }

        return (place.Count * _noiseMw) + (totalMw > wantedMw ? totalMw - wantedMw : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureAndClear(Interval slot)
    {
        bool isListenedTo = hearings.WantsPower;
        long busySubChannels = 0;
        foreach (int vehicle in _reached)
        {
            Span<double> powersMw = PowersAt(vehicle);
            if (_roles[vehicle] == Role.Measuring)
            {
                recorder?.AddReading(vehicle, powersMw, _noiseMw);
                if (isListenedTo)
                {
                    Tell(vehicle, slot);
                }
            }

            bool sends = _roles[vehicle] == Role.Sending;
            foreach (ref double powerMw in powersMw)
            {
                busySubChannels += sends | (powerMw >= _busyMw) ? 1 : 0;
                powerMw = 0;
            }

            _roles[vehicle] = Role.None;
        }

        // Slots without a common grid may overlap, and no time counts twice.
        BusyNs += busySubChannels * (slot.OverlapNs(_busyCountedToNs, Units.Never) / _subChannels);
        _busyCountedToNs = Math.Max(_busyCountedToNs, slot.UntilNs);
        _reached.Clear();
        _onAir = 0;
    }

    private void Tell(int vehicle, Interval slot)
    {
        double[] powerDbm = [.. PowersAt(vehicle).ToArray().Select(powerMw => Units.ToDb(powerMw + _noiseMw))];
        hearings.AddReading(vehicle, new(slot.FromNs, powerDbm), slot.UntilNs);
    }
}
