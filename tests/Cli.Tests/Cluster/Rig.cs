using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Emulation.Cli.Tests;

/// <summary>What tests of several processes share: a small scenario, the log, signals, and the files of an undisturbed run.</summary>
internal static class Rig
{
    /// <summary>These tests take turns, since each keeps several processes busy.</summary>
    public const string Collection = "Processes";

    // The false interrupt makes spurious relays cross the wire, and gives each trial a second pass.
    public const string Scenario = """
        fidelity: packet
        vehicles: {highway: {count: 24, length_m: 600}}
        background: {rate_hz: 50}
        emergencies: [{at_ms: 5, count: 8}]
        faults: [{kind: false-interrupt, vehicles: [v3], until_ms: 2}]
        """;

    private static readonly string[] ResultFiles = ["summary.json", "deliveries.csv", "vehicles.csv"];

    public static Tool WithScenario()
    {
        var tool = new Tool();
        tool.Write("s.yaml", Scenario);
        return tool;
    }

    public static int FreePort()
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        probe.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)probe.LocalEndPoint!).Port;
    }

    /// <summary>Writes cluster.yaml for a free loopback port.</summary>
    public static void WriteCluster(this Tool tool, string more) =>
        tool.Write("cluster.yaml", $"coordinator: {{host: 127.0.0.1, port: {FreePort()}}}\n{more}\n");

    public static ToolProcess StartWorker(this Tool tool) => tool.Start("worker", "--cluster", "cluster.yaml", "--threads", "1");

    /// <summary>The events so far whose message contains a text.</summary>
    public static JsonNode[] Logged(this Tool tool, string folder, string text) => !File.Exists(tool.PathOf($"{folder}/log.jsonl")) ? [] :
        [.. tool.Read($"{folder}/log.jsonl").Split('\n').SkipLast(1).Select(line => JsonNode.Parse(line)!).Where(entry => ((string)entry["@m"]!).Contains(text, StringComparison.Ordinal))];

    public static void AwaitStderr(this ToolProcess process, string text) => Await(() => process.Stderr.Contains(text, StringComparison.Ordinal), process);

    public static void Await(Func<bool> condition, ToolProcess? whileRunning = null)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(10))
        {
            Assert.True(waited.Elapsed < ToolProcess.Patience && whileRunning?.HasExited != true, $"It never happened:\n{whileRunning?.Stderr}");
        }
    }

    public static void Signal(string signal, int process)
    {
        using Process kill = Process.Start("sh", ["-c", $"kill -s {signal} {process}"]);
        kill.WaitForExit();
        Assert.Equal(0, kill.ExitCode);
    }

    /// <summary>An orphan that nobody has reaped yet has ended too.</summary>
    public static bool HasEnded(int process)
    {
        try
        {
            return File.ReadAllText($"/proc/{process}/stat").Contains(") Z ", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return true;
        }
    }

    public static int[] WorkerProcesses(this Tool tool, string folder) => [.. tool.Logged(folder, "Started worker process").Select(entry => (int)entry["ProcessId"]!)];

    /// <summary>Runs the study in one process, and expects each folder to have the same files.</summary>
    public static void AssertUndisturbed(this Tool tool, string[] study, params string[] folders)
    {
        tool.Run([.. study, "--threads", "1", "--out", "undisturbed", "--overwrite"]).Expect(0);
        Assert.All(folders, folder => Assert.All(ResultFiles, file => Assert.Equal(tool.Read($"undisturbed/{file}"), tool.Read($"{folder}/{file}"))));
    }
}
