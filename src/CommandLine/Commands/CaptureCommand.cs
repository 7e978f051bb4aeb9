using System.CommandLine;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Reporting;

namespace Emulation.Cli.Commands;

internal static class CaptureCommand
{
    public static Command Create(PartSet parts)
    {
        var folder = new Argument<string>("dir") { Description = "The result folder of a run." };
        var vehicle = new Option<string>("--vehicle") { Description = "Whose antenna to record.", HelpName = "ID", Required = true };
        var band = new Option<string>("--band") { Description = "ism carries the interrupts, service the warnings.", HelpName = "ism|service", Required = true };
        var name = new Option<string>("--out") { Description = "Writes NAME.sigmf-data and NAME.sigmf-meta.", HelpName = "NAME", Required = true };
        var trial = new Option<int>("--trial") { Description = "Counted from 0. [default: 0]", HelpName = "N" };
        var fromMs = new Option<double?>("--from-ms") { Description = "The start. [default: 0.1 ms before the first warning]", HelpName = "MS" };
        var untilMs = new Option<double?>("--until-ms") { Description = "The end, at most 1 GiB later. [default: after the relays, or the deadline]", HelpName = "MS" };
        var centred = new Option<bool>("--centred")
        {
            Description = "Put the middle of the ISM band at 0 Hz, as other SigMF tools expect.",
        };
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace a recording of that name." };
        var json = new Option<bool>("--json") { Description = "Print one JSON document." };
        Option<int> threads = RunOptions.NewThreadsOption();
        var command = new Command(
            "capture",
            "Replay a trial and write what one antenna received as SigMF.\nExample: v2xemu capture results/highway-1000-1 --vehicle v600 --band ism --out v600")
        {
            folder, vehicle, band, name, trial, fromMs, untilMs, centred, overwrite, json, threads,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            var request = new CaptureRequest(
                parsed.GetRequiredValue(vehicle), BandOf(parsed.GetRequiredValue(band)), parsed.GetRequiredValue(name),
                parsed.GetValue(fromMs), parsed.GetValue(untilMs), parsed.GetValue(overwrite))
            {
                Centred = parsed.GetValue(centred),
            };
            await using var runner = new LocalRunner(parsed.GetValue(threads));
            using StoredRun run = StoredRun.Open(parsed.GetRequiredValue(folder), parts);
            Capture capture = await ProgressBar.ShowAsync("replay", 1, progress =>
                Capture.WriteAsync(run.Study, run.Read(parsed.GetValue(trial)), request, runner, progress, cancellation));
            await parsed.InvocationConfiguration.Error.WriteAsync(capture.Replay.WarningFor(run));
            await parsed.InvocationConfiguration.Output.WriteAsync(parsed.GetValue(json) ? Summary.ToText(capture.ToJson()) : capture.ToText());
            return ExitCode.Done;
        });
        return command;
    }

    private static Band BandOf(string name) => name.ToUpperInvariant() switch
    {
        "ISM" => Band.Ism,
        "SERVICE" => Band.Service,
        _ => throw new BadInputException($"--band must be ism or service, not {TerminalText.Quote(name)}. Only those two have samples."),
    };
}
