using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>The charts of a run's totals.</summary>
internal static class RunCharts
{
    public const string LossIntervals = "A whisker is the 95% interval from the scatter between trials, once ten have "
        + "lost something. The faint band also allows for an unseen trial that loses everything, as a verdict must. "
        + "A hollow point lost nothing.";

    private const int HistogramBins = 50;
    private const int TailPoints = 250;

    private static readonly Axis DistanceAxis = new("Distance from the sender (m)", Min: 0) { Column = "distance_m" };

    /// <summary>Without a target, it has no mark.</summary>
    public static Axis LossAxis(double? target) =>
        new("Loss rate (lost / due deliveries)", Log: true)
        {
            Mark = target is { } rate ? new(rate, "target") : null,
            Column = "loss_rate",
        };

    public static ChartPoint LossPoint(double x, LossTally loss)
    {
        (double low, double high) = loss.Interval95();
        return new(x, loss.Rate, low, high) { Observed = loss.ObservedInterval95() };
    }

    public static Chart Latency(StudyTally tally)
    {
        List<ChartPoint> missing = Missing(tally, HistogramBins), shares = [new(0, 0)];
        for (int i = 1; i < missing.Count; i++)
        {
            shares.Add(new(missing[i - 1].X, missing[i - 1].Y - missing[i].Y));
        }

        shares.Add(new(missing[^1].X, 0));
        return new(
            "Latency distribution",
            TimeAxis(tally),
            new("Share of due deliveries", Min: 0) { Percent = true, Column = "share_of_due" },
            [new("Delivered in this bin", shares, SeriesStyle.Histogram)],
            $"All trials, in bins of {missing[1].X:0.###} ms.");
    }

    public static Chart Tail(StudyTally tally) => new(
        "Deliveries still missing", TimeAxis(tally),
        LossAxis(tally.TargetLossRate) with { Label = "Share of due deliveries missing", Column = "share_missing" },
        [new("Not yet delivered", Missing(tally, TailPoints), SeriesStyle.Steps)],
        "What is still missing at the deadline is the loss rate.");

    public static Chart LossByDistance(StudyTally tally)
    {
        double rangeM = tally.Study.Scenario.Warnings.RangeM, binM = rangeM / StudyTally.DistanceBins;
        var points = new List<ChartPoint>();
        for (int bin = 0; bin < StudyTally.DistanceBins; bin++)
        {
            if (tally.LossByDistance[bin].Due > 0)
            {
                points.Add(LossPoint((bin + 0.5) * binM, tally.LossByDistance[bin]));
            }
        }

        return new(
            "Loss by distance", DistanceAxis with { Max = rangeM > 0 ? rangeM : null },
            LossAxis(tally.TargetLossRate), [new("Loss", points, SeriesStyle.Points)],
            $"Bins of {binM:#,0.#} m. {LossIntervals}")
        { Intervals = IntervalStyle.Guaranteed };
    }

    public static BarChart LossByCause(StudyTally tally)
    {
        var bars = new List<Bar>();
        foreach (LossCause cause in Enum.GetValues<LossCause>())
        {
            long lost = tally.LostByCause[(int)cause];
            bars.Add(new(Summary.NameOf(cause), lost, lost == 0 ? "0" : $"{lost:N0} ({100.0 * lost / tally.Loss.Lost:0.#}%)", Colour: 1));
        }

        string summed = tally.Trials > 1 ? $", summed over {tally.Trials:N0} trials" : "";
        string caption = tally.Loss.Lost == 0
            ? "No delivery was lost."
            : "Each loss has one cause: the first of these that applies to its replica with the best SINR.";
        return new("Loss by cause", new($"Lost deliveries{summed}") { Column = "lost_in_all_trials" }, bars, caption);
    }

    public static Chart Convergence(List<ChartPoint> points, double target) => new(
        "Loss rate as trials accumulate",
        new("Trials", Log: true, Max: points[^1].X) { Column = "trials" },
        LossAxis(target),
        [new("Loss", points)],
        "The verdict is reached once the guaranteed interval no longer crosses the target.")
    { Intervals = IntervalStyle.Guaranteed };

    public static BarChart Held(StudyTally tally)
    {
        Bar Of(string label, double share, int colour) => new(label, share, Figure.Percent(share), colour);
        List<Bar> bars =
        [
            Of("Free to send", 1 - StudyTally.AirtimeLost(tally.Counts), 7),
            Of("Held for warnings", StudyTally.Share(tally.Counts, Counter.HeldForTrueNs), 4),
            Of("Held for false interrupts", StudyTally.Share(tally.Counts, Counter.HeldForFalseNs), 1),
        ];
        return new(
            "Where vehicles' time went",
            new("Share of vehicles' time", Max: 1) { Percent = true, Column = "share_of_time" },
            bars,
            $"Shares of all vehicles' time on the road. They depend on how many emergencies fall into the {Units.NsToMs(tally.Study.Scenario.DurationNs()):#,0.###} ms of a trial.");
    }

    public static Chart Reception(StudyTally tally, Band band, string frames)
    {
        Series Of(string name, TrafficCounts counts, SeriesStyle style)
        {
            var points = new List<ChartPoint>();
            for (int bin = 0; bin < TrafficCounts.DistanceBins; bin++)
            {
                points.Add(new((bin + 0.5) * TrafficCounts.BinWidthM, (double)counts.FramesReceived(band)[bin] / counts.FramesDue(band)[bin]));
            }

            return new(name, points, style);
        }

        return new(
            $"Reception of {frames}",
            DistanceAxis,
            new("Share of frames received", Min: 0, Max: 1) { Percent = true, Column = "share_received" },
            tally.Study.Scenario.Faults.Count == 0
                ? [Of("Received", tally.Counts, SeriesStyle.LineAndPoints)]
                : [Of("With faults", tally.Counts, SeriesStyle.LineAndPoints), Of("Without", tally.Faults.SoundCounts, SeriesStyle.Dashed)],
            $"Bins of {TrafficCounts.BinWidthM} m.");
    }

    private static Axis TimeAxis(StudyTally tally)
    {
        double deadlineMs = tally.Study.Scenario.Warnings.DeadlineMs;
        return new("Time since generation (ms)", Min: 0, Max: deadlineMs * 1.03)
        {
            Mark = new(deadlineMs, "deadline"),
            Column = "time_ms",
        };
    }

    // The share of due deliveries not yet made, at about `points` even times from 0 to the deadline.
    private static List<ChartPoint> Missing(StudyTally tally, int points)
    {
        IReadOnlyList<long> bins = tally.Latency.Bins;
        int step = Math.Max(1, (bins.Count - 2) / points);
        long missing = tally.Loss.Due - bins[0];
        List<ChartPoint> curve = [new(0, 1)];
        for (int bin = 1; bin < bins.Count; bin++)
        {
            missing -= bins[bin];
            if (bin == bins.Count - 1 || (bin % step == 0 && bin < bins.Count - 2))
            {
                curve.Add(new(Math.Min(tally.Study.Scenario.Warnings.DeadlineMs, Units.NsToMs(bin * LatencyHistogram.BinNs)), (double)missing / tally.Loss.Due));
            }
        }

        return curve;
    }
}
