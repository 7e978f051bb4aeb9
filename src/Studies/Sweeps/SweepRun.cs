using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Serilog;

namespace Emulation.Studies;

/// <summary>Runs a sweep into a folder: each point as a study of its own, so each resumes from its own journal.</summary>
internal static class SweepRun
{
    /// <summary><paramref name="progress"/> gets the number of trials done over all points.</summary>
    public static async Task<SweepResult> RunAsync(
        SweepPlan plan, string folder, ITrialRunner runner, RunStyle? style, Action<double>? progress,
        CancellationToken cancellation)
    {
        RequireSamePoints(plan, folder, cancellation);
        string[] outdated =
            [ResultFolder.SweepFile, ResultFolder.SweepTableFile, ComparisonTable.File, ResultFolder.ReportFile];
        Array.ForEach(outdated, file => File.Delete(Path.Combine(folder, file)));

        // Whole trials of several points side by side need no barriers, so that is the default even for one trial a point.
        style ??= new();
        Split? split = style.Split ?? (plan.Points.Count > 1 ? Split.Trials : null);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var results = new PointResult[plan.Points.Count];
        var turn = new Lock();
        double trialsDone = 0;
        double trialsExpected = plan.Trials;
        List<Task> running = [];
        try
        {
            for (int next = 0; next < results.Length || running.Count > 0;)
            {
                // Taken before the threads are counted, so that no worker joins unnoticed between the two.
                Task threadsAdded = runner.ThreadsAdded;

                // One more than fits, so that a thread that comes free finds a point waiting.
                if (next < results.Length && running.Count <= (split == Split.Vehicles ? 0 : Math.Max(1, runner.Threads)))
                {
                    running.Add(RunPointAsync(next++));
                    continue;
                }

                Task ended = await Task.WhenAny([.. running, threadsAdded]).ConfigureAwait(false);
                running.Remove(ended);
                await ended.ConfigureAwait(false);
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await Task.WhenAll(running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        var sweep = new SweepResult(plan.Keys, results);
        string json = Summary.ToText(sweep.ToJson());
        ResultFolder.WriteWhole(Path.Combine(folder, ResultFolder.SweepTableFile), SweepTable.ToCsv(sweep));
        ResultFolder.WriteWhole(Path.Combine(folder, ComparisonTable.File), ComparisonTable.ToCsv(sweep.Comparisons));
        SweepReport.Write(folder, sweep, json);
        ResultFolder.WriteWhole(Path.Combine(folder, ResultFolder.SweepFile), json);
        return sweep;

        async Task RunPointAsync(int index)
        {
            stop.Token.ThrowIfCancellationRequested();
            SweepPoint point = plan.Points[index];
            Log.Information(
                "Point {Point} of {Points}: {Values}",
                index + 1,
                results.Length,
                SweepText.Label(plan.Keys, point.Values));
            using ResultFolder own = ResultFolder.ClaimPoint(Path.Combine(folder, point.Folder));
            double ownDone = 0;
            double ownExpected = point.Scenario.Trials;
            RunStyle ownStyle = style with { Split = split, Expecting = Expect };
            List<TrialTotals> trials = [];
            StudyTally tally = await StudyRun
                .RunAsync(plan.StudyOf(point), own.Location, runner, ownStyle, Report, stop.Token, Keep)
                .ConfigureAwait(false);
            var study = new ComparedStudy(point.Scenario, trials);
            results[index] = new(point.Values, point.Folder, Summary.Of(tally), tally.Expectations(), study);

            void Keep(TrialResult trial) => trials.Add(TrialTotals.Of(trial));

            void Expect(double trials)
            {
                lock (turn)
                {
                    trialsExpected += trials - ownExpected;
                    ownExpected = trials;
                    style.Expecting?.Invoke(trialsExpected);
                }
            }

            void Report(double done)
            {
                lock (turn)
                {
                    (trialsDone, ownDone) = (trialsDone + done - ownDone, done);
                    progress?.Invoke(trialsDone);
                }
            }
        }
    }

    // A refusal must come before anything is changed, not when its point's turn comes.
    private static void RequireSamePoints(SweepPlan plan, string folder, CancellationToken cancellation)
    {
        SweepPoint? ofOtherModels = null;
        int finished = 0;
        foreach (SweepPoint point in plan.Points.Where(point => TrialJournal.ExistsIn(Path.Combine(folder, point.Folder))))
        {
            cancellation.ThrowIfCancellationRequested();
            using TrialJournal journal = TrialJournal.OpenToRead(Path.Combine(folder, point.Folder));
            journal.RequireSame(plan.StudyOf(point));
            ofOtherModels ??= journal.HasOtherModels ? point : null;
            finished += journal.HasOtherModels && journal.Finishes(plan.StudyOf(point)) ? 1 : 0;
        }

        // Each point would be sound, but their table would pass off a change of models as one of the varied key.
        if (ofOtherModels is not null && finished < plan.Points.Count)
        {
            throw new BadInputException(
                $"Cannot add points to {TerminalText.Safe(folder)}: the models have changed since "
                + $"{ofOtherModels.Folder} ran, and a sweep must not mix them. Choose another --out.");
        }
    }
}
