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
            Study study = source.Load(loaded);
            parsed.InvocationConfiguration.Output.Write(parsed.GetValue(print)
                ? ScenarioWriter.ToYaml(loaded.Scenario)
                : $"{TerminalText.Safe(name)} is valid: {Describe(study)}.\n");
            foreach (string notice in source.Notices)
            {
                parsed.InvocationConfiguration.Error.WriteLine($"{notice}.");
            }

            foreach (string caution in study.Cautions)
            {
                parsed.InvocationConfiguration.Error.WriteLine($"Caution: {TerminalText.Safe(caution)}");
            }

            return ExitCode.Done;
        });
        return command;
    }

    /// <summary>Enough to notice a file that is valid only because it is empty or cut short.</summary>
    private static string Describe(Study study)
    {
        Scenario scenario = study.Scenario;
        List<string> facts = [Some(study.Census.Vehicles, "vehicle", "vehicles")];
        if (scenario.Propagation.Buildings is not null)
        {
            facts.Add(Some(study.Census.Buildings, "building", "buildings"));
        }

        facts.Add(
            scenario.RandomEmergencies.RateHz > 0
                ? "random emergencies"
                : Some(scenario.Emergencies.Count, "emergency", "emergencies"));
        facts.Add(Some(scenario.Faults.Count, "fault", "faults"));
        facts.Add(TerminalText.Safe(string.Join(" with ", scenario.Parts.InUse.Select(chosen => chosen.Part.Name))));
        facts.Add(
            $"{Some(scenario.Trials, "trial", "trials")} of {Units.NsToMs(scenario.DurationNs())} ms at "
                + $"{Spelling.Kebab(scenario.Fidelity)} fidelity");
        return string.Join(", ", facts);
    }

    private static string Some(int count, string one, string many) => count switch
    {
        0 => $"no {many}",
        1 => $"1 {one}",
        _ => $"{count:N0} {many}",
    };
}
