using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Analysis.Calibration;

/// <summary>Measures the detectors' curves on single links with one path, at a random fraction of a sample.</summary>
internal sealed class DetectorCalibration(int trials, long seed, ParallelOptions parallel)
{
    private const double FromDb = -7;
    private const int MostPoints = 32;
    private const int StartSample = 500;

    public DetectorCurves Measure()
    {
        // The paper's curve comes first, then for each Q the narrow one and those of the slides.
        List<(DetectorSettings Settings, int SlideLags)> links = [(DetectorCurves.PaperSettings, 0)];
        foreach (int q in DetectorCurves.Lengths)
        {
            links.Add((DetectorCurves.RobustSettings(q, narrow: true), 0));
            DetectorSettings wide = DetectorCurves.RobustSettings(q, narrow: false);
            links.AddRange(Enumerable.Range(0, DetectorCurves.MostSlideLags + 1).Select(lags => (wide, lags)));
        }

        var curves = new Curve[links.Count];
        Parallel.For(0, links.Count, parallel, i => curves[i] = Sweep(links[i].Settings, links[i].SlideLags, i));
        Curve[][] byLength = [.. curves.Skip(1).Chunk(DetectorCurves.MostSlideLags + 2)];
        return new DetectorCurves(
            Paper: curves[0],
            Narrow: Array.ConvertAll(byLength, row => row[0]),
            Wide: Array.ConvertAll(byLength, row => row[1..]));
    }

    private static InterruptArrival DrawPath(DetectorSettings settings, int slideLags, ref RandomStream random)
    {
        // The offset is that of a bin, because the model works out what an offset between bins costs.
        int halfBins = FrequencySearch.HalfBins(settings);
        long bin = random.NextBelow((2 * halfBins) + 1) - halfBins;
        return new InterruptArrival(
            InterruptKind.Pis,
            StartSample: StartSample + random.NextDouble(),
            Gain: IqMath.FromTurns(random.NextDouble()),
            OffsetHz: bin * InterruptSignal.SampleRateHz / settings.N / FrequencySearch.TransformSize(settings),
            ClockError: (double)slideLags / (settings.N * settings.Q));
    }

    // In steps of 1 dB, until nothing is missed.
    private Curve Sweep(DetectorSettings settings, int slideLags, int curve)
    {
        InterruptDetector detector = InterruptDetector.Create(settings);
        List<double> success = [];
        while (success.Count < MostPoints && success is not [.., 1, 1])
        {
            parallel.CancellationToken.ThrowIfCancellationRequested();
            var random = RandomStream.For(seed, -1 - curve, success.Count, Purpose.MonteCarlo);
            double gatheredSnr = ReceiverCurves.ThresholdSinr(settings) * Units.FromDb(FromDb + success.Count);
            success.Add(ShareDetected(detector, slideLags, gatheredSnr, ref random));
        }

        return new Curve(FromDb, 1, [.. success]);
    }

    private double ShareDetected(InterruptDetector detector, int slideLags, double gatheredSnr, ref RandomStream random)
    {
        DetectorSettings settings = detector.Settings;
        var peaks = new PeakFinder(settings);
        var found = new List<Detection>();
        int detected = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            InterruptArrival path = DrawPath(settings, slideLags, ref random);
            double gatheredShare = peaks.Find([path], HalfLagNoise.White)[0].Snr;
            path = path with { Gain = path.Gain * Math.Sqrt(gatheredSnr / gatheredShare) };

            // Each lag of the paper's detector is a chance of its own, so only the nearest is measured.
            long nearest = (long)Math.Round(path.StartSample);
            SampleSpan lags = settings.Kind == DetectorKind.Paper
                ? new SampleSpan(nearest, nearest + 1)
                : new SampleSpan(nearest - 16, nearest + 10);
            var mix = new InterruptMix(InterruptSignal.Of(settings.N, settings.Q), path);
            found.Clear();
            detector.Scan(new Antenna(random.NextUInt64(), [mix]), lags, found);
            detected += found.Exists(detection => detection.Kind == InterruptKind.Pis) ? 1 : 0;
        }

        return (double)detected / trials;
    }
}
