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

    // A slide that costs more than this also spills the signal into other bins, and more power does not win that back.
    private const double MostSlideLossDb = 3;

    private readonly DetectorSettings _settings;
    private readonly double[] _slideLossDb = [0];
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
        _slideLossDb =
            Array.ConvertAll(_bySlide, curve => Math.Min(MostSlideLossDb, curve.HalfwayDb() - _bySlide[0].HalfwayDb()));
        _threshold = RobustDetector.Threshold(settings);
        double curveThreshold = RobustDetector.Threshold(DetectorCurves.RobustSettings(settings.Q, narrow));
        _curveDeviations = -RobustMargin(curveThreshold, settings.Q, 0, 0, antennas: 1);
    }

    /// <summary>For a peak that shows <paramref name="snr"/> over all antennas. A share of it adds up.</summary>
    public double Chance(double snr, double coherence, in InterruptHearing hearing)
    {
        if (_settings.Kind == DetectorKind.Paper)
        {
            return Read(LevelDb(PaperMargin(snr * coherence, hearing)), 0);
        }

        // Blank blocks hold neither signal nor noise. The test is that of a shorter code with a higher threshold.
        double threshold = _threshold / hearing.LiveShare;
        if (threshold >= 1)
        {
            return 0;
        }

        double onAir = hearing.HeardShare / hearing.LiveShare;

        // A slide costs power, which matters less where phase noise sets the limit. So the margin is that of the power
        // that is left, and the slide's curve is read as much higher.
        double slideLossDb = SlideLossDb(hearing.SlideLags);
        double blockSinr = snr * Units.FromDb(-slideLossDb) * onAir * _settings.N / hearing.Noise;
        double gathered = blockSinr * coherence * onAir;
        double blocks = _settings.Q * hearing.LiveShare;
        double margin = RobustMargin(threshold, blocks, gathered, blockSinr - gathered, _settings.Antennas);
        return Read(LevelDb(margin) + slideLossDb, hearing.SlideLags);
    }

    // The score passes where one bin's power exceeds t/(1 − t) times that of the others. What the bin does not gather
    // of the signal lies in those. A second antenna's noise adds one unit of power to the bin.
    private static double RobustMargin(
        double threshold, double blocks, double gatheredSinr, double spiltSinr, int antennas)
    {
        double odds = threshold / (1 - threshold);
        double needed = Math.Sqrt((odds * (blocks - 1 + (blocks * spiltSinr))) - (antennas - 1));
        double variance = 0.5 + (odds / 4 * (1 + (2 * spiltSinr)) / (1 + spiltSinr));
        return (Math.Sqrt(blocks * gatheredSinr) - needed) / Math.Sqrt(variance);
    }

    private double PaperMargin(double snr, in InterruptHearing hearing)
    {
        // A sliding clock spreads the peak, which is about one and a half lags wide, over several.
        const double PeakLags = 1.5;
        double spread = Math.Sqrt(1 + (hearing.SlideLags * hearing.SlideLags / (PeakLags * PeakLags)));
        double amplitude = hearing.HeardShare * Math.Sqrt(snr * _settings.N * _settings.Q / spread);
        double ofSecondAntenna = (_settings.Antennas - 1) * hearing.Noise * hearing.LiveShare;
        double needed = Math.Sqrt(Math.Max(0, (_threshold * hearing.ExpectedNoise) - ofSecondAntenna));
        return (amplitude - needed) / Math.Sqrt(hearing.Noise * hearing.LiveShare / 2);
    }

    // The loss of a small slide grows with its square.
    private static double TowardsNext(double slideLags) => slideLags < 1 ? slideLags * slideLags : slideLags % 1;

    private double SlideLossDb(double slideLags)
    {
        int below = (int)slideLags;
        return below + 1 < _slideLossDb.Length
            ? double.Lerp(_slideLossDb[below], _slideLossDb[below + 1], TowardsNext(slideLags))
            : _slideLossDb[^1];
    }

    private double LevelDb(double marginDeviations) =>
        2 * Units.ToDb(Math.Max(0, 1 + (marginDeviations / _curveDeviations)));

    private double Read(double db, double slideLags)
    {
        int mostLags = _bySlide.Length - 1;
        if (slideLags < mostLags)
        {
            int below = (int)slideLags;
            return double.Lerp(_bySlide[below].At(db), _bySlide[below + 1].At(db), TowardsNext(slideLags));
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
