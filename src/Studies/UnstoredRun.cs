using Emulation.Orchestrator;

namespace Emulation.Studies;

/// <summary>Runs a study without writing any file.</summary>
internal static class UnstoredRun
{
    /// <summary>Its callbacks are those of <see cref="StudyRun.RunAsync"/>.</summary>
    public static async Task<StudyTally> RunAsync(
        Study study, ITrialRunner runner, Action<double>? progress, Action<TrialResult>? each,
        CancellationToken cancellation)
    {
        var tally = new StudyTally(study);
        var early = new Dictionary<int, TrialResult>();
        IEnumerable<int> trials = Enumerable.Range(0, study.Scenario.Trials).TakeWhile(_ => !tally.IsFinished);
        await runner.RunAsync(
            study, trials, split: null, Finished, share => progress?.Invoke(tally.Trials + share), cancellation)
            .ConfigureAwait(false);
        return tally;

        // The digest takes trials in order.
        void Finished(TrialResult result)
        {
            early[result.Trial] = result;
            while (!tally.IsFinished && early.Remove(tally.Trials, out TrialResult? next))
            {
                tally.Add(next);
                each?.Invoke(next);
            }

            progress?.Invoke(tally.Trials);
        }
    }
}
