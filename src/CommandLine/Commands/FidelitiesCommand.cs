using System.CommandLine;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Studies;

namespace Emulation.Cli.Commands;

internal static class FidelitiesCommand
{
    public static Command Create()
    {
        Option<int> scenarios = CountOption("--scenarios", "How many random scenarios.", 20);
        Option<int> losses = CountOption("--losses", "Run each until this many trials have lost something.", 60);
        Option<int> maxTrials = CountOption("--max-trials", "Or else until this many trials.", 5000);
        var seed = new Option<long>("--seed")
        {
            Description = "One seed gives one result.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        var output = new Option<string>("--out")
        {
            Description = "A new or empty folder for the scenarios.",
            HelpName = "DIR",
        };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        Option<int> threads = RunOptions.NewThreadsOption();
        var command = new Command(
            "fidelities",
            "Run random scenarios at sample and at packet fidelity, and print where they differ.\n"
                + "Example: v2xemu fidelities --scenarios 40 --out compared")
        {
            scenarios, seed, losses, maxTrials, output, json, threads,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            int count = CountOf(parsed, scenarios);
            string? kept = parsed.GetValue(output);
            var settings = new ComparisonSettings(
                Seed: parsed.GetValue(seed),
                Losses: CountOf(parsed, losses),
                MaxTrials: CountOf(parsed, maxTrials),
                Folder: kept is null ? Directory.CreateTempSubdirectory("v2xemu-").FullName : Claim(kept));
            try
            {
                await using var runner = new LocalRunner(parsed.GetValue(threads));
                TextWriter writer = parsed.InvocationConfiguration.Output;
                return await RunAsync(settings, count, runner, writer, parsed.GetValue(json), cancellation);
            }
            finally
            {
                if (kept is null)
                {
                    Directory.Delete(settings.Folder, recursive: true);
                }
            }
        });
        return command;
    }

    private static async Task<int> RunAsync(
        ComparisonSettings settings,
        int count,
        LocalRunner runner,
        TextWriter output,
        bool asJson,
        CancellationToken cancellation)
    {
        // Rows are printed as they come, since a scenario may take a minute.
        TextWriter table = asJson ? TextWriter.Null : output;
        var comparison = new FidelityComparison(settings, runner, cancellation);
        var compared = new List<ComparedScenario>();
        await table.WriteLineAsync(ComparisonReport.Heading);
        for (int number = 0; number < count; number++)
        {
            compared.Add(await comparison.RunAsync(number));
            await table.WriteLineAsync(ComparisonReport.Row(compared[^1]));
        }

        await table.WriteLineAsync(ComparisonReport.Conclusion(compared, settings));
        if (asJson)
        {
            await output.WriteAsync(Summary.ToText(ComparisonReport.ToJson(compared, settings)));
        }

        // Nothing measured is no pass.
        bool hasMeasured = compared.Exists(scenario => scenario.Loss.SampleTrials >= settings.Losses);
        return hasMeasured && !compared.Exists(scenario => scenario.Fails) ? ExitCode.Done : ExitCode.ExpectationNotMet;
    }

    private static Option<int> CountOption(string name, string description, int byDefault) =>
        new(name) { Description = description, HelpName = "N", DefaultValueFactory = _ => byDefault };

    private static int CountOf(ParseResult parsed, Option<int> option)
    {
        int count = parsed.GetValue(option);
        return count is >= 1 and <= ScenarioLimits.Trials
            ? count
            : throw new BadInputException($"{option.Name} must be from 1 to {ScenarioLimits.Trials:N0}, not {count}.");
    }

    private static string Claim(string folder)
    {
        try
        {
            DirectoryInfo made = Directory.CreateDirectory(folder);
            return made.EnumerateFileSystemInfos().Any()
                ? throw new BadInputException($"--out: {TerminalText.Safe(folder)} is not empty.")
                : made.FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"--out: {TerminalText.Safe(folder)} cannot be a folder. {error.Message}");
        }
    }
}
