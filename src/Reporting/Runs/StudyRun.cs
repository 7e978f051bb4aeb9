using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Serilog;

namespace Emulation.Reporting;

/// <summary>Runs a study into a result folder.</summary>
internal static class StudyRun
{
    /// <summary><paramref name="progress"/> gets the number of trials done, with fractions where they are known.</summary>
    public static async Task<StudyTally> RunAsync(
        Study study, string folder, ITrialRunner runner, Split? split, Action<double>? progress, CancellationToken cancellation)
    {
        Scenario scenario = study.Scenario;
        ResultFolder.WriteWhole(Path.Combine(folder, ResultFolder.ScenarioFile), ScenarioWriter.ToYaml(scenario));
        Log.Information(
            "Running {Trials} trials of {Vehicles} vehicles at {Fidelity} fidelity with seed {Seed}", scenario.Trials, study.VehiclesAtStart, scenario.Fidelity, scenario.Seed);

        var tally = new StudyTally(study);
        var report = new RunReport(tally);
        var early = new Dictionary<int, TrialResult>();
        using (var tables = new ResultTables(folder, study))
        {
            await runner.RunAsync(study, Enumerable.Range(0, scenario.Trials), split, Finished, share => progress?.Invoke(tally.Trials + share), cancellation).ConfigureAwait(false);

            // Files and the digest take trials in order, whatever order they finish in.
            void Finished(TrialResult result)
            {
                Log.Debug("Trial {Trial} took {Windows} windows of virtual time", result.Trial, result.Windows);
                for (early[result.Trial] = result; early.Remove(tally.Trials, out TrialResult? next);)
                {
                    tally.Add(next);
                    tables.Add(next);
                    report.Add(next);
                }

                progress?.Invoke(tally.Trials + early.Count);
            }
        }

        report.Write(folder);
        ResultFolder.WriteWhole(Path.Combine(folder, ResultFolder.SummaryFile), Summary.ToText(Summary.Of(tally)));
        Log.Information("Delivered {Delivered} of {Due}, digest {Digest}", tally.Loss.Due - tally.Loss.Lost, tally.Loss.Due, tally.Digest);
        return tally;
    }
}
