using Emulation.Analysis.Detecting;
using Emulation.Analysis.Formulas;
using Emulation.Core;
using Emulation.Core.Scenarios;
using MathNet.Numerics.Distributions;

namespace Emulation.Reporting.Paper;

/// <summary>Miss rate against SINR: the paper's figure, and the same for the robust detector.</summary>
internal static class MissRateSection
{
    private const double Target = 1e-6;
    private const double CountableRate = 0.02;
    private const double HeadlineSinrDb = -28.2;

    // What the paper's simulation needs for the target.
    private static readonly (int Q, double SinrDb)[] Published = [(31, -25.4), (63, HeadlineSinrDb), (127, -31.6)];
    private static readonly Axis Sinr = new("SINR (dB)");
    private static readonly Axis MissRate = new("Miss rate", Log: true, Min: 1e-9, Max: 1) { Mark = new(Target, "target") };

    public static Section Measure(Effort effort)
    {
        List<Claim> claims = [];
        Figure[] figures = [.. Published.Select(entry => UnderWifi(entry.Q, entry.SinrDb, effort, claims)), Robust(effort, claims)];
        foreach (int sinrDb in (int[])[-33, -32])
        {
            Measured counted = effort.Detect(new(DetectorKind.Paper, InterruptKind.Pis, sinrDb), 2000, 10_000).CountMisses();
            claims.Add(new($"miss-at-minus-{-sinrDb}-db", $"Theorem 4 corrected: miss rate at −{-sinrDb} dB in white noise", Stated.About(new NeymanPearson().MissRate(sinrDb)), counted, Method.Samples)
            { IsOwn = true, About = Subject.V2xemu });
        }

        claims.Add(new("two-hop-miss", "Two-hop miss rate with two relays, each missed at 0.1", Stated.About(1 - (0.1 * 0.1), 0.01), Measured.Exact(NeymanPearson.TwoHopMissRate(0.1, 2)), Method.Formula));
        return new(
            "The headline survives both corrections to Theorem 4, which pull in opposite directions. Every point comes from samples through "
            + "the real detector, with N = 1024 and one false alarm in 1e7 windows. Rates too small to count come from importance sampling.",
            figures,
            claims);
    }

    /// <summary>
    /// The SINR at which a falling curve crosses a miss rate. The statistic is nearly normal, so the rate's normal
    /// quantile is nearly linear in amplitude. The ends of the interval are where the curve's own ends cross.
    /// </summary>
    public static Measured Crossing(IReadOnlyList<ChartPoint> curve, double missRate)
    {
        return new(Cross(point => point.Y) ?? double.NaN, Cross(point => point.Low) ?? double.NegativeInfinity, Cross(point => point.High) ?? double.PositiveInfinity);

        double? Cross(Func<ChartPoint, double?> rate)
        {
            (double Amplitude, double Z)[] line = [.. curve.Where(point => rate(point) is > 0 and < 1).Select(point =>
                (Math.Sqrt(Units.FromDb(point.X)), Normal.InvCDF(0, 1, rate(point)!.Value) - Normal.InvCDF(0, 1, missRate)))];
            int below = Array.FindIndex(line, point => point.Z <= 0);
            return below < 1 ? null : 2 * Units.ToDb(double.Lerp(line[below - 1].Amplitude, line[below].Amplitude, line[below - 1].Z / (line[below - 1].Z - line[below].Z)));
        }
    }

    private static Figure UnderWifi(int q, double publishedDb, Effort effort, List<Claim> claims)
    {
        NeymanPearson corrected = new(Q: q), printed = new(Q: q, Form: Theorem4Form.AsPrinted);
        double[] grid = Grid(Math.Ceiling(corrected.SinrDbFor(Target)), effort);
        DetectionExperiment At(double sinrDb) => new(DetectorKind.Paper, InterruptKind.Pis, sinrDb) { Q = q, Interference = Interference.Wifi };
        ChartPoint[] tilted = Tilted(grid, sinrDb => effort.Detect(At(sinrDb), 150, 600));
        ChartPoint[] counted = [.. grid.Where(sinrDb => corrected.MissRate(sinrDb) > CountableRate).Select(sinrDb =>
            ((Measured)effort.Detect(At(sinrDb), 200, 1500).CountMisses()).At(sinrDb))];

        Measured needed = Crossing(tilted, Target);
        claims.Add(new($"sinr-q{q}", $"SINR for a miss rate of 1e-6 under Wi-Fi, Q = {q}", Stated.AtMost(publishedDb), needed, Method.ImportanceSampling, "dB"));
        if (q == 63)
        {
            claims.Add(new("sinr-printed", "SINR for 1e-6 by Theorem 4 as printed, Q = 63", Stated.Within(Math.Round(printed.SinrDbFor(Target), 2), 0.5), needed, Method.ImportanceSampling, "dB"));
            claims.Add(new("sinr-corrected", "SINR for 1e-6 by Theorem 4 corrected, Q = 63", Stated.Within(Math.Round(corrected.SinrDbFor(Target), 2), 0.2), needed, Method.ImportanceSampling, "dB")
            { IsOwn = true, About = Subject.V2xemu });
        }

        return new($"miss-rate-q{q}", "sinr_db", "miss_rate", new(
            $"The paper's detector, Q = {q}",
            Sinr,
            MissRate,
            [
                new("Importance sampling", tilted, SeriesStyle.Points, 0),
                new("Counted", counted, SeriesStyle.Points, 2),
                new("Theorem 4 corrected", Curve(corrected, grid[0]), SeriesStyle.Line, 0),
                new("Theorem 4 as printed", Curve(printed, grid[0]), SeriesStyle.Dashed, 1),
                new("The paper's simulation", [new(publishedDb, Target)], SeriesStyle.Points, 1),
            ],
            "Under 20 MHz Wi-Fi OFDM, 30 dB above thermal noise. The detector is told that power, and the signal "
            + "starts on a whole sample."));
    }

    private static Figure Robust(Effort effort, List<Claim> claims)
    {
        List<Series> series = [];
        foreach ((int searchKhz, double lastDb) in new[] { (3, -27.0), (240, -26.5) })
        {
            var link = new DetectionExperiment(DetectorKind.Robust, InterruptKind.Pis, lastDb)
            {
                SearchHz = searchKhz * 1000,
                DelaySamples = null,
            };
            ChartPoint[] curve = Tilted(
                Grid(lastDb, effort), sinrDb => effort.Detect(link with { SinrDb = sinrDb }, 1500, 3000));
            series.Add(new($"Searching ±{searchKhz} kHz", curve, Colour: 3 + series.Count));
            claims.Add(new($"sinr-robust-{searchKhz}-khz", $"SINR for 1e-6, robust detector searching ±{searchKhz} kHz", Stated.AtMost(HeadlineSinrDb), Crossing(curve, Target), Method.ImportanceSampling, "dB")
            { About = Subject.V2xemu });
        }

        series.Add(new("Theorem 4 corrected", Curve(new(), -34), SeriesStyle.Line, 0));
        return new("miss-rate-robust", "sinr_db", "miss_rate", new(
            "The robust detector, Q = 63", Sinr, MissRate, series,
            "In white noise and at a random fraction of a sample, by importance sampling. The theorem is for a whole "
            + "sample. The gap is the price of depending on no level, offset or timing."));
    }

    /// <summary>Steps of whole decibels, up to one that is past the target.</summary>
    private static double[] Grid(double lastDb, Effort effort) =>
        Array.ConvertAll(effort.Pick<double[]>([-5, -3, -1, 0], [-6, -5, -4, -3, -2, -1, 0]), step => lastDb + step);

    /// <summary>The points that importance sampling resolves.</summary>
    private static ChartPoint[] Tilted(double[] grid, Func<double, DetectionSampler> sampler) =>
        [.. grid.Select(sinrDb => (SinrDb: sinrDb, Result: sampler(sinrDb).TiltMisses())).Where(point => point.Result.Resolved).Select(point => ((Measured)point.Result.Miss).At(point.SinrDb))];

    private static ChartPoint[] Curve(NeymanPearson theorem, double fromDb) =>
        [.. Enumerable.Range(0, 33).Select(i => fromDb + (i / 4.0)).Select(sinrDb => new ChartPoint(sinrDb, theorem.MissRate(sinrDb)))];
}
