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
internal sealed class PacketDetector(Links links, DetectorSettings settings)
{
    // Another interrupt's side lobes at a typical lag, as a share of its power: about 2/N, from Proposition 1.
    private readonly double _leakage = 2.0 / settings.N;

    private readonly double _thresholdSinr = ReceiverCurves.ThresholdSinr(settings);
    private readonly double _leastHeard = settings.Kind == DetectorKind.Robust ? RobustDetector.Threshold(settings) : 0;
    private readonly InterruptSignal _signal = InterruptSignal.Of(settings.N, settings.Q);
    private readonly DetectorModel _model = new(settings, ReceiverCurves.BuiltIn.Detectors);
    private readonly PeakFinder _peakFinder = new(settings);
    private readonly Coherence _coherence = new(settings, 2 * links.Plan.Scenario.Radio.PhaseNoiseHz);
    private readonly IsmNoise _noise = new(links.Plan.Scenario);
    private readonly RadioPath[] _radioPaths = new RadioPath[LinkModel.MaxPaths];
    private readonly InterruptArrival[] _paths = new InterruptArrival[LinkModel.MaxPaths];
    private readonly List<double> _peakCoherence = [];
    private readonly List<(long, InterruptKind)> _found = [];

    /// <summary>The windows, ending within a range, in which a receiver detects something.</summary>
    public List<(long End, InterruptKind Kind)> Detect(int receiver, List<Arrival> arrivals, SampleSpan within, double noisePower)
    {
        _found.Clear();
        List<Interval> blanks = links.Blanks(receiver, arrivals);
        foreach (Arrival wanted in arrivals)
        {
            Emission emission = wanted.Emission;
            long end = IsmChannel.SampleAt(emission.Sent.EndNs + wanted.DelayNs);

            // The curves are at zero 12 dB under the threshold.
            if (emission.Kind == TransmissionKind.Jamming || wanted.Snr < _thresholdSinr / 16 || !within.Overlaps(end, end + 1))
            {
                continue;
            }

            double windowNs = emission.Sent.EndNs - emission.StartNs;
            double heard = UnblankedNs(blanks, wanted.StartNs, wanted.EndNs) / windowNs;
            if (heard <= _leastHeard)
            {
                continue;
            }

            if (links.Plan.Scenario.Fidelity == Fidelity.Collision)
            {
                bool reached = wanted.Snr * heard >= _thresholdSinr * (1 + Interference(wanted, arrivals, 0));
                AddIf(reached, end, emission.Interrupt);
                continue;
            }

            var hearing = new InterruptHearing(
                Noise: noisePower * (1 + _noise.ConverterShare),
                ExpectedNoise: noisePower,
                LiveShare: UnblankedNs(blanks, wanted.StartNs, emission.Sent.EndNs + wanted.DelayNs) / windowNs,
                HeardShare: heard,
                SlideLags: Math.Abs(links.ClockError(emission, receiver)) * _signal.Samples);
            Decide(receiver, wanted, arrivals, hearing, end);
        }

        return _found;
    }

    private static long UnblankedNs(List<Interval> blanks, long fromNs, long untilNs)
    {
        long leftNs = untilNs - fromNs;
        foreach (Interval blank in blanks)
        {
            leftNs -= blank.OverlapNs(fromNs, untilNs);
        }

        return leftNs;
    }

    private static double Interference(Arrival wanted, List<Arrival> arrivals, double leakage, double ofJammers = 1)
    {
        double sum = 0;
        foreach (Arrival other in arrivals)
        {
            if (other.Emission != wanted.Emission)
            {
                double weight = other.Emission.Kind == TransmissionKind.Jamming ? ofJammers : leakage;
                sum += weight * other.Snr * other.OverlapNs(wanted.StartNs, wanted.EndNs);
            }
        }

        return sum / (wanted.EndNs - wanted.StartNs);
    }

    private void AddIf(bool detected, long end, InterruptKind kind)
    {
        if (detected)
        {
            _found.Add((end, kind));
        }
    }

    private void Decide(int receiver, Arrival wanted, List<Arrival> arrivals, InterruptHearing hearing, long end)
    {
        InterruptKind kind = wanted.Emission.Interrupt;
        var random = new RandomStream(RandomStream.Derive(links.KeyOf(wanted.Emission, Purpose.Reception), receiver));
        double draw = random.NextDouble();
        ReadOnlySpan<Peak> peaks = FindPeaks(wanted.Emission, receiver, hearing.ExpectedNoise, ref random);
        if (settings.Kind == DetectorKind.Paper)
        {
            // A fixed threshold is not raised by interference, and also fires on the other code.
            InterruptKind other = kind == InterruptKind.Pis ? InterruptKind.Sis : InterruptKind.Pis;
            AddIf(draw < PaperChance(peaks, kind, kind, hearing), end, kind);
            AddIf(random.NextDouble() < PaperChance(peaks, kind, other, hearing), end, other);
            return;
        }

        // Summing the interference is the dear part, and cannot rescue a signal that is missed without it.
        if (draw < RobustChance(peaks, hearing))
        {
            double converter = _noise.ConverterShare;
            double interference = Interference(wanted, arrivals, _leakage + converter, ofJammers: 1 + converter);
            InterruptHearing crowded = hearing with { Noise = hearing.Noise + interference };
            AddIf(interference == 0 || draw < RobustChance(peaks, crowded), end, kind);
        }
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
}
