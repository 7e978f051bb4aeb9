using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Studies;

namespace Emulation.Cli.Tests;

/// <summary>Clusters as schedulers and containers run them.</summary>
[Collection(Rig.Collection)]
public sealed class OperatorTests : IDisposable
{
    private readonly Tool _tool = Rig.WithScenario();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task A_sweep_of_six_one_trial_points_runs_four_at_once_on_a_four_thread_worker()
    {
        var gate = new Gate(4);
        PartSet parts = KnownParts.With([Part.Effect<PartSettings>("gate", _ => gate)]);
        var plan =
            SweepPlan.Load(
                new(_tool.PathOf("s.yaml")), ["propagation.effects=[gate]"], ["seed=1..6"], parts, null, default);
        var settings = new ClusterSettings { CoordinatorPort = Rig.FreePort(), Wait = ToolProcess.Patience };
        using var stop = new CancellationTokenSource(ToolProcess.Patience);
        Task serving;
        await using (var runner = new ClusterRunner(settings, null, parts))
        {
            // The points have been counted out before there is any worker.
            Task sweep = SweepRun.RunAsync(plan, _tool.Folder, runner, null, null, stop.Token);
            serving = Serve(settings, parts, threads: 4, stop.Token);
            await sweep;
        }

        await stop.CancelAsync();
        await Task.WhenAny(serving);
        Assert.True(gate.WasFull);
    }

    [Fact]
    public async Task A_worker_waits_for_the_coordinators_name_and_follows_it_to_a_new_address()
    {
        int lookUps = 0;
        IPAddress[] LookUp(string name) => Interlocked.Increment(ref lookUps) switch
        {
            1 => throw new SocketException((int)SocketError.HostNotFound),
            2 => [IPAddress.Parse("127.0.0.2")],
            _ => [IPAddress.Loopback],
        };
        _tool.WriteCluster("wait_s: 240\ninsecure: true");
        ClusterSettings settings =
            ClusterFile.Read(_tool.PathOf("cluster.yaml")) with { CoordinatorHost = "alpha", LookUp = LookUp };
        using var stop = new CancellationTokenSource(ToolProcess.Patience);
        Task serving = Serve(settings, KnownParts.BuiltIn, threads: 1, stop.Token);

        ToolResult run = await Task.Run(() => _tool.Run("run", "s.yaml", "--cluster", "cluster.yaml"));

        await stop.CancelAsync();
        await Task.WhenAny(serving);
        run.Expect(0);
    }

    [Fact]
    public void A_worker_that_starts_again_on_its_port_stays_and_ends_with_the_run()
    {
        // The run waits for a second worker, and the first one's silence would not be noticed for minutes.
        _tool.WriteCluster("min_workers: 2\nwait_s: 240\nlost_after_s: 120");
        string[] worker =
            ["worker", "--cluster", "cluster.yaml", "--threads", "1", "--once", "--log", "workers/log.jsonl"];
        string[] onItsPort = [.. worker, "--bind", $"127.0.0.1:{Rig.FreePort()}"];
        ToolProcess run = _tool.Start("run", "s.yaml", "--cluster", "cluster.yaml", "--out", "out");
        ToolProcess first = _tool.Start(onItsPort);
        first.AwaitStderr("Joined");
        Rig.Await(() => _tool.Logged("out", "joined from").Length == 1, run);
        Rig.Signal("KILL", first.Id);
        first.Wait();

        ToolProcess again = _tool.Start(onItsPort);
        again.AwaitStderr("Joined");
        ToolProcess second = _tool.Start(worker);

        run.Wait().Expect(0);
        ToolResult[] ended = [again.Wait().Expect(0), second.Wait().Expect(0)];
        Assert.EndsWith($"/{first.Id}", (string)Assert.Single(_tool.Logged("out", "Lost worker"))["Worker"]!,
            StringComparison.Ordinal);
        Assert.Equal(3, _tool.Logged("out", "joined from").Length);
        JsonNode[] parted = _tool.Logged("workers", "Parted");
        Assert.Equal([ClusterNode.RunEnded, ClusterNode.RunEnded], parted.Select(entry => (string)entry["Reason"]!));
        int printed = ended.Sum(result => result.Stderr.Count('\n')) + first.Stderr.Count('\n');
        Assert.InRange(_tool.Logged("workers", "").Length, printed - 1, printed);
    }

    [Fact]
    public void A_worker_for_one_run_gives_up_if_none_comes()
    {
        _tool.WriteCluster("wait_s: 1");

        ToolResult worker = _tool.Run("worker", "--cluster", "cluster.yaml", "--once").Expect(1);

        Assert.Contains("No coordinator answered at 127.0.0.1", worker.Stderr, StringComparison.Ordinal);
    }

    private static Task Serve(ClusterSettings settings, PartSet parts, int threads, CancellationToken stop) => Task.Run(
        () => new WorkerNode(settings, parts, () => WorkerNode.Introduce(threads, parts), threads).ServeAsync(stop),
        stop);

    /// <summary>Holds up every trial until some number of them wait together. A trial has only one thread.</summary>
    private sealed class Gate(int size) : PropagationEffect
    {
        private readonly TaskCompletionSource<bool> _opened = new();
        private int _waiting;

        public bool WasFull => _opened.Task.Result;

        public override double LossDb(RadioLink link)
        {
            if (!_opened.Task.IsCompleted)
            {
                bool full = Interlocked.Increment(ref _waiting) == size;
                _opened.TrySetResult(full || _opened.Task.Wait(TimeSpan.FromMinutes(1)));
            }

            return 0;
        }
    }
}
