using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Emulation.Core;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>
/// Packet-level reception of 802.11p frames, and the channel busy time. A free receiver locks onto a frame from
/// −85 dBm and 4 dB SINR, stays with it to its end, and receives it if the SINR never fell below 4 dB. Nothing reacts
/// to the outcome, so this runs behind the present, on emissions whose ends are certain.
/// </summary>
internal sealed class FrameScorer
{
    public static readonly double DecodeSinr = Units.FromDb(4);
    public static readonly double LockMw = Units.FromDb(-85);

    // Until a preamble has been recognised, a stronger frame can still take the receiver.
    private const long PreambleDetectionNs = 4_000;
    private const double FrameBandwidthHz = 10e6;
    private const float BinnedToM = (float)(TrafficCounts.DistanceBins * TrafficCounts.BinWidthM);

    private readonly Links _links;
    private readonly Airspace _air;
    private readonly VehicleGrid _grid;
    private readonly TrafficCounts _counts;
    private readonly Action<Emission, int, double> _warningHeard;
    private readonly Station[] _stations;
    private readonly PriorityQueue<Footprint, (long, (long, int, int))> _onAir = new();
    private readonly Stack<Footprint> _pool = new();
    private readonly List<int> _near = [];
    private readonly double _noiseMw;
    private readonly double _leastMw;
    private readonly double _sensedMw;
    private int _frames;

    /// <summary><paramref name="warningHeard"/> gets each warning frame that a receiver stayed locked onto, with its worst SINR.</summary>
    public FrameScorer(Links links, Airspace air, VehicleGrid grid, TrafficCounts counts, Action<Emission, int, double> warningHeard)
    {
        (_links, _air, _grid, _counts, _warningHeard) = (links, air, grid, counts, warningHeard);
        _sensedMw = CarrierSense.FrameThresholdMw(links);
        _stations = new Station[links.Road.Count];
        _noiseMw = links.NoiseMw * FrameBandwidthHz / links.BandwidthHz;

        // Emissions 6 dB under the noise are left out, which keeps the cost linear in the length of the road.
        _leastMw = Math.Min(_noiseMw / 4, Math.Min(LockMw, _sensedMw));
    }

    /// <summary>Emissions that start before this have been taken in.</summary>
    public long ScoredToNs { get; private set; }

    /// <summary>Goes as far as it can, given that nothing before <paramref name="certainNs"/> will change.</summary>
    public void Advance(long certainNs, bool last)
    {
        long reachedNs = certainNs;
        foreach (Emission emission in _air.Starting(ScoredToNs, certainNs))
        {
            if (!last && emission.EndNs > certainNs)
            {
                reachedNs = emission.StartNs;
                break;
            }
        }

        foreach (Emission emission in _air.Starting(ScoredToNs, reachedNs))
        {
            EndUpTo(emission.StartNs);
            Start(emission);
        }

        EndUpTo(reachedNs);
        ScoredToNs = Math.Max(ScoredToNs, reachedNs);
    }

    private void EndUpTo(long timeNs)
    {
        while (_onAir.TryPeek(out Footprint? footprint, out (long EndNs, (long, int, int)) due) && due.EndNs <= timeNs)
        {
            End(_onAir.Dequeue());
            _pool.Push(footprint);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Footprint Measure(Emission emission)
    {
        double rangeM = _links.RangeM(emission, _leastMw);
        _grid.Near(emission.From.Pose.XM, emission.From.Pose.YM, Math.Max(rangeM, BinnedToM), emission.StartNs, _near);
        Footprint footprint = _pool.Count > 0 ? _pool.Pop() : new();
        footprint.Reset(emission, ++_frames, _near);
        _links.Model.PowerGains(emission.From, footprint.Receivers, emission.StartNs, _links.CarrierHz, footprint.PowersMw);
        _links.Model.DistancesM(emission.From, footprint.Receivers, emission.StartNs, footprint.DistancesM);
        Span<float> powersMw = footprint.PowersMw, distancesM = footprint.DistancesM;
        bool faults = _links.Plan.Faults.All.Count > 0;
        (float sentMw, float leastMw, float reachM) = ((float)emission.PowerMw, (float)_leastMw, (float)rangeM);
        for (int i = 0; i < powersMw.Length; i++)
        {
            float powerMw = powersMw[i] * sentMw * (faults ? (float)_links.LinkShare(emission, footprint.Receivers[i]) : 1);
            powersMw[i] = powerMw >= leastMw && distancesM[i] <= reachM ? powerMw : 0;
        }

        return footprint;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(Emission emission)
    {
        Footprint footprint = Measure(emission);
        _onAir.Enqueue(footprint, (emission.EndNs, emission.Order));
        (long startNs, long endNs) = (emission.StartNs, Math.Min(emission.EndNs, _links.Plan.DurationNs));
        (double lockMw, double decodeSinr, double noiseMw) = (emission.IsFrame ? LockMw : double.MaxValue, DecodeSinr, _noiseMw);
        double busyMw = emission.IsFrame ? _sensedMw : CarrierSense.EnergyThresholdMw;
        ReadOnlySpan<int> receivers = footprint.Receivers;
        Span<float> powersMw = footprint.PowersMw;
        long busyNs = 0;
        for (int i = 0; i < receivers.Length; i++)
        {
            ref Station station = ref _stations[receivers[i]];
            bool own = receivers[i] == emission.Source;
            if (own)
            {
                (powersMw[i], station.Locked, station.SendingUntilNs) = (0, 0, emission.EndNs);
            }

            double powerMw = powersMw[i];
            station.TotalMw += powerMw;
            station.PeakMw = station.TotalMw > station.PeakMw ? station.TotalMw : station.PeakMw;
            if (powerMw >= busyMw || own)
            {
                busyNs += Math.Max(0, endNs - Math.Max(startNs, station.BusyUntilNs));
                station.BusyUntilNs = Math.Max(station.BusyUntilNs, endNs);
            }

            if (station.Locked != 0 && startNs - station.LockedAtNs < PreambleDetectionNs
                && station.LockedMw < decodeSinr * (noiseMw + station.TotalMw - station.LockedMw))
            {
                station.Locked = 0;
            }

            if (powerMw >= lockMw && station.Locked == 0 && station.SendingUntilNs <= startNs && powerMw >= decodeSinr * (noiseMw + station.TotalMw - powerMw))
            {
                (station.Locked, station.LockedAtNs, station.LockedMw, station.PeakMw) = (footprint.Number, startNs, powerMw, station.TotalMw);
            }
        }

        _counts[Counter.ControlBusyNs] += _links.Band == Band.Control ? busyNs : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void End(Footprint footprint)
    {
        Emission emission = footprint.Emission!;
        bool binned = emission.Kind is TransmissionKind.Ordinary or TransmissionKind.Heartbeat, faults = _links.Plan.Faults.All.Count > 0;
        Span<long> due = _counts.FramesDue(_links.Band), received = _counts.FramesReceived(_links.Band);
        ReadOnlySpan<int> receivers = footprint.Receivers;
        Span<float> powersMw = footprint.PowersMw, distancesM = footprint.DistancesM;
        double decodeSinr = DecodeSinr;
        for (int i = 0; i < receivers.Length; i++)
        {
            ref Station station = ref _stations[receivers[i]];
            station.TotalMw -= powersMw[i];
            double sinr = 0;
            if (station.Locked == footprint.Number)
            {
                station.Locked = 0;
                bool whole = !emission.WasCut && !(faults && _links.Plan.Faults.IsOut(receivers[i], _links.Band, emission.StartNs, emission.EndNs));
                sinr = whole ? station.LockedMw / (_noiseMw + Math.Max(0, station.PeakMw - station.LockedMw)) : 0;
                if (whole && emission.Kind == TransmissionKind.Warning)
                {
                    _warningHeard(emission, receivers[i], sinr);
                }
            }

            if (binned && distancesM[i] < BinnedToM && receivers[i] != emission.Source)
            {
                int bin = (int)(distancesM[i] * (1 / TrafficCounts.BinWidthM));
                due[bin]++;
                received[bin] += sinr >= decodeSinr ? 1 : 0;
            }
        }
    }

    private struct Station
    {
        public double TotalMw;

        /// <summary>The greatest total since the lock began.</summary>
        public double PeakMw;

        public double LockedMw;
        public long LockedAtNs;
        public long SendingUntilNs;
        public long BusyUntilNs;

        /// <summary>The number of the frame being received, or 0.</summary>
        public int Locked;
    }

    /// <summary>Whom an emission reaches, and how strongly.</summary>
    private sealed class Footprint
    {
        private readonly List<int> _receivers = [];
        private float[] _values = [];

        public Emission? Emission { get; private set; }

        public int Number { get; private set; }

        public ReadOnlySpan<int> Receivers => CollectionsMarshal.AsSpan(_receivers);

        public Span<float> PowersMw => _values.AsSpan(0, _receivers.Count);

        public Span<float> DistancesM => _values.AsSpan(_receivers.Count, _receivers.Count);

        public void Reset(Emission emission, int number, List<int> receivers)
        {
            (Emission, Number) = (emission, number);
            _receivers.Clear();
            _receivers.AddRange(receivers);
            _values = _values.Length >= 2 * receivers.Count ? _values : new float[3 * receivers.Count];
        }
    }
}
