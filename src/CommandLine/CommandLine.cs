using System.CommandLine;
using System.Globalization;
using Emulation.Cli;
using Emulation.Cli.Commands;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation;

/// <summary>The <c>v2xemu</c> command, for a program that adds parts of its own.</summary>
public static class CommandLine
{
    /// <summary>
    /// Runs a command and returns its exit code. <c>--workers</c> starts this same program again, as a worker.
    /// </summary>
    /// <param name="args">The program's arguments.</param>
    /// <param name="parts">The parts that scenarios may name, beside the built-in ones.</param>
    public static async Task<int> RunAsync(string[] args, params Part[] parts)
    {
        // Result files spell numbers one way, whatever the user's language.
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            // An argument that starts with @ is a vehicle's id or a file's name, never a list of further arguments.
            var literal = new ParserConfiguration { ResponseFileTokenReplacer = null };
            ParseResult parsed = Commands(KnownParts.With(parts)).Parse(args.Length == 0 ? ["--help"] : args, literal);
            if (parsed.Errors.Count > 0)
            {
                return Fail(string.Join('\n', parsed.Errors.Select(error => error.Message)), ExitCode.BadInput);
            }

            return await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (BadInputException error)
        {
            return Fail(error.Message, ExitCode.BadInput);
        }
        catch (OperationCanceledException stop)
        {
            return Fail(stop is RunInterruptedException ? stop.Message : "Interrupted.", ExitCode.Interrupted);
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("V2XEMU_STACK_TRACE") is null)
        {
            return Fail(Failure.Describe(error), ExitCode.Failed);
        }
    }

    private static RootCommand Commands(PartSet parts) =>
        new(
            "Emulates life-critical V2X warnings, from IQ samples to a cluster of vehicle actors.\nExample: v2xemu "
                + "run highway-1000")
        {
            RunCommand.Create(parts),
            RunCommand.CreateDecide(parts),
            SweepCommand.Create(parts),
            CompareCommand.Create(parts),
            WorkerCommand.Create(parts),
            CertificatesCommand.Create(),
            ExplainCommand.Create(parts),
            CaptureCommand.Create(parts),
            WaveformCommand.Create(),
            DecodeCommand.Create(),
            InitCommand.Create(parts),
            CheckCommand.Create(parts),
            LossCommand.Create(),
            DetectCommand.Create(),
            PaperCommand.Create(),
            CalibrateCommand.Create(),
            FidelitiesCommand.Create(),
        };

    private static int Fail(string message, int exitCode)
    {
        Console.Error.WriteLine(TerminalText.SafeLines(message));
        return exitCode;
    }
}
