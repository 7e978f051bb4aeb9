using System.CommandLine;
using Emulation.Core.Scenarios;

namespace Emulation.Cli.Commands;

internal static class InitCommand
{
    public static Command Create()
    {
        var example = new Argument<string>("example")
        {
            Description = $"One of {string.Join(", ", BuiltInExamples.Names)}.",
            DefaultValueFactory = _ => BuiltInExamples.Default,
        };
        var command = new Command(
            "init",
            "Write a commented example and its JSON Schema into this folder. Never overwrites.\nExample: v2xemu init highway-1000")
        {
            example,
        };
        command.SetAction(parsed =>
        {
            var copy = ExampleCopy.Write(parsed.GetValue(example), Environment.CurrentDirectory);
            TextWriter output = parsed.InvocationConfiguration.Output;
            foreach (string line in copy.Kept.Select(file => $"Kept the existing {file}").Concat(copy.Written.Select(file => $"Wrote {file}")))
            {
                output.WriteLine(line);
            }

            output.WriteLine($"Edit it, then: v2xemu run {copy.ScenarioFile}");
            return ExitCode.Done;
        });
        return command;
    }
}
