using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>The movements and buildings in a folder's journal, and the scenario for which they were read.</summary>
internal sealed record StoredWorld(string Folder, StudyImage Image, Scenario ReadFor, bool HasOtherModels)
{
    /// <summary>Null if the run stopped before it had stored them.</summary>
    public static StoredWorld? Read(string folder, PartSet parts)
    {
        using TrialJournal journal = TrialJournal.OpenToRead(folder);
        if (journal.Stored?.Image is not { } image)
        {
            return null;
        }

        return new(folder, image, image.ReadScenario(parts, folder), journal.HasOtherModels);
    }

    public static string[] FilesOf(Scenario scenario) =>
        [.. new[] { scenario.Vehicles.Trace?.File, scenario.Propagation.Buildings }.OfType<string>()];

    /// <summary>All that decides which movements are read from a trace.</summary>
    public static (TraceSpec Trace, long DurationNs)? WindowOf(Scenario scenario) =>
        scenario.Vehicles.Trace is { } trace ? (trace, scenario.DurationNs()) : null;

    /// <summary>Buildings were placed in their trace's coordinates, so they go only with that trace.</summary>
    public bool HasFilesOf(Scenario scenario) =>
        scenario.Vehicles.Trace?.File == ReadFor.Vehicles.Trace?.File
        && (scenario.Propagation.Buildings is null || scenario.Propagation.Buildings == ReadFor.Propagation.Buildings);

    /// <summary>Only the stretch of the trace that the run used is stored.</summary>
    public bool Covers(Scenario scenario) => WindowOf(scenario) == WindowOf(ReadFor);

    public Study StudyOf(Scenario scenario) => Image.ToStudy(scenario);

    /// <summary>For a scenario whose file <paramref name="missing"/> is gone.</summary>
    public Study StudyOf(Scenario scenario, string missing)
    {
        if (Covers(scenario))
        {
            return StudyOf(scenario);
        }

        throw new BadInputException(TerminalText.Safe(
            $"{missing} does not exist, and the journal in {Folder} has only the movements for duration_ms "
            + $"{Units.NsToMs(ReadFor.DurationNs())} and vehicles.trace.start_s "
            + $"{ReadFor.Vehicles.Trace!.StartS as object ?? "auto"}. Keep those two, or bring the file back."));
    }
}
