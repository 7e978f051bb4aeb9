using System.CommandLine;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Emulation.Studies;

namespace Emulation.Cli.Commands;

internal static class RunCommand
{
    private const int ScoredWhenDeciding = 4;

    public static Command Create(PartSet parts) => Create(
        new(
            "run",
            "Emulate a scenario and write its results.\nExample: v2xemu run highway-1000 --set access.degree=3 "
                + "--trials 10"),
        new RunOptions(),
        presets: [],
        parts);

    public static Command CreateDecide(PartSet parts) => Create(
        new(
            "decide",
            "Run until the target is met or missed, decoding a few receivers' warnings from samples.\nExample: v2xemu "
                + "decide highway-real"),
        new RunOptions(decides: true),
        presets: ["fidelity=hybrid", $"warnings.scored_receivers={ScoredWhenDeciding}"],
        parts);

    // The presets override the scenario, and the user's own --set overrides them.
    private static Command Create(Command command, RunOptions options, string[] presets, PartSet parts)
    {
        var scenario = new Argument<string?>("scenario")
        {
            Description = "A scenario file, or the name of a built-in example. [default: highway-1000]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        command.Add(scenario);
        options.AddTo(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var session = new RunSession(options, parsed, parts);
            StudySource source = options.SourceOf(parsed.GetValue(scenario), parsed);
            LoadedScenario loaded = source.Read([.. presets, .. options.Sets(parsed)], parts, session.Resumed);
            Study study = source.Load(loaded, session.Resumed);
            RunStyle style = options.Style(parsed) with { Expecting = session.Expect };
            string[] notices =
                [.. source.Notices, .. ResultSize.Notices(ResultSize.BytesOf(study, style.Tables), style.Tables)];
            StudyTally tally = await session.RunAsync(loaded.Name, study.Scenario.Trials, notices, (runner, progress) =>
                StudyRun.RunAsync(study, session.Folder, runner, style, progress, cancellation));

            double needed = tally.TrialsStillNeeded ?? 0;
            if (needed > 0 && double.IsFinite(needed) && session.TimeFor(needed) is { } time)
            {
                await parsed.InvocationConfiguration.Error.WriteLineAsync(
                    $"At this pace, a verdict is about {time} away.");
            }

            await parsed.InvocationConfiguration.Output.WriteAsync(parsed.GetValue(options.Json)
                ? Summary.ToText(Summary.Of(tally))
                : $"{SummaryText.Of(tally)}Results are in {TerminalText.Safe(session.Folder)}\n");
            return tally.Expectations().All(bound => bound.Met) ? ExitCode.Done : ExitCode.ExpectationNotMet;
        });
        return command;
    }
}
