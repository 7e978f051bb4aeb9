using System.Numerics;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>
/// Interrupt detection without samples. At packet fidelity each signal is detected with the probability that the real
/// detector showed at its SINR. At collision fidelity it is detected exactly when its SNR reaches the threshold.
/// </summary>
internal sealed class PacketDetector(Links links, DetectorSettings settings)
{
    // Another interrupt's side lobes at a typical lag, as a share of its power: about 2/N, from Proposition 1.
    private readonly double _leakage = 2.0 / settings.N;

    private readonly double _thresholdSinr = ReceiverCurves.ThresholdSinr(settings);
    private readonly double _leastHeard = settings.Kind == DetectorKind.Robust ? RobustDetector.Threshold(settings) : 0;

    // Only the paper's detector is fooled by these: with no offset, and typically once an offset has spoiled the peak.
    private readonly (double Aligned, double Offset) _crossCorrelation = settings.Kind == DetectorKind.Robust ? default
        : (CrossCorrelation(settings, 0), Enumerable.Range(1, 8).Average(i => CrossCorrelation(settings, i / 17.0)));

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

            long heardNs = wanted.EndNs - wanted.StartNs;
            foreach (Interval blank in blanks)
            {
                heardNs -= blank.OverlapNs(wanted.StartNs, wanted.EndNs);
            }

            double heard = (double)heardNs / (emission.Sent.EndNs - emission.StartNs);
            if (heard > _leastHeard)
            {
                Decide(receiver, wanted, arrivals, heard, noisePower, end, emission.Interrupt);
            }
        }

        return _found;
    }

    // The largest share of its power that one code shows in the other's correlator, at any shift and one offset.
    private static double CrossCorrelation(DetectorSettings settings, double turnsPerBlock)
    {
        InterruptSignal signal = InterruptSignal.Of(settings.N, settings.Q);
        ReadOnlySpan<float> pis = signal.Code(InterruptKind.Pis), sis = signal.Code(InterruptKind.Sis);
        Complex step = IqMath.FromTurns(turnsPerBlock);
        double largest = 0;
        for (int shift = 1 - signal.Q; shift < signal.Q; shift++)
        {
            Complex sum = 0;
            for (int q = Math.Max(0, -shift); q < Math.Min(signal.Q, signal.Q - shift); q++)
            {
                sum = (sum * step) + (pis[q] * sis[q + shift]);
            }

            largest = Math.Max(largest, sum.Norm());
        }

        return largest / (signal.Q * signal.Q);
    }

    private void Decide(int receiver, Arrival wanted, List<Arrival> arrivals, double heard, double noisePower, long end, InterruptKind kind)
    {
        Scenario scenario = links.Plan.Scenario;
        if (scenario.Fidelity == Fidelity.Collision)
        {
            if (wanted.Snr * heard >= _thresholdSinr * (1 + Interference(wanted, arrivals, 0)))
            {
                _found.Add((end, kind));
            }

            return;
        }

        var random = new RandomStream(RandomStream.Derive(links.KeyOf(wanted.Emission, Purpose.Reception), receiver));
        double draw = random.NextDouble(), coherent = Coherence(wanted.Emission, receiver);
        ReceiverCurves curves = ReceiverCurves.BuiltIn;
        if (settings.Kind == DetectorKind.Paper)
        {
            // A fixed threshold sees the other code through the cross-correlation, and is not raised by interference.
            double sinr = wanted.Snr * heard * heard / noisePower;
            Found(curves.Paper, sinr * Math.Max(coherent, _crossCorrelation.Offset), draw, kind);
            double cross = double.Lerp(_crossCorrelation.Offset, _crossCorrelation.Aligned, coherent);
            Found(curves.Paper, sinr * cross, random.NextDouble(), kind == InterruptKind.Pis ? InterruptKind.Sis : InterruptKind.Pis);
            return;
        }

        // What the robust score does not gather counts against it as noise does.
        Curve curve = scenario.Radio.OscillatorPpm > 0 ? curves.RobustOffset : curves.Robust;
        double gathered = wanted.Snr * heard * coherent, noise = noisePower + (wanted.Snr * (1 - (heard * coherent)) * settings.N);
        if (draw < curve.At(Units.ToDb(gathered / noise / _thresholdSinr)))
        {
            Found(curve, gathered / (noise + Interference(wanted, arrivals, _leakage)), draw, kind);
        }

        void Found(Curve by, double sinr, double uniform, InterruptKind declared)
        {
            if (uniform < by.At(Units.ToDb(sinr / _thresholdSinr)))
            {
                _found.Add((end, declared));
            }
        }
    }

    private static double Interference(Arrival wanted, List<Arrival> arrivals, double leakage)
    {
        double sum = 0;
        foreach (Arrival other in arrivals)
        {
            double weight = other.Emission.Kind == TransmissionKind.Jamming ? 1 : other.Emission == wanted.Emission ? 0 : leakage;
            sum += weight * other.Snr * other.OverlapNs(wanted.StartNs, wanted.EndNs);
        }

        return sum / (wanted.EndNs - wanted.StartNs);
    }

    // The share of the correlation's power left by the offset beyond the range searched, and by phase noise.
    private double Coherence(Emission emission, int receiver)
    {
        Span<RadioPath> paths = stackalloc RadioPath[LinkModel.MaxPaths];
        links.Paths(emission, receiver, paths);
        double signalS = settings.N * settings.Q / InterruptSignal.SampleRateHz;
        double turns = signalS * Math.Max(0, Math.Abs(paths[0].OffsetHz) - (settings.Kind == DetectorKind.Robust ? settings.SearchHz : 0));
        double sinc = turns == 0 ? 1 : double.SinPi(turns) / (Math.PI * turns);
        double wander = Math.Tau * links.Plan.Scenario.Radio.PhaseNoiseHz * signalS;
        return sinc * sinc * (wander < 1e-4 ? 1 : 2 * (wander - 1 + Math.Exp(-wander)) / (wander * wander));
    }
}
