using System.CommandLine;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Emulation.Studies;

namespace Emulation.Cli.Commands;

internal static class RunCommand
{
    public static Command Create(PartSet parts)
    {
        var scenario = new Argument<string?>("scenario")
        {
            Description = "A scenario file, or the name of a built-in example. [default: highway-1000]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var options = new RunOptions();
        var command = new Command("run", "Emulate a scenario and write its results.\nExample: v2xemu run highway-1000 --set access.degree=3 --trials 10") { scenario };
        options.AddTo(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var session = new RunSession(options, parsed, parts);
            StudySource source = options.SourceOf(parsed.GetValue(scenario), parsed);
            LoadedScenario loaded = source.Read(options.Sets(parsed), parts, session.Resumed);
            Study study = source.Load(loaded, session.Resumed);
            int trials = study.Scenario.Trials;
            StudyTally tally = await session.RunAsync(loaded.Name, trials, source.Notices, (runner, progress) =>
                StudyRun.RunAsync(study, session.Folder, runner, parsed.GetValue(options.Split), progress, cancellation));

            await parsed.InvocationConfiguration.Output.WriteAsync(parsed.GetValue(options.Json)
                ? Summary.ToText(Summary.Of(tally))
                : $"{SummaryText.Of(tally)}Results are in {TerminalText.Safe(session.Folder)}\n");
            return tally.Expectations().All(bound => bound.Met) ? ExitCode.Done : ExitCode.ExpectationNotMet;
        });
        return command;
    }
}
