using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>The checks on a scenario that need its vehicles.</summary>
internal static class StudyChecks
{
    public static void Check(Study study, LoadedScenario loaded)
    {
        var problems = new List<string>();
        Scenario scenario = study.Scenario;
        foreach ((int i, EmergencySpec emergency) in scenario.Emergencies.Index())
        {
            long atNs = Units.MsToNs(emergency.AtMs);
            int present = Senders.PresentAt(study.Road, atNs).Count;
            if (emergency.Vehicles is not null)
            {
                CheckIds(emergency.Vehicles, $"emergencies.{i}.vehicles", atNs);
            }
            else if (present < emergency.Count)
            {
                Problem($"emergencies.{i}.count", $"{emergency.Count} senders are asked for, but only {present} vehicles are on the road at {emergency.AtMs} ms.");
            }
            else if (!Senders.MeansMiddle(study, emergency.Around))
            {
                CheckId(emergency.Around!, $"emergencies.{i}.around", atNs);
            }
        }

        foreach ((int i, FaultSpec fault) in scenario.Faults.Index())
        {
            CheckIds(fault.Vehicles ?? [], $"faults.{i}.vehicles", null);
            CheckIds(fault.Peers ?? [], $"faults.{i}.peers", null);
        }

        if (scenario.Target.UntilDecided && scenario.Applications.Count > 0)
        {
            Problem(
                "target.until_decided",
                "stopping early needs a bound on a trial's size, and applications can raise any number of warnings.");
        }

        if (problems.Count > 0)
        {
            throw new BadInputException(string.Join('\n', problems.Take(100)));
        }

        void Problem(string key, string text) => problems.Add($"{loaded.Locate(key)}: {text}");

        void CheckIds(IReadOnlyList<string> ids, string key, long? atNs)
        {
            for (int i = 0; i < ids.Count && problems.Count < 100; i++)
            {
                CheckId(ids[i], $"{key}.{i}", atNs);
            }
        }

        void CheckId(string id, string key, long? atNs)
        {
            if (study.IndexOf(id) is var vehicle && vehicle < 0)
            {
                Problem(key, Unknown(study, id));
            }
            else if (atNs is not null && !study.Road.IsPresent(vehicle, atNs.Value))
            {
                Problem(key, $"vehicle {TerminalText.Quote(id)} is not on the road at {Units.NsToMs(atNs.Value)} ms.");
            }
        }
    }

    /// <summary>Says that no vehicle has an id, and suggests one.</summary>
    public static string Unknown(Study study, string id) => $"there is no vehicle {TerminalText.Quote(id)} during this run."
        + (Spelling.Nearest(id, study.Road.Ids.Take(20_000)) is { } nearest ? $" Did you mean {TerminalText.Quote(nearest)}?"
            : study.Road.Count > 0 ? $" The first is {TerminalText.Quote(study.Road.Ids[0])}." : "");
}
