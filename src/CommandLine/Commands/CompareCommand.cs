using System.CommandLine;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Reporting;

namespace Emulation.Cli.Commands;

internal static class CompareCommand
{
    public static Command Create(PartSet parts)
    {
        var first =
            new Argument<string>("first") { Description = "The result folder of a run, or of a sweep's point." };
        var second = new Argument<string>("second") { Description = "Another, which is measured against the first." };
        var json = new Option<bool>("--json") { Description = "Print one JSON document." };
        var command = new Command(
            "compare",
            "Say how two studies differ in loss and latency.\nExample: v2xemu compare results/degree-3 "
                + "results/degree-4")
        {
            first, second, json,
        };
        command.SetAction(parsed =>
        {
            using StoredRun a = StoredRun.Open(parsed.GetRequiredValue(first), parts);
            using StoredRun b = StoredRun.Open(parsed.GetRequiredValue(second), parts);
            var comparison = Comparison.Of(a, b);
            parsed.InvocationConfiguration.Output.Write(
                parsed.GetValue(json) ? Summary.ToText(comparison.ToJson()) : comparison.ToText());
            return ExitCode.Done;
        });
        return command;
    }
}
