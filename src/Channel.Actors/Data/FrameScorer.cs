using System.Runtime.CompilerServices;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>
/// Packet-level reception of 802.11p frames, and the channel busy time. A free receiver locks onto a frame from
/// its sensitivity, stays with it to its end, and receives it if the SINR never fell below 4 dB. It takes starts
/// and ends in order of time, so it gives the same result in long batches as in short ones.
/// </summary>
internal sealed class FrameScorer
{
    public static readonly double DecodeSinr = Units.FromDb(4);

    // What the standard asks for at 6 Mb/s.
    private static readonly double StandardLockMw = Units.FromDb(-85);

    // Until a preamble has been recognised, a stronger frame can still take the receiver.
    private const long PreambleDetectionNs = 4_000;
    private const double FrameBandwidthHz = 10e6;

    private readonly Links _links;
    private readonly Airspace _air;
    private readonly VehicleGrid _grid;
    private readonly TrafficCounts _counts;
    private readonly PacketDecoder _decoder;
    private readonly bool _combines;
    private readonly Station[] _stations;
    private readonly PriorityQueue<(Footprint Footprint, int Number), (long EndNs, (long, int, int))> _onAir = new();
    private readonly Stack<Footprint> _pool = new();
    private readonly double _noiseMw;
    private readonly double _leastMw;
    private readonly double _sensedMw;
    private readonly double _lockMw;
    private readonly double _copyLockSinr;
    private readonly double _errorVectorShare;
    private readonly long _mattersFromNs;
    private int _frames;
    private int _framesOnAir;
    private bool _endsChanged;

    // The ends of all busy spells less their starts, all taken from time 0, and the number of spells that have not
    // ended.
    private long _busyEdgesNs;
    private long _busyStations;

    public FrameScorer(Links links, Airspace air, VehicleGrid grid, TrafficCounts counts, PacketDecoder decoder)
    {
        _links = links;
        _air = air;
        _grid = grid;
        _counts = counts;
        _decoder = decoder;
        _combines = links.Plan.UseOf(links.Band).Waveform is FrameWaveform { Combines: true };
        ScoredToNs = links.Plan.StartNs;
        _sensedMw = CarrierSense.FrameThresholdMw(links);
        _stations = new Station[links.Road.Count];
        _noiseMw = links.NoiseMw * FrameBandwidthHz / links.BandwidthHz;
        _lockMw = LockMw(links);
        _mattersFromNs = MattersFromNs(links);
        _errorVectorShare = links.Plan.Scenario.Radio.EvmShare();

        // A receiver that is better than the standard asks also locks onto copies that it cannot decode alone, down to
        // the SINR that its sensitivity has over noise. Without that, combining could never add range.
        double betterThanStandard = _lockMw / StandardLockMw;
        _copyLockSinr = Math.Min(DecodeSinr, Math.Max(_lockMw / _noiseMw, DecodeSinr * betterThanStandard));

        // Emissions 6 dB under the noise are left out.
        _leastMw = Math.Min(_noiseMw / 4, Math.Min(_lockMw, _sensedMw));
    }

    /// <summary>Emissions that start before this have been taken in.</summary>
    public long ScoredToNs { get; private set; }

    /// <summary>The least power of a frame that a receiver locks onto.</summary>
    public static double LockMw(Links links) => Units.FromDb(links.Plan.Scenario.Radio.SensitivityDbm);

    /// <summary>For how long a vehicle has sent or found the medium busy, up to <see cref="ScoredToNs"/>.</summary>
    public long BusyNs(int vehicle) =>
        _stations[vehicle].BusyEdgesNs + (_stations[vehicle].BusyCauses > 0 ? ScoredToNs : 0);

    /// <summary>Call when an emission has been cut.</summary>
    public void NoteCut(Emission emission) => _endsChanged |= emission.StartNs < ScoredToNs;

    /// <summary>Goes up to <paramref name="certainNs"/>, before which nothing will change.</summary>
    public void Advance(long certainNs)
    {
        if (_endsChanged)
        {
            _endsChanged = false;
            var onAir = _onAir.UnorderedItems.Select(item => item.Element).ToList();
            _onAir.Clear();
            onAir.ForEach(AwaitEnd);
        }

        ReadOnlySpan<Emission> starting = _air.Starting(ScoredToNs, certainNs);
        for (int i = 0; i < starting.Length; i++)
        {
            EndUpTo(starting[i].StartNs);
            if (MayMatter(starting[i..], certainNs))
            {
                Start(starting[i]);
            }
        }

        EndUpTo(certainNs);
        ScoredToNs = Math.Max(ScoredToNs, certainNs);
        if (_links.Band == Band.Control)
        {
            _counts[Counter.ControlBusyNs] = _busyEdgesNs + (_busyStations * Math.Max(0, ScoredToNs));
        }
    }

    // Whether the first of these emissions can touch a frame or the busy time. In a silence, most replicas cannot.
    private bool MayMatter(ReadOnlySpan<Emission> starting, long certainNs)
    {
        if (starting[0].Leak is { InFrames: 0 } || starting[0].PlannedEndNs < _mattersFromNs)
        {
            return false;
        }

        long endNs = starting[0].DeafUntilNs;
        if (_links.Band == Band.Control || _framesOnAir > 0 || endNs > certainNs)
        {
            return true;
        }

        foreach (Emission emission in starting)
        {
            if (emission.StartNs >= endNs || emission.IsFrame)
            {
                return emission.StartNs < endNs;
            }
        }

        return false;
    }

    // Nobody needs the receptions of a warm-up, unless they listen. Leaving out the early ones is an
    // approximation: a lock can outlive its frame, but only through a chain of ever stronger ones.
    private static long MattersFromNs(Links links)
    {
        const int Frames = 8;
        Scenario scenario = links.Plan.Scenario;
        BandUse use = links.Plan.UseOf(links.Band);
        bool isMeasured = links.Band == Band.Control && scenario.ControlsCongestion();
        if (use.IsListenedTo || isMeasured || use.Waveform is not (null or ModemWaveform))
        {
            return -Units.Never;
        }

        return -Frames * Timing.FrameNs(Math.Max(scenario.Background.Bytes, scenario.Heartbeats.Bytes));
    }

    private void AwaitEnd((Footprint Footprint, int Number) frame) =>
        _onAir.Enqueue(frame, (frame.Footprint.Emission.EndNs, frame.Footprint.Emission.Order));

    private void EndUpTo(long timeNs)
    {
        while (_onAir.TryPeek(out (Footprint Footprint, int Number) frame, out var due) && due.EndNs <= timeNs)
        {
            _onAir.Dequeue();
            End(frame.Footprint, frame.Number);
            _pool.Push(frame.Footprint);
        }
    }

    private double BusyMw(Emission emission) =>
        Math.Min(CarrierSense.EnergyThresholdMw, emission.IsFrame ? _sensedMw : double.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(Emission emission)
    {
        Footprint footprint = _pool.Count > 0 ? _pool.Pop() : new();
        footprint.Measure(emission, _links, _grid, _leastMw, emission.Leak?.InFrames ?? 1);
        int number = ++_frames;
        _framesOnAir += emission.IsFrame ? 1 : 0;
        AwaitEnd((footprint, number));

        long startNs = emission.StartNs;
        long sinceStartNs = startNs - _links.Plan.StartNs;
        double lockMw = emission.IsFrame ? _lockMw : double.MaxValue;
        double busyMw = BusyMw(emission);
        double decodeSinr = DecodeSinr;
        bool isCopy = _combines && (emission.Kind == TransmissionKind.Warning || emission.Sent.Heartbeat > 0);
        double lockSinr = isCopy ? _copyLockSinr : decodeSinr;
        double noiseMw = _noiseMw;
        ReadOnlySpan<int> receivers = footprint.Receivers;
        Span<float> powersMw = footprint.PowersMw;
        int blanked = emission.Leak is null ? emission.Source : -1;
        long turnedBusy = 0;
        for (int i = 0; i < receivers.Length; i++)
        {
            ref Station station = ref _stations[receivers[i]];
            bool own = receivers[i] == blanked;
            if (own)
            {
                powersMw[i] = 0;
                station.Locked = 0;
                station.Sending++;
            }

            double powerMw = powersMw[i];
            station.TotalMw += powerMw;
            station.PeakMw = station.TotalMw > station.PeakMw ? station.TotalMw : station.PeakMw;
            if (powerMw >= busyMw || own)
            {
                long turns = station.BusyCauses++ == 0 ? 1 : 0;
                turnedBusy += turns;
                station.BusyEdgesNs -= turns * startNs;
            }

            if (station.Locked != 0 && startNs - station.LockedAtNs < PreambleDetectionNs
                && station.LockedMw < station.LockSinr * (noiseMw + station.TotalMw - station.LockedMw))
            {
                station.Locked = 0;
            }

            if (powerMw < lockMw || station.Sending > 0 || station.DeafUntilNs > sinceStartNs)
            {
                continue;
            }

            // Otherwise a better sensitivity would let distant frames block near ones.
            double othersMw = noiseMw + station.TotalMw - powerMw;
            bool isDecodable = powerMw >= decodeSinr * othersMw;
            bool isFree = station.Locked == 0 || (station.LockIsWeak && isDecodable);
            if (isFree && powerMw >= lockSinr * othersMw)
            {
                station.LockSinr = lockSinr;
                station.LockIsWeak = !isDecodable || powerMw < StandardLockMw;
                station.Locked = number;
                station.LockedAtNs = startNs;
                station.LockedMw = powerMw;
                station.PeakMw = station.TotalMw;
            }
        }

        _busyStations += turnedBusy;
        _busyEdgesNs -= turnedBusy * Math.Max(0, startNs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void End(Footprint footprint, int number)
    {
        Emission emission = footprint.Emission;
        _framesOnAir -= emission.IsFrame ? 1 : 0;
        bool isTraffic = emission.Kind is TransmissionKind.Ordinary or TransmissionKind.Heartbeat;
        bool binned = isTraffic && emission.Sent.Heartbeat == 0 && emission.StartNs >= 0;
        bool passedOn = emission.IsFrame && _decoder.Matters(emission);
        if (passedOn)
        {
            _decoder.Begin(footprint);
        }

        bool faults = _links.Plan.Faults.All.Count > 0;
        Span<long> due = _counts.FramesDue(_links.Band);
        Span<long> received = _counts.FramesReceived(_links.Band);
        ReadOnlySpan<int> receivers = footprint.Receivers;
        Span<float> powersMw = footprint.PowersMw;
        Span<float> distancesM = footprint.DistancesM;
        double busyMw = BusyMw(emission);
        double decodeSinr = DecodeSinr;
        int blanked = emission.Leak is null ? emission.Source : -1;
        long turnedIdle = 0;
        for (int i = 0; i < receivers.Length; i++)
        {
            ref Station station = ref _stations[receivers[i]];
            bool own = receivers[i] == blanked;
            if (own)
            {
                station.Sending--;
                station.DeafUntilNs = emission.DeafUntilNs - _links.Plan.StartNs;
            }

            station.TotalMw -= powersMw[i];
            if (powersMw[i] >= busyMw || own)
            {
                long turns = --station.BusyCauses == 0 ? 1 : 0;
                turnedIdle += turns;
                station.BusyEdgesNs += turns * emission.EndNs;
            }

            double sinr = 0;
            if (station.Locked == number)
            {
                station.Locked = 0;
                bool whole = !emission.WasCut
                    && !(faults && _links.Plan.Faults.IsOut(receivers[i], _links.Band, emission.StartNs, emission.EndNs));
                double othersMw = Math.Max(0, station.PeakMw - station.LockedMw);
                sinr = whole ? station.LockedMw / (_noiseMw + othersMw + (_errorVectorShare * station.LockedMw)) : 0;
                if (whole && passedOn && (_combines || sinr >= decodeSinr))
                {
                    _decoder.Receive(footprint, i, sinr, decodeSinr, decodeSinr);
                }
            }

            if (binned && distancesM[i] < Footprint.BinnedToM && !own)
            {
                int bin = Footprint.BinOf(distancesM[i]);
                due[bin]++;
                received[bin] += sinr >= decodeSinr ? 1 : 0;
            }
        }

        _busyStations -= turnedIdle;
        _busyEdgesNs += turnedIdle * Math.Max(0, emission.EndNs);
    }

    private struct Station
    {
        public double TotalMw;

        /// <summary>The greatest total since the lock began.</summary>
        public double PeakMw;

        public double LockedMw;
        public long LockedAtNs;

        /// <summary>The ends of its busy spells less their starts.</summary>
        public long BusyEdgesNs;

        /// <summary>When it has turned around after its last transmission, counted from the trial's start.</summary>
        public long DeafUntilNs;

        /// <summary>What the frame must keep until its preamble has been recognised.</summary>
        public double LockSinr;

        /// <summary>Whether a receiver of the standard's sensitivity would have stayed free.</summary>
        public bool LockIsWeak;

        /// <summary>The number of the frame being received, or 0.</summary>
        public int Locked;

        /// <summary>How many of its own transmissions are on the air.</summary>
        public int Sending;

        /// <summary>How many emissions make the medium busy here.</summary>
        public int BusyCauses;
    }
}
