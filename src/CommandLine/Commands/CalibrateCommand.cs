using System.CommandLine;
using Emulation.Analysis.Calibration;
using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create()
    {
        var trials = new Option<int>("--trials") { Description = "Trials for each point of a curve.", DefaultValueFactory = _ => 2000 };
        var seed = new Option<long>("--seed") { Description = "One seed gives one result.", DefaultValueFactory = _ => 1 };
        Option<int> threads = RunOptions.NewThreadsOption();
        var command = new Command(
            "calibrate",
            "Measure the curves of packet fidelity on the sample-level receivers, and print them as JSON.\nExample: v2xemu calibrate > src/Radio/receiver-curves.json")
        {
            trials, seed, threads,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            var calibration = new ReceiverCalibration(
                parsed.GetValue(trials) is > 0 and var count ? count : throw new BadInputException("--trials must be at least 1."),
                parsed.GetValue(seed),
                new() { MaxDegreeOfParallelism = parsed.GetValue(threads), CancellationToken = cancellation });
            ReceiverCurves curves = await ProgressBar.ShowAsync("calibrate", 1, progress => Task.Run(() => calibration.Measure(progress)));
            await parsed.InvocationConfiguration.Output.WriteAsync(curves.ToJson());
            return ExitCode.Done;
        });
        return command;
    }
}
