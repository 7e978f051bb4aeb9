using Emulation.Analysis.Detecting;
using Emulation.Analysis.Formulas;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Reporting.Paper;

/// <summary>Proposition 1, Lemmas 2 and 3, and the false alarms of Theorem 4.</summary>
internal static class CorrelatorSection
{
    private const int FigureN = 64;
    private const double CountableAlpha = 0.1;
    private const double CountableWindowRate = 0.05;

    private static readonly int[] SevenSigns = [-1, -1, -1, 1, -1, 1, 1];

    public static Section Measure(Effort effort) => new(
        "The side lobes and the variances are as the paper derives them. Theorem 4's threshold is not: it is 3 dB too high for the "
        + "false-alarm rate it names, and that rate is for one lag, while a receiver tests all of them.",
        [SideLobes(1), SideLobes(3)],
        [.. SideLobeClaims(), .. NoiseClaims(effort), .. FalseAlarmClaims(effort)]);

    private static Figure SideLobes(int root)
    {
        double[] y = Correlations.FirstStage(SevenSigns, FigureN, root);
        IEnumerable<ChartPoint> formula = Enumerable.Range(0, y.Length).Select(lag => new ChartPoint(
            lag,
            lag % FigureN == 0 ? FigureN
            : SevenSigns[lag / FigureN] == SevenSigns[(lag / FigureN) + 1] ? 0
            : InterruptCorrelation.SideLobe(lag % FigureN, FigureN, root)));
        return new($"side-lobes-root-{root}", "lag", "magnitude", new(
            $"First-stage correlation, root {root}",
            new("Lag (samples)", Min: 0, Max: y.Length - 1),
            new("Correlation magnitude |y|"),
            [new("From samples", [.. y.Select((value, lag) => new ChartPoint(lag, value))], SeriesStyle.Line), new("Proposition 1", [.. formula], SeriesStyle.Dashed)],
            "N = 64 and Q = 7. Side lobes appear only between blocks of opposite sign."));
    }

    private static IEnumerable<Claim> SideLobeClaims()
    {
        (int Root, double[] Lobes)[] roots = [.. Enumerable.Range(0, FigureN / 2).Select(i => (2 * i) + 1).Select(root =>
            (root, Correlations.FirstStage([1, -1], FigureN, root)[1..FigureN]))];
        double error = roots.Max(entry => entry.Lobes.Select((lobe, i) => Math.Abs(lobe - InterruptCorrelation.SideLobe(i + 1, FigureN, entry.Root))).Max());
        yield return new("proposition-1", "Proposition 1: largest error over all roots, N = 64", Stated.Within(0, 1e-9), Measured.Exact(error), Method.Samples);

        double excess = new Func<double[], double>[] { Enumerable.Max, Enumerable.Sum }.Max(size => size(roots[0].Lobes) / roots.Min(entry => size(entry.Lobes)));
        yield return new("best-root", "Side lobes of root 1 over the best root's, in peak and in sum", Stated.Within(1, 1e-9), Measured.Exact(excess), Method.Samples);
    }

    private static IEnumerable<Claim> NoiseClaims(Effort effort)
    {
        double[] white = Correlations.NoisePowers(Interference.White, effort.Detection(10_000, 40_000));
        Measured wifi = Measured.Mean(Correlations.NoisePowers(Interference.Wifi, effort.Detection(4000, 30_000)));
        double lemma3 = InterruptCorrelation.WifiVariance(1024, 63) / InterruptCorrelation.NoiseVariance(1024, 63);
        yield return new("lemma-2", "Lemma 2: variance under white noise, over NQ", Stated.About(1, 0.05), Measured.Mean(white), Method.Samples);
        yield return new("lemma-3", "Lemma 3: variance under Wi-Fi, over NQ", Stated.About(lemma3, 0.05), wifi, Method.Samples);
        yield return new("lemma-3-excess", "How far Lemma 3 overstates that variance", Stated.About(0.5), wifi.Through(ratio => Units.ToDb(lemma3 / ratio)), Method.Samples, "dB");

        foreach ((Theorem4Form form, string id, string name) in new[] { (Theorem4Form.AsPrinted, "printed", "as printed"), (Theorem4Form.PerLag, "corrected", "corrected") })
        {
            double threshold = new NeymanPearson(FalseAlarmRate: CountableAlpha, Form: form).Threshold(1);
            Measured passed = DetectionSampler.Share(white.Count(power => power > threshold * threshold), white.Length);
            yield return new($"threshold-{id}", $"Theorem 4 {name}: false alarms at one lag for α = {CountableAlpha}", Stated.About(CountableAlpha), passed, Method.Samples)
            {
                IsOwn = form != Theorem4Form.AsPrinted,
                About = form == Theorem4Form.AsPrinted ? Subject.Paper : Subject.V2xemu,
            };
        }
    }

    private static IEnumerable<Claim> FalseAlarmClaims(Effort effort)
    {
        foreach ((Theorem4Form form, string unit) in new[] { (Theorem4Form.PerLag, "lag"), (Theorem4Form.PerWindow, "window") })
        {
            Measured hourly = Measured.Exact(new NeymanPearson(Form: form).FalseAlarmsPerHour());
            yield return new($"false-alarms-an-hour-per-{unit}", $"False alarms an hour with α = 1e-7 for each {unit}", Stated.Within(0.83, 0.01), hourly, Method.Formula)
            {
                About = form == Theorem4Form.PerLag ? Subject.Paper : Subject.V2xemu,
            };
        }

        foreach (DetectorKind detector in (DetectorKind[])[DetectorKind.Paper, DetectorKind.Robust])
        {
            foreach (Interference interference in Enum.GetValues<Interference>())
            {
                var quiet = new DetectionExperiment(detector, null, 0) { FalseAlarmRate = CountableWindowRate, Interference = interference };
                yield return new(
                    $"false-alarms-{Spelling.Kebab(detector)}-{Spelling.Kebab(interference)}",
                    $"False PISs a window, {Spelling.Kebab(detector)} detector set to {CountableWindowRate}, {(interference == Interference.Wifi ? "Wi-Fi" : "white noise")}",
                    Stated.AtMost(CountableWindowRate, Stated.Tolerance),
                    effort.Detect(quiet, 400, 5000).Count().Pis,
                    Method.Samples)
                { IsOwn = true, About = Subject.V2xemu };
            }
        }
    }
}
