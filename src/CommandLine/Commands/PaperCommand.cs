using System.CommandLine;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Emulation.Reporting.Paper;

namespace Emulation.Cli.Commands;

internal static class PaperCommand
{
    public static Command Create()
    {
        var quick = new Option<bool>("--quick") { Description = "Fewer trials, which leave some rows unresolved." };
        var seed = new Option<long>("--seed") { Description = "One seed gives one result.", HelpName = "N", DefaultValueFactory = _ => 1 };
        var json = new Option<bool>("--json") { Description = "Print the comparison as one JSON document." };
        var shared = new RunOptions();
        var command = new Command("paper", "Redraw the paper's figures and tables, and set its values beside ours.\nExample: v2xemu paper --quick --out paper")
        {
            quick, shared.Out, shared.Overwrite, json, seed, shared.Threads,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            // Every run writes the same files, so earlier ones can stay until their replacements are ready.
            using var claimed = ResultFolder.Claim(parsed.GetValue(shared.Out), "paper", parsed.GetValue(shared.Overwrite) ? IfNotEmpty.Keep : IfNotEmpty.Refuse);
            string folder = claimed.Location;
            var effort = new Effort(parsed.GetValue(quick), parsed.GetValue(seed), parsed.GetValue(shared.Threads), cancellation);
            Reproduction reproduction = await Reproduction.MeasureAsync(effort, parsed.InvocationConfiguration.Error.WriteLine);
            PaperFolder.Write(reproduction, folder);
            await parsed.InvocationConfiguration.Output.WriteAsync(parsed.GetValue(json)
                ? Summary.ToText(PaperFolder.Json(reproduction))
                : $"{PaperPage.Text(reproduction)}The charts are in {TerminalText.Safe(Path.Combine(folder, ResultFolder.ReportFile))}\n");
            return ExitCode.Done;
        });
        return command;
    }
}
