using System.CommandLine;
using Emulation.Reporting;

namespace Emulation.Cli.Commands;

/// <summary><c>v2xemu decode</c>: the vehicles' own receivers on anyone's recording.</summary>
internal static class DecodeCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("file")
        {
            Description = "A .sigmf-meta or .sigmf-data file, or the name that they share.",
        };
        var searchHz = new Option<double?>("--search-hz")
        {
            Description = $"Search carrier offsets within ± this. [default: {RecordingDecoder.UsualSearchHz}]",
            HelpName = "HZ",
        };
        var n = new Option<int?>("--n")
        {
            Description = "Interrupts: the samples in a block. [default: the metadata's, or 1024]",
            HelpName = "N",
        };
        var q = new Option<int?>("--q")
        {
            Description = "Interrupts: the blocks in a signal. [default: the metadata's, or 63]",
            HelpName = "N",
        };
        var falseAlarmRate = new Option<double?>("--false-alarm-rate")
        {
            Description = "Interrupts: for each signal, in a window of N·Q samples. [default: 1e-7]",
            HelpName = "RATE",
        };
        var json = new Option<bool>("--json") { Description = "Print one JSON document." };
        var command = new Command(
            "decode",
            "Find warnings (20 or 40 MS/s) or interrupts (150 MS/s) in a SigMF recording of cf32 or ci16.\n"
                + "Example: v2xemu decode antenna.sigmf-meta")
        {
            file, searchHz, n, q, falseAlarmRate, json,
        };
        command.SetAction((parsed, cancellation) =>
        {
            var request = new DecodeRequest(
                File: parsed.GetRequiredValue(file),
                SearchHz: parsed.GetValue(searchHz),
                N: parsed.GetValue(n),
                Q: parsed.GetValue(q),
                FalseAlarmRate: parsed.GetValue(falseAlarmRate));
            TextWriter output = parsed.InvocationConfiguration.Output;
            return Task.Run(() => Decode(request, parsed.GetValue(json), output, cancellation), cancellation);
        });
        return command;
    }

    private static int Decode(DecodeRequest request, bool asJson, TextWriter output, CancellationToken cancellation)
    {
        using var decoder = new RecordingDecoder(request, cancellation);
        if (asJson)
        {
            DecodeJson.Write(decoder, output, cancellation);
        }
        else
        {
            DecodeText.Write(decoder, output, cancellation);
        }

        return ExitCode.Done;
    }
}
