using System.CommandLine;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Reporting;

namespace Emulation.Cli.Commands;

/// <summary><c>v2xemu waveform</c>: one signal as SigMF, for a software radio.</summary>
internal sealed class WaveformCommand
{
    // The example on the modem's page.
    private const string ExampleBytes = "000102030405060708090a0b0c0d0e0f1011121314151617";

    private readonly Argument<string> _signal =
        new Argument<string>("signal") { Description = "What to write." }.AcceptOnlyFromAmong("pis", "sis", "warning");

    private readonly Option<string> _name = new("--out")
    {
        Description = "Writes NAME.sigmf-data and NAME.sigmf-meta.",
        HelpName = "NAME",
        Required = true,
    };

    private readonly Option<string> _bytes = new("--bytes")
    {
        Description = "A warning's 24 bytes, without the checksum. [default: 000102 and so on up to 17]",
        HelpName = "HEX",
    };

    private readonly Option<int?> _bandwidthMhz =
        new("--bandwidth-mhz") { Description = "A warning's width: 20 or 40. [default: 20]", HelpName = "MHZ" };

    private readonly Option<int?> _n =
        new("--n") { Description = "The samples in a block of a PIS or SIS. [default: 1024]", HelpName = "N" };

    private readonly Option<int?> _q =
        new("--q") { Description = "The blocks in a PIS or SIS. [default: 63]", HelpName = "N" };

    private readonly Option<bool> _overwrite = new("--overwrite") { Description = "Replace a recording of that name." };
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON document." };

    public static Command Create() => new WaveformCommand().Build();

    private static void Refuse(ParseResult parsed, string cause, params Option[] options)
    {
        if (Array.Find(options, option => parsed.GetResult(option) is not null) is { } given)
        {
            throw new BadInputException($"{given.Name} {cause}.");
        }
    }

    private Command Build()
    {
        var command = new Command(
            "waveform",
            "Write a PIS, a SIS or a warning as SigMF, for a software radio.\n"
                + "Example: v2xemu waveform warning --out packet")
        {
            _signal, _name, _bytes, _bandwidthMhz, _n, _q, _overwrite, _json,
        };
        command.SetAction(parsed =>
        {
            WaveformFile waveform = parsed.GetRequiredValue(_signal) switch
            {
                "pis" => Interrupt(parsed, InterruptKind.Pis),
                "sis" => Interrupt(parsed, InterruptKind.Sis),
                _ => Warning(parsed),
            };
            using var output = new SigmfOutput(parsed.GetRequiredValue(_name), parsed.GetValue(_overwrite));
            waveform.WriteTo(output);
            parsed.InvocationConfiguration.Output.Write(
                parsed.GetValue(_json) ? Summary.ToText(waveform.ToJson(output.Name)) : waveform.ToText(output.Name));
            return ExitCode.Done;
        });
        return command;
    }

    private WaveformFile Interrupt(ParseResult parsed, InterruptKind kind)
    {
        Refuse(parsed, "is for a warning, not for a PIS or SIS", _bytes, _bandwidthMhz);
        var usual = new InterruptSpec();
        int n = SignalOptions.Checked(_n.Name, parsed.GetValue(_n), SignalOptions.Ns) ?? usual.N;
        int q = SignalOptions.Checked(_q.Name, parsed.GetValue(_q), SignalOptions.Qs) ?? usual.Q;
        return new WaveformFile(kind, n, q);
    }

    private WaveformFile Warning(ParseResult parsed)
    {
        Refuse(parsed, "is for a PIS or SIS, not for a warning", _n, _q);
        WarningMessage message = WarningBytes.Parse(parsed.GetValue(_bytes) ?? ExampleBytes);
        int? mhz = parsed.GetValue(_bandwidthMhz);
        SignalOptions.Checked(_bandwidthMhz.Name, mhz, SignalOptions.BandwidthsMhz);
        return new WaveformFile(message, mhz ?? new AccessSpec().BandwidthMhz);
    }
}
