using System.Globalization;
using System.Text.Json.Nodes;
using Emulation.Cli.Commands;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Reporting;

namespace Emulation.Cli.Tests;

public sealed class ExplainTests : IDisposable
{
    private const string Trio = "fidelity: packet, vehicles: {list: [{id: A}, {id: B, x_m: 200}, {id: C, x_m: 210}, {id: far, x_m: 900}]}, emergencies: [{vehicles: [A]}]";

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void On_the_highway_without_silence_it_names_the_vehicles_that_interfered()
    {
        JsonNode warnings = _tool.Run("run", "highway-1000", "--set", "fidelity=packet", "--set", "faults=[{kind: ignore-interrupt}]", "--out", "out", "--json").Expect(0).Json["warnings"]!;
        Assert.True((double)warnings["loss_rate"]! > 0.01);
        Assert.Equal("unsilenced_traffic", warnings["lost_by_cause"]!.AsObject().MaxBy(cause => (long)cause.Value!).Key);

        JsonNode lost = _tool.Run("explain", "out", "--json").Expect(0).Json["lost"]!.AsArray().First(loss => $"{loss!["cause"]}" == "unsilenced_traffic")!;
        string[] pair = ["explain", "out", "--sender", $"{lost["sender"]}", "--receiver", $"{lost["receiver"]}"];
        JsonNode story = _tool.Run([.. pair, "--json"]).Expect(0).Json;
        Assert.Equal(("unsilenced_traffic", true), ((string)story["cause"]!, (bool)story["replay_matches"]!));
        JsonNode[] replicas = Events(story, "replica");
        Assert.Equal(4, replicas.Length);
        JsonNode[] frames = [.. replicas.SelectMany(replica => replica["overlaps"]!.AsArray()).Where(other => $"{other!["kind"]}" == "ordinary")!];
        Assert.All(frames, frame => Assert.Equal("ignore-interrupt", (string)frame["not_silent"]!));

        // Each level follows from the log-distance model, and each SINR from the levels listed with it.
        Assert.All(frames, frame => Assert.Equal(SnrDb((double)frame["distance_m"]!), (double)frame["snr_db"]!, 0.1));
        Assert.All(replicas, replica => Assert.Equal(
            (double)replica["snr_db"]! - Units.ToDb(1 + replica["overlaps"]!.AsArray().Sum(other => Units.FromDb((double?)other!["snr_db"] ?? -999) * (double)other["share"]!)),
            (double)replica["sinr_db"]!,
            0.2));
        string text = _tool.Run(pair).Expect(0).Stdout;
        Assert.Contains($"{frames.MaxBy(frame => (double)frame["snr_db"]!)!["source"]} (ordinary frame", text);
        Assert.Matches(@"Lost, with cause unsilenced_traffic\..* under the traffic of v\d+", text);
    }

    [Theory]
    [InlineData("sample")]
    [InlineData("collision")]
    public async Task A_warning_that_needed_a_cancellation_is_told_in_order(string fidelity)
    {
        await _tool.RunScenario($$"""
            {fidelity: {{fidelity}}, vehicles: {highway: {count: 13, length_m: 60} }, interrupt: {enabled: false}, background: {rate_hz: 0},
             access: {degree: 3}, warnings: {deadline_ms: 2.5}, emergencies: [{count: 12}]}
            """);
        var stories = new List<JsonNode>();
        foreach (string[] row in _tool.Rows("deliveries.csv").Where(row => row[2] == "v0" && row[4] == "1"))
        {
            JsonNode story = (await Explain(row[1], "v0")).ToJson();
            Assert.Equal(double.Parse(row[5], CultureInfo.InvariantCulture), (double)story["latency_ms"]!);
            Assert.Equal(5 + (double)story["latency_ms"]!, (double)Events(story, "decoded").Single()["at_ms"]!, 0.001);
            double[] times = [.. story["events"]!.AsArray().Select(step => (double)step!["at_ms"]!)];
            Assert.Equal(times.Order(), times);
            stories.Add(story);
        }

        Assert.Contains(stories, story => Events(story, "cancelled").Any(step =>
            (int)step["replica"]! == (int)Events(story, "decoded")[0]["replica"]! && (double)step["at_ms"]! <= (double)Events(story, "decoded")[0]["at_ms"]!));
    }

    [Theory]
    [InlineData("faults: [{kind: crash, vehicles: [A], at_ms: 5.2}]", "fault", "A replica was scheduled for now, but A stopped at 5.200 ms")]
    [InlineData("faults: [{kind: crash, vehicles: [A]}]", "fault", "A should warn now, but it is down")]
    [InlineData("faults: [{kind: deaf, vehicles: [B]}, {kind: no-relay}]", "fault", "It met deaf (faults.0).")]
    [InlineData("faults: [{kind: block-link, vehicles: [A], peers: [B]}]", "fault", "Replica 4 of 4 does not reach B")]
    [InlineData("faults: [{kind: jammer, x_m: 220, y_m: 0}]", "fault", "jammer (faults.0) (jamming, 20 m")]
    [InlineData("faults: [{kind: stuck-transmitter, vehicles: [C]}]", "fault", "C (stuck frame, 10 m")]
    [InlineData("faults: [{kind: slow-processing, vehicles: [B], delay_us: 20000}]", "deadline", "It was decoded, but too late")]
    [InlineData("radio: {tx_power_dbm: 0}", "weak_signal", "an SNR of -8.8 dB")]
    [InlineData("access: {scheme: 802.11p}", null, "Frame 1 of 1 arrives at an SNR of 17.2 dB")]
    public async Task It_says_what_happened(string keys, string? cause, string expected)
    {
        await _tool.RunScenario($"{{{Trio}, {keys}}}");
        Story story = await Explain("A", "B");
        Assert.Contains(expected, story.ToText());
        Assert.Equal(cause ?? "", $"{story.ToJson()["cause"]}");
    }

    // C is beyond the others' carrier sensing, and always has a frame to send.
    [Theory]
    [InlineData("interrupt: {enabled: false}", "no-interrupt", "interrupts are off")]
    [InlineData("interrupt: {tx_power_dbm: -35}", "not-detected", "the strongest, a SIS from B, reached it at an SNR of -61.9 dB")]
    [InlineData("interrupt: {silence_ms: 0.01}", "silence-ended", "but for only 0.01 ms")]
    [InlineData("interrupt: {processing_us: 9000}", "silenced-late", "fell silent only at 14.43")]
    [InlineData("faults: [{kind: slow-processing, vehicles: [C], delay_us: 30000}]", "slow-processing", "had not yet reacted")]
    [InlineData("faults: [{kind: deaf, band: ism, vehicles: [C]}]", "deaf", "cannot hear the ISM band")]
    public async Task It_says_why_an_interferer_was_not_silent(string keys, string reason, string expected)
    {
        await _tool.RunScenario($$"""
            {fidelity: packet, vehicles: {list: [{id: A}, {id: B, x_m: 10}, {id: C, x_m: 520}]}, emergencies: [{vehicles: [A]}],
             radio: {carrier_sense_dbm: -85}, background: {rate_hz: 1000, bytes: 4000}, {{keys}}}
            """);
        JsonNode story = (await Explain("A", "B")).ToJson();
        JsonNode frame = Events(story, "replica")[0]["overlaps"]!.AsArray().First(other => $"{other!["source"]}" == "C")!;
        Assert.Equal(reason, (string)frame["not_silent"]!);
        Assert.Contains(expected, (await Explain("A", "B")).ToText());
    }

    [Fact]
    public async Task It_says_when_nothing_was_due_and_refuses_what_does_not_exist()
    {
        await _tool.RunScenario($"{{{Trio}}}");
        Assert.Contains("Nothing was due: far was 900.0 m from A at 5.000 ms, beyond warnings.range_m of 300 m", (await Explain("A", "far")).ToText());
        Assert.Contains("B has no warning in this trial. Those who have: A.", (await Explain("B", "A")).ToText());
        Assert.False((bool)(await Explain("A", "A")).ToJson()["due"]!);
        Assert.Contains("No delivery was lost in 1 trial", (await Command()).Stdout);
        await Command("--sender", "A", "--receiver", "fat").AssertRefused("Did you mean 'far'");
        await Command("--sender", "A", "--receiver", "B", "--trial", "1").AssertRefused("no trial 1");
    }

    [Fact]
    public async Task Of_several_warnings_it_takes_the_lost_one_or_the_one_asked_for()
    {
        await _tool.RunScenario("""
            {fidelity: packet, vehicles: {list: [{id: A}, {id: B, x_m: 50}]}, faults: [{kind: deaf, at_ms: 30}],
             emergencies: [{at_ms: 5, vehicles: [A]}, {at_ms: 40, vehicles: [A]}]}
            """);
        Assert.Equal((40_000_000, LossCause.Fault), await Outcome(null));
        Assert.Equal((5_000_000, null), await Outcome(6));

        async Task<(long?, LossCause?)> Outcome(double? atMs) => await Explain("A", "B", atMs) is var story ? (story.GeneratedNs, story.Outcome?.Cause) : default;
    }

    [Fact]
    public async Task It_warns_if_the_replay_differs_from_the_stored_trial()
    {
        await _tool.RunScenario($"{{{Trio}}}");
        Assert.True((await Explain("A", "B")).Replay!.Matches);
        using (StoredRun run = StoredRun.Open(_tool.PathOf("out"), KnownParts.BuiltIn))
        using (TrialJournal altered = TrialJournal.OpenToAppend(Directory.CreateDirectory(_tool.PathOf("altered")).FullName, run.Study))
        {
            TrialResult trial = run.Read(0);
            altered.Append(trial with { Outcomes = [.. trial.Outcomes.Select(pair => pair with { LatencyNs = pair.LatencyNs + 1 })] });
        }

        ToolResult result = await ExplainCommand.Create(KnownParts.BuiltIn)
            .Invoke(_tool.PathOf("altered"), "--sender", "A", "--receiver", "B", "--json");
        Assert.Contains("differs from the stored result", result.Stderr);
        Assert.False((bool)result.Json["replay_matches"]!);
    }

    [Fact]
    public async Task Ids_cannot_steer_the_terminal_or_a_shell()
    {
        await _tool.RunScenario("""{fidelity: packet, vehicles: {list: [{id: "\e[2J"}, {id: "$(x) 'y", x_m: 50}]}, emergencies: [{vehicles: ["\e[2J"]}], faults: [{kind: deaf}]}""");
        string story = (await Explain("\e[2J", "$(x) 'y")).ToText(), list = (await Command()).Stdout;
        Assert.Contains(@"\u001b[2J generates", story);
        Assert.Contains(@"--receiver '$(x) '\''y'", list);
        Assert.DoesNotContain('\e', story + list);
    }

    // 23 dBm, less 47.86 + 23 log d, over −92 dBm of noise in 20 MHz.
    private static double SnrDb(double distanceM) => 23 - 47.86 - (23 * Math.Log10(distanceM)) + 91.96;

    private static JsonNode[] Events(JsonNode story, string kind) => [.. story["events"]!.AsArray().Where(step => $"{step!["kind"]}" == kind)!];

    private Task<ToolResult> Command(params string[] options) =>
        ExplainCommand.Create(KnownParts.BuiltIn).Invoke([_tool.PathOf("out"), .. options]);

    private async Task<Story> Explain(string sender, string receiver, double? atMs = null)
    {
        using StoredRun run = StoredRun.Open(_tool.PathOf("out"), KnownParts.BuiltIn);
        await using var runner = new LocalRunner(1);
        return await Explainer.ExplainAsync(run.Study, run.Read(0), new(sender, receiver, atMs), runner, null, CancellationToken.None);
    }
}
