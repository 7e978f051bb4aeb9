using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Radio;

/// <summary>How a receiver hears one interrupt. Powers are over thermal noise.</summary>
/// <param name="Noise">All that hides the signal.</param>
/// <param name="ExpectedNoise">What the paper's detector sets its threshold for.</param>
/// <param name="LiveShare">The share of the window in which the receiver is not blank.</param>
/// <param name="HeardShare">The share in which the signal is on the air as well.</param>
/// <param name="SlideLags">How far the sender's sample clock slides against the receiver's during the signal.</param>
internal readonly record struct InterruptHearing(
    double Noise, double ExpectedNoise, double LiveShare, double HeardShare, double SlideLags);

/// <summary>
/// The chance that a detector passes a peak, from its measured curves. Settings and impairments change how many
/// standard deviations the statistic lies above its threshold, and a curve is read where that margin is the same.
/// </summary>
internal sealed class DetectorModel
{
    // A slide in lags times the threshold at which the curves of Q = 31 and 63 show the signal lost at any level.
    private const double LostSlide = 2.6;

    private readonly DetectorSettings _settings;
    private readonly Curve[] _bySlide;
    private readonly double _threshold;
    private readonly double _curveDeviations;

    public DetectorModel(DetectorSettings settings, DetectorCurves curves)
    {
        _settings = settings;
        if (settings.Kind == DetectorKind.Paper)
        {
            _bySlide = [curves.Paper];
            _threshold = PaperDetector.ThresholdOverNoise(settings);
            _curveDeviations = Math.Sqrt(2 * PaperDetector.ThresholdOverNoise(DetectorCurves.PaperSettings));
            return;
        }

        bool narrow = RobustDetector.IsNarrow(settings);
        int length = Array.IndexOf(DetectorCurves.Lengths, settings.Q);
        _bySlide = narrow ? [curves.Narrow[length]] : curves.Wide[length];
        _threshold = RobustDetector.Threshold(settings);
        double curveThreshold = RobustDetector.Threshold(DetectorCurves.RobustSettings(settings.Q, narrow));
        _curveDeviations = -RobustMargin(curveThreshold, settings.Q, 0, 0);
    }

    /// <summary>For a peak that shows <paramref name="snr"/>, of which a share adds up across the blocks.</summary>
    public double Chance(double snr, double coherence, in InterruptHearing hearing)
    {
        if (_settings.Kind == DetectorKind.Paper)
        {
            return Read(PaperMargin(snr * coherence, hearing), 0);
        }

        // Blank blocks hold neither signal nor noise. The test is that of a shorter code with a higher threshold.
        double threshold = _threshold / hearing.LiveShare;
        if (threshold >= 1)
        {
            return 0;
        }

        double onAir = hearing.HeardShare / hearing.LiveShare;
        double blockSinr = snr * onAir * _settings.N / hearing.Noise;
        double gathered = blockSinr * coherence * onAir;
        double blocks = _settings.Q * hearing.LiveShare;
        return Read(RobustMargin(threshold, blocks, gathered, blockSinr - gathered), hearing.SlideLags);
    }

    // The score passes where one bin's power exceeds t/(1 − t) times that of the others. What the bin does not gather
    // of the signal lies in those.
    private static double RobustMargin(double threshold, double blocks, double gatheredSinr, double spiltSinr)
    {
        double odds = threshold / (1 - threshold);
        double needed = Math.Sqrt(odds * (blocks - 1 + (blocks * spiltSinr)));
        double variance = 0.5 + (odds / 4 * (1 + (2 * spiltSinr)) / (1 + spiltSinr));
        return (Math.Sqrt(blocks * gatheredSinr) - needed) / Math.Sqrt(variance);
    }

    private double PaperMargin(double snr, in InterruptHearing hearing)
    {
        // A sliding clock spreads the peak over several lags.
        double spread = Math.Sqrt(1 + (hearing.SlideLags * hearing.SlideLags / 2.25));
        double amplitude = hearing.HeardShare * Math.Sqrt(snr * _settings.N * _settings.Q / spread);
        double needed = Math.Sqrt(_threshold * hearing.ExpectedNoise);
        return (amplitude - needed) / Math.Sqrt(hearing.Noise * hearing.LiveShare / 2);
    }

    private double Read(double marginDeviations, double slideLags)
    {
        double db = 2 * Units.ToDb(Math.Max(0, 1 + (marginDeviations / _curveDeviations)));
        int mostLags = _bySlide.Length - 1;
        if (slideLags < mostLags)
        {
            // The loss of a small slide grows with its square.
            int below = (int)slideLags;
            double towardsNext = below == 0 ? slideLags * slideLags : slideLags - below;
            return double.Lerp(_bySlide[below].At(db), _bySlide[below + 1].At(db), towardsNext);
        }

        if (mostLags == 0)
        {
            return _bySlide[0].At(db);
        }

        // Beyond the slides measured, one lag keeps ever less of the signal.
        double lossDb = 2 * Units.ToDb(slideLags / mostLags);
        return slideLags * _threshold < LostSlide ? _bySlide[mostLags].At(db - lossDb) : 0;
    }
}
