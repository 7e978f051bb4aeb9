namespace Emulation.Orchestrator;

/// <summary>How a study is spread over threads and processes. The result is the same either way.</summary>
internal enum Split
{
    /// <summary>All work on each trial together.</summary>
    Vehicles,

    /// <summary>Each takes whole trials.</summary>
    Trials,
}

internal static class SplitDefault
{
    public static Split OrDefaultFor(this Split? split, Study study) => split ?? (study.Scenario.Trials == 1 ? Split.Vehicles : Split.Trials);
}

/// <summary>Somewhere to run trials. One runner serves any number of studies, also at once: then the first come are served first.</summary>
internal interface ITrialRunner : IAsyncDisposable
{
    /// <summary>How many trials it can run side by side just now.</summary>
    int Threads { get; }

    /// <summary>Ends when <see cref="Threads"/> next grows, which may be never.</summary>
    Task ThreadsAdded { get; }

    /// <summary>Runs each of some trials exactly once.</summary>
    /// <param name="study">What to run.</param>
    /// <param name="trials">Which trials, in ascending order.</param>
    /// <param name="split">Null leaves the choice to the runner.</param>
    /// <param name="finished">Gets each result, in any order but one at a time. If it throws, the run stops with that error.</param>
    /// <param name="progress">Gets the share done of a trial under way, where that is known.</param>
    /// <param name="cancellation">Stops the run.</param>
    Task RunAsync(Study study, IEnumerable<int> trials, Split? split, Action<TrialResult> finished, Action<double>? progress, CancellationToken cancellation);
}
