using System.CommandLine;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Reporting;

namespace Emulation.Cli.Commands;

internal static class ExplainCommand
{
    public static Command Create(PartSet parts)
    {
        var folder = new Argument<string>("dir") { Description = "The result folder of a run." };
        var sender = new Option<string>("--sender") { Description = "The vehicle that warned.", HelpName = "ID" };
        var receiver = new Option<string>("--receiver") { Description = "The vehicle that the warning was for.", HelpName = "ID" };
        var trial = new Option<int?>("--trial") { Description = "Counted from 0. [default: 0, and all when listing]", HelpName = "N" };
        var atMs = new Option<double?>("--at-ms") { Description = "Of a sender's several warnings, the one nearest to this time. [default: the first lost]", HelpName = "MS" };
        var json = new Option<bool>("--json") { Description = "Print one JSON document." };
        Option<int> threads = RunOptions.NewThreadsOption();
        var command = new Command(
            "explain",
            "Replay a trial and tell the story of one delivery. Without both ends, list some lost ones.\nExample: v2xemu explain results/highway-1000-1 --sender v500 --receiver v600")
        {
            folder, sender, receiver, trial, atMs, json, threads,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            using StoredRun run = StoredRun.Open(parsed.GetRequiredValue(folder), parts);
            TextWriter output = parsed.InvocationConfiguration.Output;
            if (parsed.GetValue(sender) is not { } from || parsed.GetValue(receiver) is not { } to)
            {
                IEnumerable<int> trials = parsed.GetValue(trial) is { } one ? [one] : run.Trials.Order();
                var list = new LossList(run.Study, trials.Select(run.Read), parsed.GetValue(sender), parsed.GetValue(receiver));
                await output.WriteAsync(parsed.GetValue(json) ? Summary.ToText(list.ToJson()) : list.ToText(parsed.GetRequiredValue(folder)));
                return ExitCode.Done;
            }

            await using var runner = new LocalRunner(parsed.GetValue(threads));
            Story story = await ProgressBar.ShowAsync("replay", 1, progress =>
                Explainer.ExplainAsync(run.Study, run.Read(parsed.GetValue(trial) ?? 0), new(from, to, parsed.GetValue(atMs)), runner, progress, cancellation));
            await parsed.InvocationConfiguration.Error.WriteAsync(story.Replay?.WarningFor(run));
            await output.WriteAsync(parsed.GetValue(json) ? Summary.ToText(story.ToJson()) : story.ToText());
            return ExitCode.Done;
        });
        return command;
    }
}
