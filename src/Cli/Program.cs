using System.CommandLine;
using Emulation.Cli;
using Emulation.Cli.Commands;
using Emulation.Core;

var root = new RootCommand("Emulates life-critical V2X warnings, from IQ samples to a cluster of vehicle actors.");
root.Add(InitCommand.Create());
root.Add(CheckCommand.Create());
root.Add(LossCommand.Create());

ParseResult parsed = root.Parse(args);
if (parsed.Errors.Count > 0)
{
    foreach (var error in parsed.Errors)
    {
        Console.Error.WriteLine(error.Message);
    }

    return ExitCode.BadInput;
}

try
{
    return await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
}
catch (BadInputException error)
{
    Console.Error.WriteLine(error.Message);
    return ExitCode.BadInput;
}
