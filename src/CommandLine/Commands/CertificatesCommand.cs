using System.CommandLine;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Cli.Commands;

internal static class CertificatesCommand
{
    private const int MaxDays = 3650;

    public static Command Create()
    {
        var names = new Argument<string[]>("names") { Description = "A name for each host. It appears in logs, and need not be its address.", Arity = ArgumentArity.OneOrMore };
        var folder = new Option<string>("--out") { Description = "The folder. An authority already there is used again.", HelpName = "DIR", DefaultValueFactory = _ => "certificates" };
        var days = new Option<int>("--days") { Description = "How long the hosts' certificates last.", HelpName = "N", DefaultValueFactory = _ => 825 };
        var command = new Command("certificates", "Make a cluster's TLS authority and a certificate for each host.\nExample: v2xemu certificates alpha beta gamma")
        {
            names, folder, days,
        };
        command.SetAction(parsed =>
        {
            (string where, string[] hosts) = (parsed.GetRequiredValue(folder), parsed.GetRequiredValue(names));
            CertificateMaker.Make(where, hosts, parsed.GetValue(days) is >= 1 and <= MaxDays and var valid ? valid : throw new BadInputException($"--days must be from 1 to {MaxDays}."));
            parsed.InvocationConfiguration.Output.Write(TerminalText.SafeLines(
                $"Made {string.Join(", ", hosts.Select(host => Path.Combine(where, host)))}.\n"
                + $"Copy each host's folder to that host, as tls/ beside its cluster file. Keep {Path.Combine(where, "ca.key")} to yourself: it admits new hosts.\n"));
            return ExitCode.Done;
        });
        return command;
    }
}
