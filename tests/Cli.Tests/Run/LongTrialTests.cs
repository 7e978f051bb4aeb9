using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

/// <summary>Trials with so many warnings that they are planned in blocks and stored in stretches.</summary>
public sealed class LongTrialTests : IDisposable
{
    // About 5,000 warnings. Commit aa1ad62, which held them all in memory, gives the digest below.
    private const string Scenario = """
        fidelity: collision
        duration_ms: 10000
        vehicles: {highway: {count: 8, length_m: 400, speed_kmh: 0}}
        interrupt: {enabled: false}
        background: {rate_hz: 0}
        random_emergencies: {rate_hz: 100, count: 5}
        faults: [{kind: deaf, vehicles: [v3], at_ms: 8000, until_ms: 8500}]
        """;

    private const string ReleasedDigest = "2efc13c2f673e6edd1fe6563af46fde0";

    private readonly Tool _tool = new();

    public LongTrialTests() => _tool.Write("s.yaml", Scenario);

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void Stretches_change_no_result_and_can_be_rebuilt_and_explained()
    {
        JsonNode summary = Run("out", "--threads", "1");
        string table = _tool.Read("out/deliveries.csv");
        Assert.Equal(ReleasedDigest, (string)summary["digest"]!);
        Assert.Equal((int)summary["warnings"]!["due"]! + 1, table.Count(letter => letter == '\n'));
        using (StoredRun run = StoredRun.Open(_tool.PathOf("out"), KnownParts.BuiltIn))
        {
            Assert.InRange(run.Read(0).Later.Count, 3, 5);
        }

        File.Delete(_tool.PathOf("out/deliveries.csv"));
        Assert.Equal(summary.ToJsonString(), Run("out", "--resume").ToJsonString());
        Assert.Equal(table, _tool.Read("out/deliveries.csv"));

        // The fault strikes in a late stretch.
        JsonNode lost = _tool.Run("explain", "out", "--sender", "v2", "--receiver", "v3", "--at-ms", "8250", "--json")
            .Expect(0).Json;
        JsonNode made = _tool.Run("explain", "out", "--sender", "v2", "--receiver", "v3", "--at-ms", "9500", "--json")
            .Expect(0).Json;
        Assert.Equal(("fault", true), ((string?)lost["cause"], (bool)lost["replay_matches"]!));
        Assert.Contains(made["events"]!.AsArray(), step => (string?)step!["kind"] == "decoded");
    }

    [Theory]
    [InlineData("trials")]
    [InlineData("vehicles")]
    public void Stretches_cross_the_network(string split) =>
        Assert.Equal(ReleasedDigest, (string)Run("out", "--workers", "2", "--split", split)["digest"]!);

    [Fact]
    public void A_trial_that_lost_a_stretch_runs_again()
    {
        Run("out");
        byte[] journal = File.ReadAllBytes(_tool.JournalOf("out"));
        journal.AsSpan(journal.Length / 3, 100).Fill(0x55);
        File.WriteAllBytes(_tool.JournalOf("out"), journal);

        using (TrialJournal damaged = TrialJournal.OpenToRead(_tool.PathOf("out")))
        {
            Assert.Empty(damaged.Trials);
        }

        Assert.Equal(ReleasedDigest, (string)Run("out", "--resume")["digest"]!);
    }

    // Holding all 400,000 warnings and their deliveries at once takes over 100 MB.
    [Fact]
    public void A_long_trial_runs_in_the_memory_of_a_short_one()
    {
        _tool.Variables["DOTNET_GCHeapHardLimit"] = "0x3000000";

        JsonNode summary = Run(
            "out", "--threads", "1", "--set", "duration_ms=800000", "--set", "faults=[]", "--set", "access.degree=1");

        Assert.InRange((int)summary["warnings"]!["sent"]!, 390_000, 410_000);
    }

    // Replicas keep the medium busy for vehicles that hold a frame. The counts are those of commit aa1ad62.
    [Fact]
    public void A_medium_that_seldom_clears_lets_the_same_frames_through()
    {
        JsonNode background = Run(
            "out", "--set", "duration_ms=300", "--set", "faults=[]", "--set", "background.rate_hz=200",
            "--set", "vehicles.highway.count=12", "--set", "random_emergencies={rate_hz: 1000, count: 1}")["background"]!;

        Assert.Equal((235, 300.783848), ((int)background["sent"]!, (double)background["airtime_ms"]!));
    }

    [Fact]
    public void A_plan_lets_go_of_the_blocks_behind_it_and_can_make_them_again()
    {
        var source = new StudySource(_tool.PathOf("s.yaml"));
        Study study = source.Load(source.Read([], KnownParts.BuiltIn));
        WarningBlock first = study.Plan(new(Trial: 0)).FirstWarnings;
        PlannedWarning[] all = [.. first.AndLater()];
        WeakReference second = SecondAfter(first);
        GC.Collect();

        Assert.False(second.IsAlive);
        Assert.Equal(all, first.AndLater());
        Assert.Equal(all.Order().Distinct(), all);
    }

    [Theory]
    [InlineData("vehicles.highway.count=1000000", "vehicles.highway.count is too large. 1,000,000 vehicles need at least 2.")]
    [InlineData("vehicles.highway.count=5000", "random_emergencies is too large. 5,000 vehicles and about ")]
    public void What_cannot_fit_is_refused_before_anything_is_written(string setting, string message)
    {
        _tool.Variables["DOTNET_GCHeapHardLimit"] = "0x10000000";
        string[] scenario = ["s.yaml", "--set", setting, "--set", "random_emergencies={rate_hz: 1, count: 5000}"];

        Assert.Contains(message, _tool.Run(["check", .. scenario]).Expect(2).Stderr);
        Assert.Contains("may use 268 MB", _tool.Run(["run", .. scenario, "--out", "out"]).Expect(2).Stderr);
        Assert.False(Directory.Exists(_tool.PathOf("out")));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference SecondAfter(WarningBlock first) => new(first.Next());

    private JsonNode Run(string folder, params string[] options) =>
        _tool.Run(["run", "s.yaml", "--out", folder, "--json", .. options]).Expect(0).Json;
}
