using System.CommandLine;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Emulation.Studies;

namespace Emulation.Cli.Commands;

internal static class SweepCommand
{
    public static Command Create(PartSet parts)
    {
        var scenario = new Argument<string>("scenario") { Description = "A scenario file, or the name of a built-in example." };
        var vary = new Option<string[]>("--vary")
        {
            Description = "A key and its YAML values, or ranges such as 1..120 and 0..1:0.1. Repeatable: every combination runs.",
            HelpName = "KEY=A,B,C",
            Required = true,
        };
        var options = new RunOptions();
        var command = new Command(
            "sweep",
            "Run a scenario for every combination of some keys' values, into one table.\n"
            + "Example: v2xemu sweep highway-1000 --set fidelity=packet --vary access.degree=2,4 --vary emergencies.0.count=10..60:10")
        {
            scenario, vary,
        };
        options.AddTo(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var session = new RunSession(options, parsed, parts);
            StudySource source = options.SourceOf(parsed.GetRequiredValue(scenario), parsed);
            var plan = SweepPlan.Load(
                source, options.Sets(parsed), parsed.GetRequiredValue(vary), parts, session.Resumed, cancellation);
            RunStyle style = options.Style(parsed) with { Expecting = session.Expect };
            SweepResult sweep = await session.RunAsync(
                $"{plan.Name}-sweep",
                plan.Trials,
                [.. plan.Notices, .. ResultSize.Notices(plan.BytesWith(style.Tables), style.Tables)],
                (runner, progress) => SweepRun.RunAsync(plan, session.Folder, runner, style, progress, cancellation),
                ResultFolder.PointsFolder);

            double needed = sweep.Points.Sum(point => point.TrialsStillNeeded ?? 0);
            if (needed > 0 && session.TimeFor(needed) is { } time)
            {
                await parsed.InvocationConfiguration.Error.WriteLineAsync(
                    $"At this pace, the trials that undecided points need take about {time}.");
            }

            await parsed.InvocationConfiguration.Output.WriteAsync(parsed.GetValue(options.Json)
                ? Summary.ToText(sweep.ToJson())
                : $"{SweepText.Of(sweep)}Results are in {TerminalText.Safe(session.Folder)}\n");
            return sweep.Points.All(point => point.Broken.Count == 0) ? ExitCode.Done : ExitCode.ExpectationNotMet;
        });
        return command;
    }
}
