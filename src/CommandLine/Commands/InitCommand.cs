using System.CommandLine;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Cli.Commands;

internal static class InitCommand
{
    public static Command Create(PartSet parts)
    {
        var example = new Argument<string>("example")
        {
            Description = $"A scenario ({string.Join(", ", BuiltInExamples.Names)}), "
                + $"or a program with a part of its own ({string.Join(", ", PartExamples.Names)}).",
            DefaultValueFactory = _ => BuiltInExamples.Default,
        };
        var command = new Command(
            "init", "Write a commented example into this folder. Never overwrites.\nExample: v2xemu init highway-1000")
        {
            example,
        };
        command.SetAction(parsed =>
        {
            TextWriter output = parsed.InvocationConfiguration.Output;
            if (PartExamples.Find(parsed.GetValue(example)) is { } program)
            {
                WriteProgram(program, output);
                return ExitCode.Done;
            }

            var copy =
                ExampleCopy.Write(parsed.GetValue(example), Environment.CurrentDirectory, parts, PartExamples.Names);
            ListFiles(copy, output);
            output.WriteLine($"Edit it, then: v2xemu run {copy.ScenarioFile}");
            return ExitCode.Done;
        });
        return command;
    }

    private static void WriteProgram(string program, TextWriter output)
    {
        var package = PackageOrigin.OfThisTool();
        ListFiles(PartExamples.Write(program, Environment.CurrentDirectory, package), output);
        if (package.Folder is null)
        {
            output.WriteLine(
                $"It needs the package {PackageOrigin.Name} {package.Version}, which `dotnet pack` writes.");
            output.WriteLine(
                "If NuGet does not find it, name its folder by the full path: dotnet nuget add source FOLDER");
        }

        output.WriteLine($"Edit them, then: dotnet run -c Release {program}.cs -- run {program}.yaml");
    }

    private static void ListFiles(ExampleCopy copy, TextWriter output)
    {
        foreach (string line in copy.Kept.Select(file => $"Kept the existing {file}").Concat(copy.Written.Select(file => $"Wrote {file}")))
        {
            output.WriteLine(line);
        }
    }
}
