using System.CommandLine;
using System.Text.Json.Nodes;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Emulation.Studies;

namespace Emulation.Cli.Tests;

/// <summary>Runs scenarios and commands in the test's own process, which saves a start-up for each.</summary>
internal static class SmallRun
{
    public const string Markup = "<img src=x onerror=alert(1)>";

    /// <summary>Runs into the folder <c>out</c>, and returns its summary.</summary>
    public static async Task<JsonNode> RunScenario(this Tool tool, string yaml)
    {
        tool.Write("scenario.yaml", yaml);
        await using var runner = new LocalRunner(1);
        Study study = Study.Load(ScenarioLoader.Load(tool.PathOf("scenario.yaml"), [], KnownParts.BuiltIn));
        await StudyRun.RunAsync(study, Directory.CreateDirectory(tool.PathOf("out")).FullName, runner, null, null, CancellationToken.None);
        return JsonNode.Parse(tool.Read("out/summary.json"))!;
    }

    /// <summary>Bad input comes out as its exception.</summary>
    public static async Task<ToolResult> Invoke(this Command command, params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        int exitCode = await command.Parse([.. arguments, "--threads", "1"])
            .InvokeAsync(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        return new ToolResult(exitCode, output.ToString(), error.ToString()).Expect(0);
    }

    public static async Task AssertRefused(this Task<ToolResult> command, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<Core.BadInputException>(() => command)).Message);

    /// <summary>The rows of one of the run's tables. No id in it may need quotes.</summary>
    public static string[][] Rows(this Tool tool, string table) =>
        [.. tool.Read("out/" + table).Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(row => row.Split(','))];
}
