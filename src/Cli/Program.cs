using System.CommandLine;
using Emulation.Cli;
using Emulation.Cli.Commands;
using Emulation.Core;

CompileAhead? ahead = CompileAhead.StartFor(args);
var root = new RootCommand("Emulates life-critical V2X warnings, from IQ samples to a cluster of vehicle actors.\nExample: v2xemu run highway-1000");
root.Add(RunCommand.Create(ahead));
root.Add(SweepCommand.Create());
root.Add(WorkerCommand.Create());
root.Add(CertificatesCommand.Create());
root.Add(ExplainCommand.Create());
root.Add(CaptureCommand.Create());
root.Add(InitCommand.Create());
root.Add(CheckCommand.Create());
root.Add(LossCommand.Create());
root.Add(DetectCommand.Create());
root.Add(PaperCommand.Create());
root.Add(CalibrateCommand.Create());

// An argument that starts with @ is a vehicle's id or a file's name, never a list of further arguments.
ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count > 0)
{
    return Fail(string.Join('\n', parsed.Errors.Select(error => error.Message)), ExitCode.BadInput);
}

try
{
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
    return Fail(error.Message, ExitCode.Failed);
}

static int Fail(string message, int exitCode)
{
    Console.Error.WriteLine(TerminalText.SafeLines(message));
    return exitCode;
}
