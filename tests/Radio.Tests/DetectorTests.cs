using System.Numerics;
using CsCheck;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Radio.Tests;

public class DetectorTests
{
    private const int Window = 1024 * 63;
    private static readonly InterruptSignal Standard = InterruptSignal.Of(1024, 63);

    [Theory]
    [InlineData(0, 0.362)]
    [InlineData(75_000, 0.410)]
    public void The_robust_threshold_matches_numpy(double searchHz, double expected) =>
        Assert.Equal(expected, RobustDetector.Threshold(new(DetectorKind.Robust, 1024, 63, 1e-7, searchHz)), 0.0015);

    [Fact]
    public void The_paper_detector_passes_the_lags_that_a_direct_correlation_does() => Gen.Select(Gen.ULong, Gen.Long[-500, 500]).Check(3, test =>
    {
        const int N = 64, Q = 31, Lags = 3000;
        InterruptSignal signal = InterruptSignal.Of(N, Q);
        var antenna = new Antenna(test.Item1, [new InterruptMix(signal, [new(InterruptKind.Sis, 1500.3, Seeded.Gain(0))])]);
        var r = new IqBuffer(6400);
        antenna.Read(-512, r.All);
        double threshold = -N * Q * Math.Log(0.5 / (N * Q));
        Detection[] expected = [.. Enumerable.Range((int)test.Item2, Lags)
            .SelectMany(lag => Enum.GetValues<InterruptKind>().Select(kind => new Detection(lag, kind)))
            .Where(d => Enumerable.Range(0, N * Q).Aggregate(Complex.Zero, (sum, i) =>
                sum + (signal.Code(d.Kind)[i / N] * Complex.Conjugate(signal.Chirp[i % N]) * r[(int)d.Lag + 512 + i])).Norm() > threshold)
            .DistinctBy(d => (d.Lag >> 6, d.Kind))];

        var found = new List<Detection>();
        InterruptDetector.Create(new(DetectorKind.Paper, N, Q, 0.5, 0)).Scan(antenna, new(test.Item2, test.Item2 + Lags), found);
        Assert.True(expected.Length > 20);
        Assert.Equal(expected, found);
    });

    [Fact]
    public void The_paper_detector_misses_as_the_corrected_theorem_says() =>
        Assert.Equal(0.232, MissRate(Detector(DetectorKind.Paper), -33, 600), 4 * Math.Sqrt(0.232 * 0.768 / 600));

    [Theory]
    [InlineData(-20)]
    [InlineData(0)]
    [InlineData(30)]
    [InlineData(70)]
    public void The_robust_detector_tells_the_signals_apart_at_any_level(double snrDb) => Assert.All(Enum.GetValues<InterruptKind>(), kind =>
    {
        foreach (double searchHz in new[] { 3000, 240_000 })
        {
            List<Detection> found = ScanAll(Detector(DetectorKind.Robust, searchHz), new InterruptArrival(kind, 5000.4, Seeded.Gain(snrDb), 900));
            Assert.NotEmpty(found);
            Assert.All(found, d => Assert.Equal((kind, true), (d.Kind, Math.Abs(d.Lag - 5000) <= 1025)));
        }
    });

    [Fact]
    public void The_paper_detector_takes_a_strong_SIS_for_a_PIS() =>
        Assert.Contains(ScanAll(Detector(DetectorKind.Paper), new InterruptArrival(InterruptKind.Sis, 5000, Seeded.Gain(0))), d => d.Kind == InterruptKind.Pis);

    [Fact]
    public void Two_hundred_overlapping_SISs_are_not_a_PIS()
    {
        var random = new RandomStream(9);
        List<Detection> found = ScanAll(Detector(DetectorKind.Robust, 235_000), [.. Enumerable.Range(0, 200).Select(_ =>
        {
            double error = ((random.NextDouble() * 2) - 1) * 20e-6;
            return new InterruptArrival(InterruptKind.Sis, random.NextDouble() * 7500, Seeded.Gain(-25 + (35 * random.NextDouble()), random.NextDouble()), error * 5.8e9, error);
        })]);
        Assert.NotEmpty(found);
        Assert.All(found, d => Assert.Equal(InterruptKind.Sis, d.Kind));
    }

    [Theory]
    [InlineData(58_000, 0)]
    [InlineData(73_000, 0)]
    [InlineData(220_000, 0)]
    [InlineData(232_000, 40)]
    [InlineData(-174_000, -30)]
    public void The_robust_detector_follows_an_oscillator_error(double offsetHz, double clockPpm) =>
        Assert.InRange(MissRate(Detector(DetectorKind.Robust, 240_000), -22, 100, offsetHz, clockPpm * 1e-6), 0, 0.02);

    // Whole lags alone show 41% of such a signal, which is 1.4 dB under the threshold, and miss most.
    // The starts put the four lags of the half lag across the edges of a vector and of a row.
    [Theory]
    [InlineData(500.5)]
    [InlineData(510.5)]
    [InlineData(1022.5)]
    [InlineData(1023.5)]
    [InlineData(1024.5)]
    public void The_robust_detector_finds_a_signal_between_two_lags(double start)
    {
        InterruptDetector detector = Detector(DetectorKind.Robust, 3000);
        int detected = Enumerable.Range(0, 60).Count(trial =>
        {
            var mix = new InterruptMix(Standard, [new(InterruptKind.Pis, start, Seeded.Gain(-29.7, trial * 0.37))]);
            var found = new List<Detection>();
            detector.Scan(new Antenna((ulong)trial, [mix]), new((long)start - 4, (long)start + 4), found);
            return found.Count > 0;
        });
        Assert.InRange(detected, 57, 60);
    }

    [Fact]
    public void The_first_lag_to_pass_does_not_depend_on_where_a_scan_ends() =>
        Gen.Select(Gen.ULong, Gen.Double[100, 140], Gen.Double[-12, 10]).Check(40, test =>
        {
            (ulong key, double start, double snrDb) = test;
            InterruptDetector detector = InterruptDetector.Create(new(DetectorKind.Robust, 64, 63, 1e-7, 3000));
            var mix = new InterruptMix(InterruptSignal.Of(64, 63), [new(InterruptKind.Sis, start, Seeded.Gain(snrDb))]);
            var atOnce = new List<Detection>();
            var lagByLag = new List<Detection>();
            detector.Scan(new Antenna(key, [mix]), new(64, 192), atOnce);
            for (long lag = 64; lag < 192 && lagByLag.Count == 0; lag++)
            {
                detector.Scan(new Antenna(key, [mix]), new(lag, lag + 1), lagByLag);
            }

            Assert.Equal(atOnce[0], lagByLag[0]);
        });

    [Fact]
    public void The_peak_worked_out_for_overlapping_paths_is_that_of_their_samples() =>
        Gen.Select(Gen.Double[0, 1], Gen.Double[0, 2.5], Gen.Double[0, 1], Gen.Double[-2e5, 2e5]).Check(20, test =>
        {
            (double fraction, double echoLags, double echoTurns, double offsetHz) = test;
            InterruptArrival[] paths =
            [
                new(InterruptKind.Pis, 64 + fraction, 1, offsetHz),
                new(InterruptKind.Pis, 64 + fraction + echoLags, Seeded.Gain(-3, echoTurns), offsetHz),
            ];
            var samples = new IqBuffer(2048);
            new InterruptMix(Standard, paths).AddTo(0, samples.All);
            double expected = Enumerable.Range(56, 20).Max(lag => Enumerable.Range(0, 1024)
                .Aggregate(Complex.Zero, (sum, i) => sum + (Complex.Conjugate(Standard.Chirp[i]) * samples[lag + i]))
                .Magnitude / 1024);

            var finder = new PeakFinder(new(DetectorKind.Paper, 1024, 63, 1e-7, 0));
            List<Peak> peaks = finder.Find(paths, HalfLagNoise.White);
            Assert.Equal(expected, Math.Sqrt(peaks.Max(peak => peak.Snr)), 0.03);
        });

    [Fact]
    public void An_offset_blinds_the_paper_detector() => Assert.InRange(MissRate(Detector(DetectorKind.Paper), -22, 50, 58_000), 0.9, 1);

    [Theory]
    [InlineData("Paper", 0.8)]
    [InlineData("Robust", 0.1)]
    public void False_alarms_stay_within_the_setting(string kind, double leastShare)
    {
        const int Windows = 4000, Samples = 64 * 63;
        var found = new List<Detection>();
        InterruptDetector.Create(new(Enum.Parse<DetectorKind>(kind), 64, 63, 0.1, 50_000)).Scan(new Antenna(1, []), new(0, Windows * Samples), found);

        // Two codes make 800 expected, with a standard error of 28.
        Assert.InRange(found.Count, 800 * leastShare, 800 + (4 * 28));
    }

    [Fact]
    public void Scanning_in_pieces_with_a_history_finds_the_same()
    {
        InterruptDetector detector = Detector(DetectorKind.Paper);
        InterruptArrival arrival = new(InterruptKind.Pis, 5000, Seeded.Gain(-12));
        var antenna = new Antenna(1, [new InterruptMix(Standard, [arrival])]);
        var history = new CorrelatorHistory();
        var found = new List<Detection>();
        for (long lag = -Window; lag < 80 * 1024; lag += 11 * 1024)
        {
            detector.Scan(antenna, new(lag, lag + (11 * 1024)), found, history: history);
            detector.Trim(history, lag + (11 * 1024) + Window);
            Assert.NotEmpty(history.Chunks);
        }

        Assert.Equal(ScanAll(detector, arrival), found);
    }

    [Fact]
    public void A_receiver_that_transmits_through_a_signal_misses_it()
    {
        var found = new List<Detection>();
        var antenna = new Antenna(1, [new InterruptMix(Standard, [new(InterruptKind.Pis, 0, Seeded.Gain(20))])], [new(2000, 2000 + Window)]);
        Detector(DetectorKind.Robust, 3000).Scan(antenna, new(-Window, Window), found);
        Assert.Empty(found);
    }

    [Theory]
    [InlineData("Robust", 3000, 1)]
    [InlineData("Robust", 240_000, 1)]
    [InlineData("Robust", 240_000, 2)]
    [InlineData("Paper", 0, 1)]
    [InlineData("Paper", 0, 2)]
    public void Leaving_out_the_rows_of_a_blank_changes_no_detection(string kind, double searchHz, int antennas)
    {
        // False alarms are frequent, so that every row's sums are put to the test.
        const int Samples = 64 * 63;
        var settings = new DetectorSettings(Enum.Parse<DetectorKind>(kind), 64, 63, FalseAlarmRate: 0.5, searchHz);
        InterruptDetector detector = InterruptDetector.Create(settings with { Antennas = antennas });
        int detections = 0;
        Gen.Select(Gen.ULong, Gen.Double[0, 300], Gen.Double[-14, 0], Gen.Int[Samples / 2, Samples]).Check(60, test =>
        {
            (ulong key, double start, double snrDb, int blankFirst) = test;
            var mix = new InterruptMix(settings.Signal, [new(InterruptKind.Sis, start, Seeded.Gain(snrDb))]);
            SampleSpan[] blanks = [new SampleSpan(blankFirst, 3 * Samples)];
            var antenna = new Antenna(key, [mix], blanks) { Second = new Antenna(~key, [mix], blanks) };
            List<Detection> leavingOut = [];
            List<Detection> withAllRows = [];
            detector.Scan(antenna, new SampleSpan(-500, 1000), leavingOut);
            detector.Scan(new NeverBlank(antenna), new SampleSpan(-500, 1000), withAllRows);

            Assert.Equal(withAllRows, leavingOut);
            detections += leavingOut.Count;
        });

        Assert.InRange(detections, 20, int.MaxValue);
    }

    private static InterruptDetector Detector(DetectorKind kind, double searchHz = 0) => InterruptDetector.Create(new(kind, 1024, 63, 1e-7, searchHz));

    private static List<Detection> ScanAll(InterruptDetector detector, params InterruptArrival[] arrivals)
    {
        var found = new List<Detection>();
        detector.Scan(new Antenna(1, [new InterruptMix(Standard, arrivals)]), new(-Window, 80 * 1024), found);
        return found;
    }

    private static double MissRate(InterruptDetector detector, double snrDb, int trials, double offsetHz = 0, double clockError = 0) =>
        Enumerable.Range(0, trials).Average(trial =>
        {
            double start = 100 + (trial * 7) + (clockError == 0 ? 0 : trial / 100.0);
            var antenna = new Antenna((ulong)trial, [new InterruptMix(Standard, [new(InterruptKind.Pis, start, Seeded.Gain(snrDb, trial * 0.37), offsetHz, clockError)])]);
            var found = new List<Detection>();
            detector.Scan(antenna, new((long)start - 8, (long)start + 8), found);
            return found.Exists(d => d.Kind == InterruptKind.Pis) ? 0 : 1;
        });

    /// <summary>The same samples, but it does not say which of them are blank.</summary>
    private sealed class NeverBlank(IAntenna antenna) : IAntenna
    {
        public IReadOnlyList<SampleSpan> Blanks => [];

        public IAntenna? Second => antenna.Second is { } second ? new NeverBlank(second) : null;

        public bool Read(long first, Iq samples)
        {
            antenna.Read(first, samples);
            return true;
        }
    }
}
