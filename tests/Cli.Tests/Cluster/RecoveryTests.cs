namespace Emulation.Cli.Tests;

[Collection(Rig.Collection)]
public sealed class RecoveryTests : IDisposable
{
    private const string FirstTrialDone = "windows of virtual time";

    private readonly Tool _tool = Rig.WithScenario();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("vehicles", "12")]
    [InlineData("trials", "400")]
    public void A_killed_worker_and_a_stopped_one_change_no_file(string split, string trials)
    {
        string[] study = ["run", "s.yaml", "--trials", trials];
        ToolProcess run = _tool.Start([.. study, "--workers", "3", "--threads", "1", "--split", split, "--out", "out", "--verbose"]);
        run.AwaitStderr(FirstTrialDone);
        int[] workers = _tool.WorkerProcesses("out");
        Rig.Signal("STOP", workers[0]);
        Rig.Signal("KILL", workers[1]);

        run.Wait().Expect(0);
        _tool.AssertUndisturbed(study, "out");
        Assert.Contains(_tool.Logged("out", "Lost worker"), lost => ((string)lost["Worker"]!).EndsWith($"/{workers[0]}", StringComparison.Ordinal));
        Assert.All(workers, worker => Rig.Await(() => Rig.HasEnded(worker)));
    }

    [Fact]
    public void A_killed_coordinator_takes_its_workers_along_and_resumes()
    {
        string[] study = ["run", "s.yaml", "--trials", "400"];
        ToolProcess run = _tool.Start([.. study, "--workers", "2", "--threads", "1", "--out", "out", "--verbose"]);
        run.AwaitStderr(FirstTrialDone);
        Rig.Signal("KILL", run.Id);
        run.Wait();
        Assert.All(_tool.WorkerProcesses("out"), worker => Rig.Await(() => Rig.HasEnded(worker)));

        _tool.Run([.. study, "--out", "out", "--resume"]).Expect(0);

        _tool.AssertUndisturbed(study, "out");
        Assert.InRange((int)_tool.Logged("out", "the journal has")[^1]["Journalled"]!, 1, 399);
    }

    [Fact]
    public void With_no_worker_a_run_stops_resumable_and_a_late_worker_finishes_it()
    {
        string[] study = ["run", "s.yaml", "--trials", "12"];
        string[] onCluster = [.. study, "--cluster", "cluster.yaml", "--split", "vehicles", "--out", "out", "--resume"];
        _tool.WriteCluster("wait_s: 1");
        string stopped = _tool.Run(onCluster).Expect(1).Stderr;
        Assert.Contains("No worker joined within 1 s", stopped, StringComparison.Ordinal);
        Assert.Contains("--out out --resume", stopped, StringComparison.Ordinal);

        _tool.WriteCluster("wait_s: 240\nlost_after_s: 3");
        ToolProcess run = _tool.Start([.. onCluster, "--verbose"]), first = _tool.StartWorker();
        run.AwaitStderr(FirstTrialDone);
        Rig.Signal("STOP", first.Id);
        run.AwaitStderr("Lost worker");

        // It wakes to find itself dropped, and joins in mid-study like a new one.
        Rig.Signal("CONT", first.Id);

        run.Wait().Expect(0);
        _tool.AssertUndisturbed(study, "out");
        Assert.True(_tool.Logged("out", "joined from").Length >= 2);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void A_signal_stops_a_run_that_held_its_folder_against_another(string signal)
    {
        ToolProcess run = _tool.Start("run", "s.yaml", "--trials", "1e7", "--threads", "1", "--out", "my results", "--verbose");
        run.AwaitStderr(FirstTrialDone);
        Assert.Contains("Another v2xemu is writing", _tool.Run("run", "s.yaml", "--out", "my results", "--overwrite").Expect(2).Stderr, StringComparison.Ordinal);

        // A shell without job control starts its background jobs with SIGINT ignored, and children inherit that.
        Rig.Signal(IgnoresInterrupt(run.Id) ? "TERM" : signal, run.Id);

        Assert.Contains("--out 'my results' --resume", run.Wait().Expect(130).Stderr, StringComparison.Ordinal);
        Assert.False(File.Exists(_tool.PathOf("my results/summary.json")));
    }

    [Fact]
    public void A_full_disk_stops_a_run_resumable()
    {
        _tool.Run("run", "s.yaml", "--trials", "2", "--out", "out").Expect(0);
        File.Delete(_tool.PathOf("out/deliveries.csv"));
        File.CreateSymbolicLink(_tool.PathOf("out/deliveries.csv"), "/dev/full");
        string[] study = ["run", "s.yaml", "--trials", "30"];

        string full = _tool.Run([.. study, "--out", "out", "--resume"]).Expect(1).Stderr;
        Assert.Contains("No space left", full, StringComparison.Ordinal);
        Assert.Contains("--resume", full, StringComparison.Ordinal);
        Assert.False(File.Exists(_tool.PathOf("out/summary.json")));

        File.Delete(_tool.PathOf("out/deliveries.csv"));
        _tool.Run([.. study, "--out", "out", "--resume"]).Expect(0);
        _tool.AssertUndisturbed(study, "out");
    }

    private static bool IgnoresInterrupt(int process) =>
        (Convert.ToUInt64(File.ReadLines($"/proc/{process}/status").First(line => line.StartsWith("SigIgn:", StringComparison.Ordinal))[7..].Trim(), 16) & 2) != 0;
}
