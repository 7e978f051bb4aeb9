using Emulation.Analysis.Detecting;
using Emulation.Analysis.Formulas;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Reporting.Paper;

/// <summary>Two things that the paper's analysis leaves out and a real link has: a carrier offset, and a strong SIS.</summary>
internal static class ImpairmentSections
{
    private const double OffsetSinrDb = -22;
    private const double SearchHz = 240_000;

    // Two oscillators at opposite ends of 802.11p's ±20 ppm.
    private const double WidestOffsetHz = 232_000;
    private const double TargetShare = 0.01;

    // The paper's detector works in two notches, at no offset and at the block rate, far narrower than the even steps.
    private static readonly double[] NotchEdgesHz = [2000, 144_000, 147_000, 149_000];

    public static Section CarrierOffset(Effort effort)
    {
        int steps = effort.Pick(8, 16);
        double[] wide = [.. Enumerable.Range(0, steps + 1).Select(step => step * WidestOffsetHz / steps).Concat(NotchEdgesHz).Order()];
        double[] narrow = [.. Enumerable.Range(0, (2 * steps) + 1).Select(step => step * 4000.0 / (2 * steps))];
        Dictionary<double, Measured> paper = Misses(DetectorKind.Paper, wide.Union(narrow), 100, 500), robust = Misses(DetectorKind.Robust, wide.Union(narrow.Where(hz => hz % 1000 == 0)), 400, 1000);
        ChartPoint[] formula = [.. Enumerable.Range(0, 201).Select(step => step * 20.0).Select(hz =>
            new ChartPoint(hz / 1000, new NeymanPearson().MissRate(OffsetSinrDb - InterruptCorrelation.CoherentLossDb(hz, 1024, 63))))];
        return new(
            "The paper's correlation is coherent over 0.43 ms, so an offset of 2.3 kHz (0.4 ppm) cancels it. 802.11p lets two radios differ by "
            + "232 kHz. The robust detector searches ±240 kHz here. The signal is at −22 dB, 6 dB above the paper's operating point.",
            [
                Plot("offset-narrow", "Small offsets", narrow, "Two cars that close at 240 km/h are 1.3 kHz apart by Doppler alone.", new Series("Theorem 4 corrected", formula, SeriesStyle.Dashed, 1)),
                Plot("offset-wide", "Oscillator offsets", wide, "Near 146 kHz the carrier turns once a block, and the paper's detector finds the peak again, one lag away."),
            ],
            [
                new("offset-paper", "Miss rate at −22 dB and 58 kHz (10 ppm), paper detector", Stated.AtMost(1e-6), paper[58_000], Method.Samples),
                new("offset-robust", "Worst miss rate at −22 dB up to 232 kHz, robust detector", Stated.AtMost(TargetShare), Measured.Worst(robust.Values), Method.Samples)
                { IsOwn = true, About = Subject.V2xemu },
            ]);

        Dictionary<double, Measured> Misses(DetectorKind detector, IEnumerable<double> offsetsHz, int quickTrials, int fullTrials) => offsetsHz.ToDictionary(
            hz => hz,
            hz => (Measured)effort.Detect(new(detector, InterruptKind.Pis, OffsetSinrDb) { OffsetHz = hz, SearchHz = SearchHz }, quickTrials, fullTrials).CountMisses());

        Figure Plot(string name, string title, double[] offsetsHz, string caption, params Series[] more) => new(name, "offset_khz", "miss_rate", new(
            title,
            new("Carrier offset (kHz)"),
            new("Miss rate", Min: 0, Max: 1) { Percent = true },
            [
                new("Paper detector", [.. offsetsHz.Select(hz => paper[hz].At(hz / 1000))], more.Length > 0 ? SeriesStyle.Points : SeriesStyle.LineAndPoints, 1),
                new("Robust detector", [.. offsetsHz.Where(robust.ContainsKey).Select(hz => robust[hz].At(hz / 1000))], Colour: 0),
                .. more,
            ],
            caption));
    }

    public static Section Confusion(Effort effort)
    {
        double[] levelsDb = effort.Pick<double[]>([-30, -26, -24, -22, -20, -10, 0, 30], [-30, -28, -26, -25, -24, -23, -22, -21, -20, -18, -10, 0, 10, 20, 30]);
        Dictionary<double, DetectionCounts> Counts(DetectorKind detector) => levelsDb.ToDictionary(
            db => db, db => effort.Detect(new(detector, InterruptKind.Sis, db), 100, 500).Count());
        Dictionary<double, DetectionCounts> paper = Counts(DetectorKind.Paper), robust = Counts(DetectorKind.Robust);
        Series Line(string name, Dictionary<double, DetectionCounts> counts, int colour) =>
            new(name, [.. levelsDb.Select(db => ((Measured)counts[db].Pis).At(db))], Colour: colour);
        Measured pooled = DetectionSampler.Share(robust.Values.Sum(counts => counts.Pis.Lost), levelsDb.Length * effort.Pick(100, 500));
        return new(
            "The two m-sequences are not orthogonal where they overlap in part, so a fixed threshold takes any SIS well above it for a PIS. "
            + "The receiver relays that, and the interrupt floods the network. The robust detector divides by the received energy.",
            [
                new("sis-taken-for-pis", "sinr_db", "pis_rate", new(
                    "A lone SIS declared to be a PIS",
                    new("SINR of the SIS (dB)"),
                    new("Share of trials", Min: 0, Max: 1) { Percent = true },
                    [Line("Paper detector", paper, 1), Line("Robust detector", robust, 0)],
                    "Every lag that overlaps the SIS is searched, in white noise.")),
            ],
            [
                new("confusion-paper", "A SIS at 0 dB taken for a PIS, paper detector", Stated.AtMost(TargetShare), paper[0].Pis, Method.Samples) { IsOwn = true },
                new("confusion-robust", "A SIS from −30 to +30 dB taken for a PIS, robust detector", Stated.AtMost(TargetShare), pooled, Method.Samples)
                { IsOwn = true, About = Subject.V2xemu },
            ]);
    }
}
