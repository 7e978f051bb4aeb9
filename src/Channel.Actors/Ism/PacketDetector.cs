using System.Runtime.InteropServices;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>
/// Interrupt detection without samples. At packet fidelity each peak of a signal is a chance to detect it, as likely as
/// the real detector showed. At collision fidelity it is detected exactly when its SNR reaches the threshold.
/// </summary>
internal sealed class PacketDetector(Links links, Airspace air, Antennas antennas, DetectorSettings settings)
{
    // Another interrupt's side lobes at a typical lag, as a share of its power: about 2/N, from Proposition 1.
    private readonly double _leakage = 2.0 / settings.N;

    private readonly double _thresholdSinr = ReceiverCurves.ThresholdSinr(settings);
    private readonly InterruptSignal _signal = InterruptSignal.Of(settings.N, settings.Q);
    private readonly DetectorModel _model = new(settings, ReceiverCurves.BuiltIn.Detectors);
    private readonly PeakFinder _peakFinder = new(settings);
    private readonly Coherence _coherence = new(settings, 2 * links.Plan.Scenario.Radio.PhaseNoiseHz);
    private readonly IsmNoise _noise = new(links.Plan.Scenario);
    private readonly RadioPath[] _radioPaths = new RadioPath[LinkModel.MaxPaths];
    private readonly InterruptArrival[] _paths = new InterruptArrival[LinkModel.MaxPaths];
    private readonly List<double> _peakCoherence = [];

    // What the current receiver hears. The candidates are the interrupts that it may detect in the current cell.
    private readonly List<Arrival> _arrivals = [];
    private readonly List<Candidate> _candidates = [];
    private readonly List<Candidate> _untried = [];
    private List<Interval> _blanks = [];
    private int _receiver;
    private double _noisePower;

    /// <summary>A signal is never detected if only this share of it is heard.</summary>
    public double LeastHeardShare { get; } =
        settings.Kind == DetectorKind.Robust ? RobustDetector.Threshold(settings) : 0;

    // The curves are at zero 12 dB under the threshold.
    private double LeastSnr => _thresholdSinr / 16;

    /// <summary>Where an interrupt ends at the receivers that might detect it. Null for a jammer.</summary>
    public SampleSpan? PossibleEnds(Emission emission)
    {
        if (emission.Kind == TransmissionKind.Jamming)
        {
            return null;
        }

        long flightNs = (long)(links.RangeM(emission, LeastSnr * links.NoiseMw) * (1e9 / Units.LightSpeedMps));
        long endNs = emission.PlannedEndNs;
        return new SampleSpan(IsmChannel.SampleAt(endNs), IsmChannel.SampleAt(endNs + flightNs) + 1);
    }

    /// <summary>Turns to a receiver, and to the interrupts that end within a cell and lie within a time.</summary>
    public void Listen(int receiver, Interval signals, SampleSpan cell)
    {
        _receiver = receiver;
        _candidates.Clear();
        links.Collect(air, receiver, signals.FromNs, signals.UntilNs, antennas.LeastSnr, _arrivals);
        ReadOnlySpan<Arrival> arrivals = CollectionsMarshal.AsSpan(_arrivals);
        double leastSnr = LeastSnr;
        for (int i = 0; i < arrivals.Length; i++)
        {
            if (arrivals[i].Snr >= leastSnr && arrivals[i].Emission.Kind != TransmissionKind.Jamming)
            {
                long end = IsmChannel.EndOf(arrivals[i]);
                if (cell.Overlaps(end, end + 1))
                {
                    _candidates.Add(new Candidate(end, i, arrivals[i].Emission.Interrupt));
                }
            }
        }

        if (_candidates.Count > 0)
        {
            _blanks = links.Blanks(receiver, _arrivals);
            _noisePower = 1 + antennas.WifiPower(receiver, IsmChannel.TimeOf(cell.First));
        }
    }

    /// <summary>The first arrival, of those that end in a range, that is detected as a kind of interrupt.</summary>
    public Arrival? First(InterruptKind kind, SampleSpan within) => Search(kind, within, direction: 1);

    /// <summary>The last such arrival.</summary>
    public Arrival? Last(InterruptKind kind, SampleSpan within) => Search(kind, within, direction: -1);

    private static long UnblankedNs(List<Interval> blanks, long fromNs, long untilNs)
    {
        long leftNs = untilNs - fromNs;
        foreach (Interval blank in blanks)
        {
            leftNs -= blank.OverlapNs(fromNs, untilNs);
        }

        return leftNs;
    }

    // One of the first few is nearly always detected, so picking them out is cheaper than sorting all.
    private static Candidate TakeNext(List<Candidate> untried, int direction)
    {
        ReadOnlySpan<Candidate> all = CollectionsMarshal.AsSpan(untried);
        int next = 0;
        for (int i = 1; i < all.Length; i++)
        {
            if (direction * all[i].End < direction * all[next].End)
            {
                next = i;
            }
        }

        Candidate taken = all[next];
        untried[next] = all[^1];
        untried.RemoveAt(all.Length - 1);
        return taken;
    }

    private Arrival? Search(InterruptKind kind, SampleSpan within, int direction)
    {
        // The paper's fixed threshold also fires on the other code.
        bool confuses = settings.Kind == DetectorKind.Paper && links.Plan.Scenario.Fidelity != Fidelity.Collision;
        _untried.Clear();
        foreach (Candidate candidate in CollectionsMarshal.AsSpan(_candidates))
        {
            if ((candidate.Kind == kind || confuses) && candidate.End >= within.First && candidate.End < within.End)
            {
                _untried.Add(candidate);
            }
        }

        while (_untried.Count > 0)
        {
            Arrival wanted = _arrivals[TakeNext(_untried, direction).Arrival];
            if (Detects(wanted, kind))
            {
                return wanted;
            }
        }

        return null;
    }

    private bool Detects(Arrival wanted, InterruptKind tested)
    {
        Emission emission = wanted.Emission;
        double windowNs = emission.PlannedEndNs - emission.StartNs;
        double heard = UnblankedNs(_blanks, wanted.StartNs, wanted.EndNs) / windowNs;
        if (heard <= LeastHeardShare)
        {
            return false;
        }

        if (links.Plan.Scenario.Fidelity == Fidelity.Collision)
        {
            return wanted.Snr * heard >= _thresholdSinr
                && wanted.Snr * heard >= _thresholdSinr * (1 + Interference(wanted, ofInterrupts: 0, ofJammers: 1));
        }

        var hearing = new InterruptHearing(
            Noise: _noisePower * (1 + _noise.ConverterShare),
            ExpectedNoise: _noisePower,
            LiveShare: UnblankedNs(_blanks, wanted.StartNs, emission.PlannedEndNs + wanted.DelayNs) / windowNs,
            HeardShare: heard,
            SlideLags: Math.Abs(links.ClockError(emission, _receiver)) * _signal.Samples);
        return Draw(wanted, tested, hearing);
    }

    private bool Draw(Arrival wanted, InterruptKind tested, InterruptHearing hearing)
    {
        InterruptKind sent = wanted.Emission.Interrupt;
        var random = new RandomStream(RandomStream.Derive(links.KeyOf(wanted.Emission, Purpose.Reception), _receiver));
        double draw = random.NextDouble();
        ReadOnlySpan<Peak> peaks = FindPeaks(wanted.Emission, _receiver, hearing.ExpectedNoise, ref random);
        if (settings.Kind == DetectorKind.Paper)
        {
            // A fixed threshold is not raised by interference.
            return (sent == tested ? draw : random.NextDouble()) < PaperChance(peaks, sent, tested, hearing);
        }

        // Summing the interference is the dear part, and cannot rescue a signal that is missed without it.
        if (draw >= RobustChance(peaks, hearing))
        {
            return false;
        }

        double converter = _noise.ConverterShare;
        double interference = Interference(wanted, ofInterrupts: _leakage + converter, ofJammers: 1 + converter);
        return interference == 0 || draw < RobustChance(peaks, hearing with { Noise = hearing.Noise + interference });
    }

    private double Interference(Arrival wanted, double ofInterrupts, double ofJammers)
    {
        var window = new Interval(wanted.StartNs, wanted.EndNs);
        double sum = 0;
        foreach (ref readonly Arrival other in CollectionsMarshal.AsSpan(_arrivals))
        {
            if (other.Emission != wanted.Emission)
            {
                double weight = other.Emission.Kind == TransmissionKind.Jamming ? ofJammers : ofInterrupts;
                sum += weight * other.Snr * window.OverlapNs(other.StartNs, other.EndNs);
            }
        }

        return sum / (window.UntilNs - window.FromNs);
    }

    // Also sets the coherence of each.
    private ReadOnlySpan<Peak> FindPeaks(Emission emission, int receiver, double noisePower, ref RandomStream random)
    {
        int count = links.Paths(emission, receiver, _radioPaths);
        for (int i = 0; i < count; i++)
        {
            RadioPath path = _radioPaths[i];
            double startSample = (emission.StartNs + path.DelayNs) * Timing.IsmSamplesPerNs;
            _paths[i] = new InterruptArrival(
                emission.Interrupt, startSample, path.Gain, path.OffsetHz, path.ClockError);
        }

        List<Peak> peaks = _peakFinder.Find(_paths.AsSpan(0, count), _noise.AtHalfLag(noisePower));
        _coherence.DrawPhaseNoise(_paths[0].OffsetHz, ref random);
        _peakCoherence.Clear();
        foreach (Peak peak in peaks)
        {
            _peakCoherence.Add(_coherence.At(peak.OffsetHz));
        }

        return CollectionsMarshal.AsSpan(peaks);
    }

    private double RobustChance(ReadOnlySpan<Peak> peaks, in InterruptHearing hearing)
    {
        double missed = 1;
        for (int i = 0; i < peaks.Length && missed > 0; i++)
        {
            missed *= 1 - _model.Chance(peaks[i].Snr, _peakCoherence[i], hearing);
        }

        return 1 - missed;
    }

    private double PaperChance(
        ReadOnlySpan<Peak> peaks, InterruptKind sent, InterruptKind tested, in InterruptHearing hearing)
    {
        // A side lobe's window is shifted, by half its length on average, out of a blank and into noise.
        InterruptHearing shifted = hearing with { LiveShare = Math.Max(0.5, hearing.LiveShare) };
        double missed = 1;
        for (int i = 0; i < peaks.Length && missed > 0; i++)
        {
            missed *= sent == tested ? 1 - ChanceOfTwoLags(peaks[i], _peakCoherence[i], hearing) : 1;
            double turnsPerBlock = peaks[i].OffsetHz * settings.N / InterruptSignal.SampleRateHz;
            foreach (double share in CodeSideLobes.Of(_signal, sent, tested, turnsPerBlock))
            {
                // Side lobes are sums with random signs, so they shrink only as the root of the share heard, until
                // the few blocks that are left match in full.
                double chance = ChanceOfTwoLags(peaks[i], Math.Min(1, share / hearing.HeardShare), shifted);
                missed *= 1 - chance;
                if (chance == 0 || missed == 0)
                {
                    break;
                }
            }
        }

        return 1 - missed;
    }

    private double ChanceOfTwoLags(Peak peak, double share, in InterruptHearing hearing)
    {
        double atPeak = _model.Chance(peak.Snr, share, hearing);
        if (atPeak is 0 or 1)
        {
            return atPeak;
        }

        double beside = _model.Chance(peak.NeighbourSnr, share, hearing);
        double independence = _noise.NeighbourIndependence(hearing.ExpectedNoise);
        return Math.Min(1, atPeak + (beside * Math.Min(1, (1 - atPeak) * independence)));
    }

    /// <summary>An arrival, by its place in the list, with the sample at which it ends.</summary>
    private readonly record struct Candidate(long End, int Arrival, InterruptKind Kind);
}
