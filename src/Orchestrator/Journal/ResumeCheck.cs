using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Decides whether a study may take over the <paramref name="trials"/> that a folder's journal has.</summary>
internal sealed class ResumeCheck(string folder, StudyRecord stored, IReadOnlyCollection<int> trials)
{
    private const int DifferencesShown = 10;

    private string Name => TerminalText.Safe(folder);

    private string OwnScenario => TerminalText.Safe(Path.Combine(folder, StudyImage.ScenarioFile));

    /// <summary>
    /// <paramref name="isFinished"/> may have to read every trial, so it is asked only if it matters.
    /// </summary>
    public void Require(Study study, Func<bool> isFinished)
    {
        RequireNone(StudyDifferences.Between(stored.Image, study).Take(DifferencesShown));
        int wanted = study.Scenario.Trials;
        int reached = trials.DefaultIfEmpty().Max() + 1;
        if (reached > wanted)
        {
            string shrunk = $"it has reached trial {reached:N0}, and trials is now {wanted:N0}";
            RequireNone([$"{shrunk}. A study can grow but not shrink"]);
        }

        if (trials.Count == 0)
        {
            return;
        }

        // Rebuilding a finished study computes nothing, so any models will do.
        if (stored.ModelRevision != Models.Revision && !isFinished())
        {
            throw OtherModels(wanted);
        }

        IEnumerable<string> parts = PartIdentity.Differences(StudyRecord.PartsOf(study), stored.Parts);
        RequireNone(parts.Select(difference => $"this program {difference}"));
    }

    private void RequireNone(IEnumerable<string> differences)
    {
        string list = string.Concat(differences.Select(difference => $"  {difference}.\n"));
        if (list.Length == 0)
        {
            return;
        }

        // Other models may also read a trace differently, and the folder's own scenario does not read it.
        string scenario = stored.ModelRevision == Models.Revision
            ? "the scenario and options that it was started with"
            : OwnScenario;
        throw new BadInputException(
            $"Cannot resume {Name}, which holds a different study:\n{list}"
            + $"Resume with {scenario}, or choose another --out.");
    }

    private BadInputException OtherModels(int wanted)
    {
        bool hasNoGap = trials.Max() == trials.Count - 1;
        return new(
            $"Cannot add trials to {Name}, which has {trials.Count:N0} of {wanted:N0}: the models have changed. "
            + $"Its trials are of model revision {stored.ModelRevision} "
            + $"(v2xemu {TerminalText.Safe(stored.WrittenBy)}), "
            + $"this v2xemu has revision {Models.Revision}, and a study must not mix them.\n"
            + (hasNoGap ? $"To rebuild its files from those trials, resume with --trials {trials.Count}.\n" : "")
            + $"To run it afresh, give {OwnScenario} another --out.");
    }
}
