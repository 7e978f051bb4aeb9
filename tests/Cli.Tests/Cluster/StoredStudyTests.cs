using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Reporting;

namespace Emulation.Cli.Tests;

/// <summary>Result folders that outlive their release, their machine or their bounds.</summary>
public sealed class StoredStudyTests : IDisposable
{
    private const string OnFiles = """
        fidelity: packet
        trials: 2
        vehicles: {trace: {file: map/t.xml}}
        propagation: {buildings: map/b.xml}
        emergencies: [{at_ms: 5, vehicles: [a]}]
        """;

    private readonly Tool _tool = Rig.WithScenario();

    public StoredStudyTests()
    {
        _tool.Write("town.yaml", OnFiles);
        _tool.Write("map/t.xml", JournalTests.Trace);
        _tool.Write("map/b.xml", JournalTests.Buildings);
    }

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Another_release_with_the_same_models_adds_trials()
    {
        await _tool.StoreAsync("s.yaml", "out", "trials=2");
        _tool.Rewrite("out", 2, record => (record with { WrittenBy = "0.0.7" }).Encode());

        Assert.Equal(
            await _tool.StoreAsync("s.yaml", "whole", "trials=3"), await _tool.StoreAsync("s.yaml", "out", "trials=3"));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(+1)]
    public async Task A_study_of_other_models_is_rebuilt_and_judged_anew_but_gets_no_trials(int step)
    {
        int revision = Models.Revision + step;
        string digest = await _tool.StoreAsync("s.yaml", "out", "trials=2");
        _tool.Rewrite("out", 2, record => (record with { WrittenBy = "0.0.7", ModelRevision = revision }).Encode());

        Assert.Equal(digest, await _tool.StoreAsync("s.yaml", "out", "trials=2", "expect.max_loss_rate=0.5"));
        byte[] journal = File.ReadAllBytes(_tool.JournalOf("out"));
        string refusal = await RefusalAsync("s.yaml", "out", "trials=3");

        Assert.Contains($"model revision {revision} (v2xemu 0.0.7)", refusal, StringComparison.Ordinal);
        Assert.Equal(journal, File.ReadAllBytes(_tool.JournalOf("out")));
        using StoredRun run = StoredRun.Open(_tool.PathOf("out"), KnownParts.BuiltIn);
        Assert.Equal(0.5, run.Study.Scenario.Expect.MaxLossRate);
        Assert.Equal(revision != Models.Revision, run.WhyReplaysDiffer.Contains($"model revision {revision}"));
    }

    [Fact]
    public async Task A_later_format_is_refused_whatever_its_first_line_says()
    {
        await _tool.StoreAsync("s.yaml", "out");
        _tool.Rewrite("out", 2, record => (record with { Format = TrialJournal.Format + 1 }).Encode());

        Assert.Contains("has a later format", await RefusalAsync("s.yaml", "out"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_copied_folder_is_checked_extended_run_afresh_and_swept_without_its_files()
    {
        string digest = await _tool.StoreAsync("town.yaml", "whole", "trials=3");
        await _tool.StoreAsync("town.yaml", "out");
        Directory.Move(_tool.PathOf("out"), _tool.PathOf("copy"));
        Directory.Delete(_tool.PathOf("map"), recursive: true);

        _tool.Run("check", "copy/scenario.yaml").Expect(0);
        ToolResult more =
            _tool.Run("run", "copy/scenario.yaml", "--out", "copy", "--resume", "--trials", "3").Expect(0);
        _tool.Run("sweep", "copy/scenario.yaml", "--vary", "seed=1,2", "--out", "swept").Expect(0);
        await Experiment.Load(_tool.PathOf("copy/scenario.yaml")).RunAsync(new() { Folder = _tool.PathOf("library") });

        Assert.Contains("t.xml is gone, so the journal supplies", more.Stderr, StringComparison.Ordinal);
        Assert.All(
            ["copy", "swept/points/0001", "library"],
            folder => Assert.Equal(_tool.Read("whole/summary.json"), _tool.Read($"{folder}/summary.json")));
        Assert.Equal(digest, await _tool.StoreAsync("library/scenario.yaml", "again"));
    }

    [Fact]
    public async Task A_journal_stands_in_only_for_the_files_and_the_time_that_it_holds()
    {
        string open = await _tool.StoreAsync("town.yaml", "open", "propagation={}");
        Assert.NotEqual(open, await _tool.StoreAsync("town.yaml", "out"));
        Directory.Delete(_tool.PathOf("map"), recursive: true);

        Assert.Equal(open, await _tool.StoreAsync("out/scenario.yaml", "again", "propagation={}"));
        Assert.Contains("only the movements for duration_ms 20",
            await RefusalAsync("out/scenario.yaml", "a", "duration_ms=90"), StringComparison.Ordinal);
        Assert.Contains("does not exist", await RefusalAsync("out/scenario.yaml", "b", "vehicles.trace.file=typo.xml"),
            StringComparison.Ordinal);
        Assert.Contains("does not exist", await RefusalAsync("town.yaml", "c"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_released_folder_is_rebuilt_however_its_trace_reads_today_and_runs_afresh_without_it()
    {
        string digest = await _tool.StoreAsync("town.yaml", "out");
        _tool.MakeFormat1("out");
        byte[] journal = File.ReadAllBytes(_tool.JournalOf("out"));
        _tool.Write("map/t.xml", "what today's reader refuses");
        Assert.Equal(digest, await _tool.StoreAsync("town.yaml", "out"));
        Directory.Delete(_tool.PathOf("map"), recursive: true);

        Assert.Equal(digest, await _tool.StoreAsync("out/scenario.yaml", "out"));
        Assert.Equal(digest, await _tool.StoreAsync("out/scenario.yaml", "fresh"));
        Assert.Equal(journal, File.ReadAllBytes(_tool.JournalOf("out")));
    }

    [Fact]
    public async Task Resuming_with_other_bounds_judges_the_same_trials_by_them()
    {
        string digest = await _tool.StoreAsync("s.yaml", "out", "expect.max_latency_ms=100");

        ToolResult judged =
            _tool.Run("run", "s.yaml", "--set", "expect.max_latency_ms=0.001", "--out", "out", "--resume", "--json");

        Assert.Equal(digest, (string)judged.Expect(3).Json["digest"]!);
    }

    [Fact]
    public void A_sweep_and_a_run_in_one_of_its_points_exclude_each_other()
    {
        ResultFolder Claim(string folder) => ResultFolder.Claim(_tool.PathOf(folder), "name", IfNotEmpty.Overwrite);
        void AssertTaken(string folder) =>
            Assert.StartsWith("Another v2xemu", Assert.Throws<BadInputException>(() => Claim(folder)).Message,
                StringComparison.Ordinal);

        using (Claim("out"))
        {
            AssertTaken("out/points/0007/");
            Assert.False(Directory.Exists(_tool.PathOf("out/points")));
            Directory.CreateSymbolicLink(
                _tool.PathOf("link"), Directory.CreateDirectory(_tool.PathOf("out/points/0001")).FullName);
            AssertTaken("link");
        }

        using (Claim("out/points/0001"))
        using (Claim("out/points/0002"))
        {
            AssertTaken("out");
        }

        Claim("out").Dispose();
    }

    private async Task<string> RefusalAsync(string scenario, string folder, params string[] sets) =>
        (await Assert.ThrowsAsync<BadInputException>(() => _tool.StoreAsync(scenario, folder, sets))).Message;
}
