using System.Text.Json.Nodes;

namespace Emulation.Cli.Tests;

public sealed class DecideTests : IDisposable
{
    // About 3% are lost, in collisions.
    private const string Scenario = """
        fidelity: collision
        vehicles: {highway: {count: 12, length_m: 60}}
        interrupt: {enabled: false}
        background: {rate_hz: 0}
        access: {degree: 1}
        emergencies: [{at_ms: 0, count: 7}]
        target: {loss_rate: 0.08}
        """;

    private readonly Tool _tool = new();

    public DecideTests() => _tool.Write("s.yaml", Scenario);

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void With_scored_receivers_later_trials_keep_only_them_and_the_senders_and_still_replay()
    {
        Run("out", "--trials", "12", "--set", "warnings.scored_receivers=3");

        string[][] vehicles = [.. _tool.Read("out/vehicles.csv").Trim().Split('\n').Select(row => row.Split(','))];
        string[][] deliveries = [.. _tool.Read("out/deliveries.csv").Trim().Split('\n').Select(row => row.Split(','))];
        string[] last = deliveries[^1];
        ToolResult story =
            _tool.Run("explain", "out", "--trial", last[0], "--sender", last[1], "--receiver", last[2]).Expect(0);

        Assert.Equal(12, vehicles.Count(row => row[0] == "0"));
        Assert.Equal(
            deliveries.Where(row => row[0] == "11").SelectMany(row => row[1..3]).ToHashSet(),
            vehicles.Where(row => row[0] == "11").Select(row => row[1]).ToHashSet());
        Assert.DoesNotContain("differs", story.Stdout + story.Stderr, StringComparison.Ordinal);
    }

    [Fact]
    public void It_stops_at_the_same_trial_on_any_threads_or_workers_and_after_a_resume()
    {
        JsonNode alone = Run("alone", "--until", "decided", "--threads", "1");
        JsonNode cut = Run("resumed", "--until", "decided", "--max-trials", "20");

        Assert.Equal(
            ("met", "undecided"), ((string?)alone["warnings"]!["verdict"], (string?)cut["warnings"]!["verdict"]));
        Assert.InRange((int)alone["trials"]!, 45, 300);
        Assert.InRange((double)alone["warnings"]!["loss_ci95"]![1]!, (double)alone["warnings"]!["loss_rate"]!, 0.08);
        Assert.InRange((double)cut["warnings"]!["trials_still_needed"]!, 20, 1000);
        Assert.Equal(
            alone.ToJsonString(), Run("resumed", "--until", "decided", "--resume", "--threads", "3").ToJsonString());
        Assert.Equal(alone.ToJsonString(), Run("spread", "--until", "decided", "--workers", "2").ToJsonString());
        Assert.Equal(_tool.Read("alone/trials.csv"), _tool.Read("spread/trials.csv"));
        Assert.Equal(
            alone.ToJsonString(), _tool.Run("run", "alone/scenario.yaml", "--json").Expect(0).Json.ToJsonString());

        string[] asFixed = ["run", "s.yaml", "--out", "alone", "--resume", "--trials", "1000"];
        Assert.Contains("target.until_decided was", _tool.Run(asFixed).Expect(2).Stderr);
    }

    // A trial has 0.04 emergencies of 11 deliveries. Trials with over three hold 1.0e-5 of all, and over two 7.8e-4.
    [Fact]
    public void The_bound_on_random_trials_leaves_out_a_thousandth_of_the_target()
    {
        string[] sets = ["--set", "emergencies=[]", "--set", "random_emergencies={rate_hz: 4, count: 1}"];

        JsonNode summary = Run("out", ["--until", "decided", "--max-trials", "3", .. sets]);

        Assert.Equal(3 * 11, (int)summary["warnings"]!["most_due_in_a_trial"]!);
    }

    [Fact]
    public void It_gives_up_at_once_if_nothing_can_be_due() =>
        Assert.Equal(
            1, (int)_tool.Run("decide", "s.yaml", "--set", "warnings.range_m=1", "--json").Expect(0).Json["trials"]!);

    [Fact]
    public void Each_point_of_a_sweep_stops_by_itself()
    {
        JsonNode sweep = _tool.Run(
            "sweep", "s.yaml", "--until", "decided", "--vary", "target.loss_rate=0.001,0.2", "--json").Expect(
            0).Json;
        JsonNode[] summaries = [.. sweep["points"]!.AsArray().Select(point => point!["summary"]!)];

        Assert.Equal(["missed", "met"], summaries.Select(summary => (string?)summary["warnings"]!["verdict"]));
        Assert.All(summaries, summary => Assert.InRange((int)summary["trials"]!, 1, 100));
    }

    [Fact]
    public void Decide_decodes_a_few_receivers_from_samples_and_keeps_only_the_losses()
    {
        string[] options =
            ["--set", "interrupt.enabled=true", "--set", "target.loss_rate=0.001", "--out", "out", "--json"];
        JsonNode summary = _tool.Run(["decide", "s.yaml", .. options]).Expect(0).Json;
        JsonNode warnings = summary["warnings"]!;
        long lost = (long)warnings["due"]! - (long)warnings["delivered"]!;

        Assert.Equal(
            ("sample", "packet"), ((string?)warnings["scored_at"], (string?)summary["interrupt"]!["detected_at"]));
        Assert.Equal(("missed", 4), ((string?)warnings["verdict"], (int)warnings["scored_receivers"]!));
        Assert.Equal(lost, _tool.Rows("deliveries.csv").Length);
        Assert.Equal(lost, _tool.Rows("trials.csv").Sum(row => long.Parse(row[2], null)));
        Assert.False(File.Exists(_tool.PathOf("out/vehicles.csv")));
    }

    [Fact]
    public void A_run_that_will_write_much_says_so_first()
    {
        ToolProcess run = _tool.Start("run", "s.yaml", "--trials", "1e7");
        SpinWait.SpinUntil(() => run.Stderr.Contains("smaller") || run.HasExited, ToolProcess.Patience);

        // 77 deliveries and 12 vehicles in each trial, at 47 bytes a row.
        Assert.Contains("may write about 41.8 GB", run.Stderr);
    }

    [Theory]
    [InlineData("--max-trials needs --until decided", "--max-trials", "5")]
    [InlineData("both set the number of trials", "--until", "decided", "--max-trials", "5", "--trials", "5")]
    [InlineData("or all, not 'auto'", "--set", "warnings.scored_receivers=auto")]
    public void Options_that_make_no_sense_are_refused(string message, params string[] options) =>
        Assert.Contains(message, _tool.Run(["run", "s.yaml", .. options]).Expect(2).Stderr);

    private JsonNode Run(string folder, params string[] options) =>
        _tool.Run(["run", "s.yaml", "--out", folder, "--json", .. options]).Expect(0).Json;
}
