using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Serilog;

namespace Emulation.Studies;

/// <summary>Runs a study into a result folder.</summary>
internal static class StudyRun
{
    /// <summary>Continues from the folder's journal, if it has one. <paramref name="progress"/> gets the number of trials done, with fractions where they are known.</summary>
    /// <remarks><paramref name="each"/> gets every trial in order, also those from the journal.</remarks>
    public static async Task<StudyTally> RunAsync(
        Study study, string folder, ITrialRunner runner, RunStyle? style, Action<double>? progress,
        CancellationToken cancellation, Action<TrialResult>? each = null)
    {
        Scenario scenario = study.Scenario;
        style ??= new();
        ResultTables.RequireNoForeignTable(folder);
        using TrialJournal journal = TrialJournal.OpenToAppend(folder, study);

        // Only a finished study has these, so none may be left from before it was extended.
        File.Delete(Path.Combine(folder, ResultFolder.SummaryFile));
        File.Delete(Path.Combine(folder, ResultFolder.ReportFile));
        ResultFolder.WriteWhole(Path.Combine(folder, ResultFolder.ScenarioFile), ScenarioWriter.ToYaml(scenario));
        Log.Information(
            "Running {Trials} trials of {Vehicles} vehicles at {Fidelity} fidelity with seed {Seed}, of which the journal has {Journalled}",
            scenario.Trials, study.VehiclesAtStart, scenario.Fidelity, scenario.Seed, journal.Trials.Count);

        var tally = new StudyTally(study);
        var report = new RunReport(tally);
        using (var tables = new ResultTables(folder, study, style.Tables))
        {
            TakeInOrder(null);
            if (!tally.IsFinished)
            {
                HashSet<int> ahead = [.. journal.Trials.Where(trial => trial > tally.Trials)];

                // Trials that are under way at a verdict still end, and stay in the journal without counting.
                IEnumerable<int> missing = Enumerable.Range(tally.Trials, scenario.Trials - tally.Trials)
                    .Where(trial => !ahead.Contains(trial))
                    .TakeWhile(_ => !tally.IsFinished);
                await runner.RunAsync(
                    study,
                    missing,
                    style.Split,
                    Finished,
                    share => progress?.Invoke(journal.Trials.Count + share),
                    cancellation).ConfigureAwait(
                    false);
            }

            void Finished(TrialResult result)
            {
                journal.Append(result);
                Log.Debug("Trial {Trial} took {Windows} windows of virtual time", result.Trial, result.Windows);
                TakeInOrder(result);
            }

            // Files and the digest take trials in order. Those that finish early wait in the journal, not in memory.
            void TakeInOrder(TrialResult? latest)
            {
                while (!tally.IsFinished && journal.Contains(tally.Trials))
                {
                    cancellation.ThrowIfCancellationRequested();
                    TrialResult next = latest?.Trial == tally.Trials ? latest : journal.Read(tally.Trials);
                    tally.Add(next);
                    tables.Add(next);
                    report.Add(next);
                    each?.Invoke(next);
                }

                style.Expecting?.Invoke(Math.Max(tally.TrialsExpected, journal.Trials.Count));
                progress?.Invoke(journal.Trials.Count);
            }
        }

        Log.Debug("Allocated {Megabytes} MB, and paused {Milliseconds:0} ms to collect it", GC.GetTotalAllocatedBytes() >> 20, GC.GetTotalPauseDuration().TotalMilliseconds);
        journal.FlushToDisk();
        report.Write(folder);
        ResultFolder.WriteWhole(Path.Combine(folder, ResultFolder.SummaryFile), Summary.ToText(Summary.Of(tally)));
        Log.Information("Delivered {Delivered} of {Due}, digest {Digest}", tally.Loss.Due - tally.Loss.Lost, tally.Loss.Due, tally.Digest);
        return tally;
    }
}
