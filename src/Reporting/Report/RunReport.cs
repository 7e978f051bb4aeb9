using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>A lost delivery to ask <c>explain</c> about.</summary>
internal sealed record LostDelivery(int Trial, PlannedWarning Warning, PairOutcome Pair);

/// <summary>A few lost deliveries of each cause, from the earliest trials that have any.</summary>
internal sealed class LossExamples(int perCause)
{
    private readonly int[] _taken = new int[Enum.GetValues<LossCause>().Length];

    public List<LostDelivery> All { get; } = [];

    public void Add(TrialResult result, Func<LostDelivery, bool>? wanted = null)
    {
        // One for each warning, so that the examples are not all the same story.
        var lastWarning = new PlannedWarning?[_taken.Length];
        foreach ((PlannedWarning warning, PairOutcome pair) in result.Deliveries())
        {
            if ((int?)pair.Cause is not { } cause || _taken[cause] >= perCause || lastWarning[cause] == warning)
            {
                continue;
            }

            var lost = new LostDelivery(result.Trial, warning, pair);
            if (wanted?.Invoke(lost) != false)
            {
                _taken[cause]++;
                lastWarning[cause] = warning;
                All.Add(lost);
            }
        }
    }
}

/// <summary>Keeps what <c>report.html</c> needs beyond a study's totals, in memory that does not grow with the trials.</summary>
internal sealed class RunReport(StudyTally tally)
{
    private int _nextCheckpoint = 1;

    public StudyTally Tally => tally;

    public TrialResult? FirstTrial { get; private set; }

    public LossExamples Examples { get; } = new(perCause: 2);

    /// <summary>The loss rate and its interval after a growing number of trials.</summary>
    public List<ChartPoint> Convergence { get; } = [];

    /// <summary>Takes each trial in order, after the tally has.</summary>
    public void Add(TrialResult result)
    {
        FirstTrial ??= result;
        Examples.Add(result);
        if (tally.Loss.Due > 0 && (tally.Trials >= _nextCheckpoint || tally.IsFinished))
        {
            _nextCheckpoint = (int)Math.Min(int.MaxValue, Math.Ceiling(tally.Trials * 1.6));
            (double low, double high) = tally.LossInterval95();
            var point = new ChartPoint(tally.Trials, tally.Loss.Rate, low, high);
            Convergence.Add(point with { Observed = tally.Loss.ObservedInterval95() });
        }
    }

    public void Write(string folder) => ResultFolder.WriteWhole(
        Path.Combine(folder, ResultFolder.ReportFile), new RunPage(this).Build(File.ReadAllText(Path.Combine(folder, ResultFolder.ScenarioFile))).ToHtml());
}
