using System.Text.Json.Nodes;
using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

[Collection(Rig.Collection)]
public sealed class ClusterRunTests : IDisposable
{
    private readonly Tool _tool = Rig.WithScenario();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData(1, 2, "vehicles", 24)]
    [InlineData(2, 1, "trials", 24)]
    [InlineData(3, 2, "vehicles", 8)]
    public void Workers_write_the_files_of_one_process_and_end_with_the_run(int workers, int threads, string split, int vehiclesEach)
    {
        string[] study = ["run", "s.yaml", "--set", "fidelity=sample", "--trials", "2"];
        ToolResult run = _tool.Run([.. study, "--workers", $"{workers}", "--threads", $"{threads}", "--split", split, "--out", "out", "--json"]).Expect(0);

        _tool.AssertUndisturbed(study, "out");
        Assert.True((double)run.Json["background"]!["airtime_lost_to_false_interrupts"]! > 0);
        JsonNode[] hosts = _tool.Logged("out", " hosts ");
        Assert.Equal(workers, hosts.DistinctBy(entry => (string)entry["Worker"]!).Count());
        Assert.Equal(vehiclesEach, (int)hosts[0]["Vehicles"]!);
        Assert.All(_tool.WorkerProcesses("out"), worker => Rig.Await(() => Rig.HasEnded(worker)));
    }

    [Fact]
    public void Standing_workers_of_three_vector_widths_serve_a_run_and_then_a_sweep_over_TLS()
    {
        _tool.Run("certificates", "node").Expect(0);
        _tool.WriteCluster("min_workers: 2\nwait_s: 240\ntls: {authority: certificates/ca.pem, certificate: certificates/node/node.pem, key: certificates/node/node.key}");
        foreach (string narrower in (string[])["DOTNET_EnableAVX512", "DOTNET_EnableAVX2"])
        {
            _tool.Variables[narrower] = "0";
            _tool.StartWorker().AwaitStderr("waiting for a coordinator");
        }

        _tool.Variables.Clear();
        string[] study = ["run", "s.yaml", "--set", "fidelity=sample", "--set", "vehicles.highway.count=8", "--set", "faults=[]"];
        string[] sweep = ["sweep", "s.yaml", "--vary", "access.degree=1..3", "--trials", "2", "--json"];
        _tool.Run([.. study, "--cluster", "cluster.yaml", "--out", "out"]).Expect(0);
        ToolResult swept = _tool.Run([.. sweep, "--cluster", "cluster.yaml"]).Expect(0);

        _tool.AssertUndisturbed(study, "out");
        Assert.Equal(_tool.Run(sweep).Stdout, swept.Stdout);
        JsonNode[] joined = _tool.Logged("out", "joined from");
        Assert.All(joined, entry => Assert.StartsWith("akka.ssl.tcp://", (string)entry["Address"]!, StringComparison.Ordinal));
        Assert.Equal(NumericFingerprint.Measure().ToString(), Assert.Single(joined.Select(entry => (string)entry["Fingerprint"]!).Distinct()));
    }

    [Fact]
    public async Task Another_version_is_refused_by_name_and_other_rounding_is_warned_of()
    {
        _tool.WriteCluster("min_workers: 2\nwait_s: 240");
        ClusterSettings settings = ClusterFile.Read(_tool.PathOf("cluster.yaml"));
        Hello honest = WorkerNode.Introduce(1, KnownParts.BuiltIn);
        using var stop = new CancellationTokenSource(ToolProcess.Patience);
        Task Serve(Hello hello) =>
            Task.Run(() => new WorkerNode(settings, KnownParts.BuiltIn, () => hello, 1).ServeAsync(stop.Token));
        ToolProcess coordinator = _tool.Start("run", "s.yaml", "--cluster", "cluster.yaml", "--out", "out");

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => Serve(honest with { Name = "old", Version = "0.0.1" }));
        Task serving = Task.WhenAll(Serve(honest), Serve(honest with { Name = "odd", Numerics = honest.Numerics with { Functions = 1 } }));
        ToolResult run = (await Task.Run(coordinator.Wait)).Expect(0);
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => serving);

        Assert.All([refusal.Message, run.Stderr], text => Assert.Contains($"worker old runs v2xemu 0.0.1, and the coordinator runs {Product.Version}", text, StringComparison.Ordinal));
        Assert.Contains("round differently", run.Stderr, StringComparison.Ordinal);
    }
}
