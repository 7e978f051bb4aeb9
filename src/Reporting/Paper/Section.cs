using Emulation.Analysis.Detecting;
using Emulation.Analysis.Loss;
using Emulation.Core;

namespace Emulation.Reporting.Paper;

/// <summary>How hard to work. Only <paramref name="Quick"/> and <paramref name="Seed"/> can change a result.</summary>
internal sealed record Effort(bool Quick, long Seed, int Threads, CancellationToken Cancellation)
{
    public T Pick<T>(T quick, T full) => Quick ? quick : full;

    /// <summary>Each point has a seed of its own, so that one unlucky draw cannot bend a whole curve.</summary>
    public DetectionSampler Detect(DetectionExperiment experiment, int quickTrials, int fullTrials)
    {
        ReadOnlySpan<double> point = [experiment.Q, experiment.SinrDb, experiment.OffsetHz, experiment.SearchHz, (int)experiment.Detector, (int)experiment.Interference, quickTrials];
        ulong key = (ulong)Seed;
        foreach (double part in point)
        {
            key = RandomStream.Derive(key, (long)Math.Round(part * 1000));
        }

        return new(experiment, Detection(quickTrials, fullTrials) with { Seed = (long)key });
    }

    public DetectionOptions Detection(int quickTrials, int fullTrials) =>
        new(Pick(quickTrials, fullTrials)) { Seed = Seed, Threads = Threads, Cancellation = Cancellation };

    public LossOptions Loss(long quickTrials, long fullTrials) =>
        new() { Trials = Pick(quickTrials, fullTrials), Seed = Seed, Threads = Threads, Cancellation = Cancellation };
}

/// <summary>A chart, and the name and the two value columns of its CSV file.</summary>
internal sealed record Figure(string Name, string XColumn, string YColumn, Chart Chart)
{
    public string File => Name + ".csv";

    /// <summary>Leaves the intervals to the CSV file, where they would bury the curves.</summary>
    public bool HideIntervals { get; init; }

    public Chart Drawn => Chart with
    {
        X = Chart.X with { Column = XColumn },
        Y = Chart.Y with { Column = YColumn },
        Intervals = HideIntervals ? IntervalStyle.Hidden : IntervalStyle.Whiskers,
    };
}

/// <summary>One topic of the page.</summary>
internal sealed record Section(string Introduction, IReadOnlyList<Figure> Figures, IReadOnlyList<Claim> Claims)
{
    public string Title { get; init; } = "";
}
