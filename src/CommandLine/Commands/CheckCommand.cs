using System.CommandLine;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(PartSet parts)
    {
        var scenario = new Argument<string>("scenario") { Description = "A scenario file, or the name of a built-in example." };
        var sets = new Option<string[]>("--set") { Description = "Override a key, such as access.degree=3. Repeatable.", HelpName = "KEY=VALUE" };
        var print = new Option<bool>("--print") { Description = "Print the scenario with every default filled in." };
        var command = new Command(
            "check",
            "Validate a scenario without running it, and list every error.\nExample: v2xemu check my.yaml --set access.degree=3")
        {
            scenario, sets, print,
        };
        command.SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(scenario);
            var source = new StudySource(name);
            LoadedScenario loaded = source.Read(parsed.GetValue(sets) ?? [], parts);
            source.Load(loaded);
            parsed.InvocationConfiguration.Output.Write(parsed.GetValue(print)
                ? ScenarioWriter.ToYaml(loaded.Scenario)
                : $"{TerminalText.Safe(name)} is valid: {Describe(loaded.Scenario)}.\n");
            return ExitCode.Done;
        });
        return command;
    }

    /// <summary>Enough to notice a file that is valid only because it is empty or cut short.</summary>
    private static string Describe(Scenario scenario) => string.Join(
        ", ",
        (scenario.Vehicles.Highway?.Count ?? scenario.Vehicles.List?.Count) is { } count ? Some(count, "vehicle", "vehicles") : "a trace",
        scenario.RandomEmergencies.RateHz > 0 ? "random emergencies" : Some(scenario.Emergencies.Count, "emergency", "emergencies"),
        Some(scenario.Faults.Count, "fault", "faults"),
        TerminalText.Safe(string.Join(" with ", scenario.Parts.InUse.Select(chosen => chosen.Part.Name))),
        $"{Some(scenario.Trials, "trial", "trials")} of {Units.NsToMs(scenario.DurationNs())} ms at {Spelling.Kebab(scenario.Fidelity)} fidelity");

    private static string Some(int count, string one, string many) => count switch
    {
        0 => $"no {many}",
        1 => $"1 {one}",
        _ => $"{count:N0} {many}",
    };
}
