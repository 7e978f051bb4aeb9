using System.Text.Json.Nodes;

namespace Emulation.Cli.Tests;

public sealed class SweepTests : IDisposable
{
    private static readonly string[] Sweep =
        ["sweep", "s.yaml", "--trials", "2", "--vary", "access.degree=1,{2: 0.5, 4: 0.5}", "--vary", "radio.tx_power_dbm=-10,23", "--out", "out", "--json"];

    private readonly Tool _tool = Rig.WithScenario();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void Each_point_is_the_run_with_its_values_and_has_a_row()
    {
        ToolResult sweep = _tool.Run(Sweep).Expect(0);

        _tool.AssertUndisturbed(["run", "s.yaml", "--trials", "2", "--set", "access.degree={2: 0.5, 4: 0.5}", "--set", "radio.tx_power_dbm=-10"], "out/points/0003");
        Assert.Equal(_tool.Read("out/sweep.json"), sweep.Stdout);
        JsonNode third = sweep.Json["points"]![2]!;
        Assert.Equal(["{2: 0.5, 4: 0.5}", "-10"], third["values"]!.AsArray().GetValues<string>());
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(_tool.Read($"out/{third["folder"]}/summary.json")), third["summary"]));
        string[] rows = _tool.Read("out/sweep.csv").TrimEnd().Split('\n');
        Assert.Equal(5, rows.Length);
        Assert.StartsWith("\"{2: 0.5, 4: 0.5}\",-10,2,24,", rows[3], StringComparison.Ordinal);
        Dictionary<string, string> first = rows[0].Split(',').Zip(rows[1].Split(',')).ToDictionary();
        JsonNode warnings = sweep.Json["points"]![0]!["summary"]!["warnings"]!;
        Assert.Equal(($"{warnings["loss_rate"]}", $"{warnings["lost_by_cause"]!["weak_signal"]}", "points/0001"), (first["loss_rate"], first["lost_weak_signal"], first["folder"]));
    }

    [Fact]
    public void It_resumes_refuses_other_points_and_overwrites_only_its_own_files()
    {
        string whole = _tool.Run(Sweep).Expect(0).Stdout;
        Directory.Delete(_tool.PathOf("out/points/0004"), recursive: true);
        _tool.Write("out/points/0002/notes.txt", "mine");

        Assert.Equal(whole, _tool.Run([.. Sweep, "--resume"]).Expect(0).Stdout);
        Assert.Equal([2, 2, 2, 0], _tool.Logged("out", "the journal has")[4..].Select(entry => (int)entry["Journalled"]!));
        string[] other = ["sweep", "s.yaml", "--trials", "2", "--vary", "access.degree=3", "--out", "out"];
        Assert.Contains("access.degree was '1' and is now '3'", _tool.Run([.. other, "--resume"]).Expect(2).Stderr, StringComparison.Ordinal);
        Assert.Equal(whole, _tool.Read("out/sweep.json"));

        _tool.Run([.. other, "--overwrite"]).Expect(0);
        Assert.Equal(["notes.txt"], Directory.GetFiles(_tool.PathOf("out/points/0002")).Select(Path.GetFileName));
        Assert.False(Directory.Exists(_tool.PathOf("out/points/0003")));
    }

    [Fact]
    public async Task A_sweep_of_earlier_models_is_rebuilt_but_gets_no_further_point()
    {
        await _tool.StoreAsync("s.yaml", "out/points/0001");
        _tool.MakeFormat1("out/points/0001");
        string[] resume = ["sweep", "s.yaml", "--out", "out", "--resume", "--vary"];

        _tool.Run([.. resume, "seed=1"]).Expect(0);
        string refusal = _tool.Run([.. resume, "seed=1,2"]).Expect(2).Stderr;

        Assert.Contains("the models have changed since points/0001 ran", refusal, StringComparison.Ordinal);
        Assert.False(Directory.Exists(_tool.PathOf("out/points/0002")));
    }

    [Fact]
    public void It_says_where_a_bound_first_breaks()
    {
        // One sender and three receivers. A deaf one loses its third of the deliveries.
        _tool.Write("deaf.yaml", """
            fidelity: packet
            vehicles: {highway: {count: 4, length_m: 40}}
            emergencies: [{at_ms: 5, vehicles: [v0]}]
            faults: [{kind: deaf, band: service, vehicles: [v1, v2]}]
            """);

        ToolResult sweep = _tool.Run("sweep", "deaf.yaml", "--vary", "expect.max_loss_rate=0.2,0.5,0.9", "--vary", "faults.0.share=0..1:0.5", "--json").Expect(3);

        Assert.Equal(
            [("0.2", "0", "0.5"), ("0.5", "0.5", "1"), ("0.9", "1", null)],
            sweep.Json["first_break"]!.AsArray().Select(first => ((string?)first!["values"]![0], (string?)first["last_met"], (string?)first["value"])));
    }

    [Fact]
    public void A_bad_last_point_stops_it_before_anything_is_written()
    {
        string refusal = _tool.Run("sweep", "s.yaml", "--vary", "emergencies.0.count=23..25", "--out", "out").Expect(2).Stderr;

        Assert.StartsWith("--vary emergencies.0.count: ", refusal, StringComparison.Ordinal);
        Assert.Contains("(first at emergencies.0.count=25)", refusal, StringComparison.Ordinal);
        Assert.False(Directory.Exists(_tool.PathOf("out")));
    }
}
