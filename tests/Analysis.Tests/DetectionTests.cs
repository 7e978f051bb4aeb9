using CsCheck;
using Emulation.Analysis.Detecting;
using Emulation.Analysis.Formulas;
using Emulation.Analysis.Loss;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Analysis.Tests;

public class DetectionTests
{
    [Fact]
    public void The_paper_detector_misses_as_scipy_says()
    {
        RateEstimate miss = Sampler(new(DetectorKind.Paper, InterruptKind.Pis, -33), 1000).CountMisses();
        Assert.Equal(0.232, miss.Rate, 4 * miss.StandardError);
    }

    [Theory]
    [InlineData(-31, 2.50e-3)]
    [InlineData(-30, 2.69e-5)]
    public void Importance_sampling_reaches_the_tail_that_scipy_gives(double sinrDb, double expected)
    {
        RateEstimate miss = Sampler(new(DetectorKind.Paper, InterruptKind.Pis, sinrDb), 600).TiltMisses().Miss;
        Assert.InRange(miss.RelativeHalfWidth, 0, 0.25);
        Assert.Equal(expected, miss.Rate, 4 * miss.StandardError);
    }

    [Fact]
    public void At_half_a_sample_the_paper_detector_has_two_chances_at_41_percent_of_the_power()
    {
        double atOneLag = new NeymanPearson().MissRate(-27 + Units.ToDb(4 / (Math.PI * Math.PI)));
        var experiment = new DetectionExperiment(DetectorKind.Paper, InterruptKind.Pis, -27) { DelaySamples = 0.5 };
        RateEstimate miss = Sampler(experiment, 1000).TiltMisses().Miss;
        Assert.InRange(miss.RelativeHalfWidth, 0, 0.4);
        Assert.Equal(atOneLag * atOneLag, miss.Rate, 4 * miss.StandardError);
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.5)]
    public void A_fraction_of_a_sample_costs_the_robust_detector_less_than_a_decibel(double delaySamples)
    {
        var whole = new DetectionExperiment(DetectorKind.Robust, InterruptKind.Pis, -23) { N = 256, SearchHz = 12_000 };
        RateEstimate onTime = Sampler(whole, 1000).TiltMisses().Miss;
        RateEstimate late = Sampler(whole with { SinrDb = -22, DelaySamples = delaySamples }, 1000).TiltMisses().Miss;
        Assert.InRange(late.High, 1e-9, onTime.Low);
    }

    [Theory]
    [InlineData("Paper", "White", -18, 0, 0)]
    [InlineData("Paper", "White", -17, 20_000, 0)]
    [InlineData("Paper", "Wifi", -18, 0, 0)]
    [InlineData("Robust", "White", -15.5, 0, 0)]
    [InlineData("Robust", "White", -14.5, 400_000, 500_000)]
    [InlineData("Robust", "White", -15, 0, 0, 0.25)]
    [InlineData("Robust", "White", -15, 0, 0, null)]
    [InlineData("Paper", "Wifi", -16, 0, 0, null)]
    public void Importance_sampling_agrees_with_counting_within_four_standard_errors(
        string detector, string interference, double sinrDb, double offsetHz, double searchHz, double? delaySamples = 0)
    {
        DetectionExperiment experiment = Short(Enum.Parse<DetectorKind>(detector), InterruptKind.Sis, sinrDb) with
        {
            Interference = Enum.Parse<Interference>(interference),
            OffsetHz = offsetHz,
            SearchHz = searchHz,
            DelaySamples = delaySamples,
        };
        RateEstimate counted = Sampler(experiment, 10_000).CountMisses(), tilted = Sampler(experiment, 3000, seed: 2).TiltMisses().Miss;
        Assert.InRange(counted.Rate, 0.005, 0.2);
        Assert.InRange(tilted.RelativeHalfWidth, 0, 0.15);
        Assert.Equal(counted.Rate, tilted.Rate, 4 * double.Hypot(counted.StandardError, tilted.StandardError));
    }

    [Theory]
    [InlineData("White")]
    [InlineData("Wifi")]
    public void The_weights_of_a_tilt_average_one(string interference)
    {
        bool wifi = interference == "Wifi";
        var trial = new DetectionTrial(Short(wifi ? DetectorKind.Paper : DetectorKind.Robust, InterruptKind.Pis, -16) with { Interference = Enum.Parse<Interference>(interference), WifiInrDb = 3 }, 1);
        Tilt[] mixture = wifi ? [new(0.08)] : [new(0.08), new(0.05, AgainstScreen: true)];
        double[] weights = [.. Enumerable.Range(0, 4000).Select(i => trial.RunPeak(i, mixture).Weight)];
        double variance = weights.Average(weight => (weight - 1) * (weight - 1));
        Assert.InRange(variance, 0.2, 5);
        Assert.Equal(1, weights.Average(), 4 * Math.Sqrt(variance / weights.Length));
    }

    [Fact]
    public void A_rate_beyond_a_double_is_unresolved_and_not_zero_for_certain()
    {
        TiltedMisses tilted = Sampler(Short(DetectorKind.Paper, InterruptKind.Pis, 20), 100).TiltMisses();
        Assert.Equal((false, 0, 1), (tilted.Resolved, tilted.Miss.Low, tilted.Miss.High));
    }

    [Fact]
    public void A_false_alarm_elsewhere_is_no_detection()
    {
        DetectionCounts counts = Sampler(Short(DetectorKind.Paper, InterruptKind.Pis, -100) with { FalseAlarmRate = 0.5 }, 2000).Count();

        // Two windows of lags at 0.5 each give 1 − 1/e, and the three lags at the peak 7.6e-4.
        Assert.Equal(0.632, counts.SideLobe.Rate, 4 * counts.SideLobe.StandardError);
        Assert.Equal(0.632, counts.Sis.Rate, 4 * counts.Sis.StandardError);
        Assert.InRange(counts.Pis.Lost, 0, 8);
    }

    [Fact]
    public void A_side_lobe_does_not_hide_the_peak()
    {
        DetectionCounts counts = Sampler(Short(DetectorKind.Paper, InterruptKind.Pis, 40), 50).Count();
        Assert.Equal((1, 1), (counts.Pis.Rate, counts.SideLobe.Rate));
        Assert.InRange(counts.EarlyLags, 64 * 30, (64 * 31) - 1);
    }

    [Theory]
    [InlineData("Paper", "White", 0.036)]
    [InlineData("Paper", "Wifi", 0.005)]
    [InlineData("Robust", "White", 0.005)]
    [InlineData("Robust", "Wifi", 0.002)]
    public void False_alarms_in_a_window_stay_within_four_standard_errors_of_the_setting(string detector, string interference, double least)
    {
        DetectionExperiment quiet = Short(Enum.Parse<DetectorKind>(detector), null, 0) with { FalseAlarmRate = 0.05, Interference = Enum.Parse<Interference>(interference) };
        DetectionCounts counts = Sampler(quiet, 5000).Count();
        Assert.All([counts.Pis, counts.Sis], rate => Assert.InRange(rate.Rate, least, 0.05 + (4 * rate.StandardError)));
    }

    [Fact]
    public void Threads_and_the_lags_searched_change_no_miss() => Gen.Select(Gen.Long, Gen.Enum<DetectorKind>(), Gen.Double[-19, -16]).Sample(
        (seed, detector, sinrDb) =>
        {
            DetectionExperiment experiment = Short(detector, InterruptKind.Pis, sinrDb);
            DetectionSampler one = new(experiment, new(600) { Seed = seed, Threads = 1 }), many = new(experiment, new(600) { Seed = seed, Threads = 3 });
            Assert.Equal(one.Count(), many.Count());
            Assert.Equal(one.TiltMisses(), many.TiltMisses());
            Assert.Equal(600 - one.Count().Pis.Lost, many.CountMisses().Lost);
        },
        seed: new PCG(1, 1).ToString(),
        iter: 3,
        threads: 1);

    [Theory]
    [InlineData("White")]
    [InlineData("Wifi")]
    public void The_correlator_has_the_variance_of_lemmas_2_and_3(string interference)
    {
        // The powers are exponential, so their standard deviation is their mean.
        double[] powers = Correlations.NoisePowers(Enum.Parse<Interference>(interference), new(1000));
        Assert.Equal(1, powers.Average(), 4 / Math.Sqrt(powers.Length));
    }

    [Fact]
    public void The_first_stage_peaks_on_each_block_and_has_side_lobes_only_between_opposite_signs()
    {
        double[] y = Correlations.FirstStage([1, 1, -1], 64, root: 1);
        Assert.All([y[0], y[64], y[128]], peak => Assert.Equal(64, peak, 1e-9));
        Assert.All(y[1..64], lobe => Assert.Equal(0, lobe, 1e-9));
        Assert.Equal(2 * Math.Sin(Math.PI * 25 / 64) / Math.Sin(Math.PI * 5 / 64), y[64 + 5], 1e-9);
    }

    private static DetectionExperiment Short(DetectorKind detector, InterruptKind? sent, double sinrDb) => new(detector, sent, sinrDb) { N = 64, Q = 31 };

    private static DetectionSampler Sampler(DetectionExperiment experiment, int trials, long seed = 1) => new(experiment, new(trials) { Seed = seed });
}
