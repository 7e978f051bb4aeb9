using System.Numerics;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Analysis.Detecting;

/// <summary>One way to make misses common.</summary>
/// <param name="Share">How much of the signal's amplitude the interference cancels on average, from 0 to below 1.</param>
/// <param name="AgainstScreen">Aims at the robust detector's differential screen instead of its score.</param>
internal readonly record struct Tilt(double Share, bool AgainstScreen = false);

/// <summary>
/// Importance sampling of misses. It draws noise and Wi-Fi data that tend to hide the signal, and gives the exact
/// likelihood ratio of the draw. The detector still sees only samples, and a poor tilt costs precision but adds no bias.
/// </summary>
internal sealed class NoiseTilt
{
    private const double MaxVariance = 10;
    private const double MaxShare = 0.999;

    // A Wi-Fi symbol and the alignment on both sides of it.
    private const int SymbolRoom = 704;

    private readonly DetectionExperiment _experiment;
    private readonly Template _template;
    private readonly double _scoreThreshold;
    private readonly Complex[] _roots;
    private readonly IqBuffer _tone = new(SymbolRoom);
    private readonly IqBuffer _templatePart = new(SymbolRoom);
    private double _aimedAtDelay = double.NaN;
    private double _shareScale = 1;

    public NoiseTilt(DetectionExperiment experiment)
    {
        // The paper's detector correlates with no offset, whatever the signal has. The robust one follows the offset.
        bool robust = experiment.Detector == DetectorKind.Robust;
        _experiment = experiment;
        _template = new(InterruptSignal.Of(experiment.N, experiment.Q), experiment.Sent!.Value, robust ? experiment.OffsetHz : 0);
        _scoreThreshold = robust ? RobustDetector.Threshold(experiment.Settings) : 0;
        _roots = [.. Enumerable.Range(0, experiment.Q).Select(k => IqMath.FromTurns((double)k / experiment.Q))];
    }

    /// <summary>Draws the air from an even mixture of tilts. Under Wi-Fi there must be only one.</summary>
    public (Antenna Antenna, double Weight) Apply(
        Signal interrupt, double exactStart, ulong noiseKey, ulong wifiKey, IReadOnlyList<Tilt> tilts)
    {
        long start = (long)Math.Round(exactStart);
        Aim(exactStart - start);
        Tilt[] mixture = [.. tilts.Select(tilt => tilt with { Share = Math.Min(MaxShare, tilt.Share * _shareScale) })];
        var random = new RandomStream(RandomStream.Mix(noiseKey));
        Tilt drawn = mixture[(int)random.NextBelow(mixture.Length)];

        // Each source's density is multiplied by exp(2·Re(λ*·g)), with g its projection on the template and λ = share·cancel.
        Complex cancel = -_template.Project(interrupt, start) / _experiment.NoisePower;

        // Thermal noise is reshaped in the Q dimensions that the true lag sees: the bins of a transform across the blocks.
        Complex[] plain = Transform(_template.ProjectBlocks(new Antenna(noiseKey, []), start), inverse: false);
        Complex[] tilted = [.. plain.Select((bin, k) => k == 0 ? bin + (drawn.Share * cancel) : bin * Math.Sqrt(Variance(drawn, k)))];
        double[] logRatios = [.. mixture.Select(tilt => LogRatio(tilt, cancel, tilted))];
        double largest = logRatios.Max(), logWeight = -largest - Math.Log(logRatios.Average(ratio => Math.Exp(ratio - largest)));

        List<Signal> air = [interrupt, _template.FromBlocks(Transform([.. tilted.Zip(plain, Complex.Subtract)], inverse: true), start)];
        if (_experiment.Interference == Interference.Wifi)
        {
            air.Add(TiltWifi(mixture.Single().Share * cancel, start, wifiKey, ref random, ref logWeight));
        }

        return (new(noiseKey, air), Math.Exp(logWeight));
    }

    private void Aim(double delaySamples)
    {
        if (delaySamples == _aimedAtDelay)
        {
            return;
        }

        // A carrier offset moves the peak: the signal's, and also that of the robust detector's template.
        double offsetLags = _experiment.OffsetHz * _experiment.N / InterruptSignal.SampleRateHz;
        double templateLags = _experiment.Detector == DetectorKind.Robust ? offsetLags : 0;
        double thresholdSinr = ReceiverCurves.ThresholdSinr(_experiment.Settings);
        double thresholdShare = Math.Sqrt(thresholdSinr / Units.FromDb(_experiment.SinrDb));
        TiltAim aim = TiltAim.At(_experiment.Detector, delaySamples + offsetLags, thresholdShare);
        _template.Reshape(aim.Weights.Select(part => (part.Lag - templateLags, part.Weight)));
        _aimedAtDelay = delaySamples;

        // One pilot serves every fraction, and less need be cancelled of a signal that falls between the lags.
        if (_experiment.DelaySamples is null)
        {
            _shareScale = aim.Share / TiltAim.At(_experiment.Detector, 0, thresholdShare).Share;
        }
    }

    // Both robust tests fail when a form Σ a[k]·|V[k]|² of the bins is negative. Tilting the form by θ shrinks the
    // signal in bin 0 by 1 + θ·a[0], and gives bin k the variance 1/(1 + θ·a[k]).
    private double Variance(Tilt tilt, int bin)
    {
        double Form(int k) => tilt.AgainstScreen ? _roots[k].Real - (RobustDetector.ScreenShare * _scoreThreshold) : (k == 0 ? 1 : 0) - _scoreThreshold;
        double theta = tilt.Share / (1 - tilt.Share) / Form(0);
        return 1 / Math.Max(1 / MaxVariance, 1 + (theta * Form(bin)));
    }

    /// <summary>ln of the density of the bins under a tilt over their true density.</summary>
    private double LogRatio(Tilt tilt, Complex cancel, Complex[] bins)
    {
        double ratio = bins[0].Norm() - (bins[0] - (tilt.Share * cancel)).Norm();
        for (int k = 1; k < bins.Length; k++)
        {
            double variance = Variance(tilt, k);
            ratio += (bins[k].Norm() * (1 - (1 / variance))) - Math.Log(variance);
        }

        return ratio;
    }

    // Unitary, and direct because Q is small and odd.
    private Complex[] Transform(Complex[] values, bool inverse)
    {
        int q = values.Length;
        var bins = new Complex[q];
        for (int k = 0; k < q; k++)
        {
            Complex sum = 0;
            for (int i = 0, root = 0, step = inverse ? k : q - k; i < q; i++, root += root + step < q ? step : step - q)
            {
                sum += values[i] * _roots[root];
            }

            bins[k] = sum / Math.Sqrt(q);
        }

        return bins;
    }

    // The projection is linear in the data, so each QPSK value is tilted on its own and the signal stays valid OFDM.
    private WifiSignal TiltWifi(Complex lambda, long start, ulong wifiKey, ref RandomStream random, ref double logWeight)
    {
        var chosen = new Dictionary<long, byte[]>();
        var wifi = new WifiSignal(wifiKey, _experiment.WifiPower, DetectionExperiment.WifiCentreHz) { ChosenData = chosen.GetValueOrDefault };
        long end = start + _template.Samples.Length;
        for (long symbol = start / WifiSignal.SymbolSamples; symbol * WifiSignal.SymbolSamples < end; symbol++)
        {
            long first = Template.Aligned(symbol * WifiSignal.SymbolSamples), from = Math.Max(first, start);
            int length = (int)(Math.Min(first + SymbolRoom, end) - from);
            _templatePart.All.Clear();
            _template.Samples.Slice((int)(from - start), length).CopyTo(_templatePart.Slice((int)(from - first), length));
            byte[] data = chosen[symbol] = new byte[WifiSignal.Subcarriers];
            for (int subcarrier = 0; subcarrier < data.Length; subcarrier++)
            {
                _tone.All.Clear();
                wifi.AddSubcarrier(symbol, subcarrier, 0, first, _tone.All);
                Complex pull = 2 * Complex.Conjugate(lambda) * IqMath.Correlate(_tone.All, _templatePart.All);
                data[subcarrier] = Choose(pull, random.NextDouble(), ref logWeight);
            }
        }

        return wifi;
    }

    /// <summary>Draws k quarter turns with odds exp(Re(pull·j^k)).</summary>
    private static byte Choose(Complex pull, double uniform, ref double logWeight)
    {
        double real = Math.Exp(pull.Real), imaginary = Math.Exp(pull.Imaginary);
        ReadOnlySpan<double> odds = [real, 1 / imaginary, 1 / real, imaginary];
        double total = odds[0] + odds[1] + odds[2] + odds[3];
        byte turns = 0;
        for (double left = (uniform * total) - odds[0]; left >= 0 && turns < 3; left -= odds[turns])
        {
            turns++;
        }

        logWeight += Math.Log(total / (4 * odds[turns]));
        return turns;
    }
}
