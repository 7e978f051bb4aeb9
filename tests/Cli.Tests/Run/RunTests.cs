using System.Text.Json.Nodes;

namespace Emulation.Cli.Tests;

public sealed class RunTests : IDisposable
{
    private const string Small = """
        vehicles: {highway: {count: 20, length_m: 1500}}
        background: {rate_hz: 200}
        emergencies: [{at_ms: 5, count: 5}]
        """;

    private readonly Tool _tool = new();

    public RunTests() => _tool.Write("small.yaml", Small);

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void Highway_1000_delivers_its_30_warnings_at_sample_fidelity()
    {
        JsonNode summary = _tool.Run("run", "--json").Expect(0).Json, warnings = summary["warnings"]!;

        Assert.Equal(("sample", 1000, 30, 0), ((string)summary["fidelity"]!, (int)summary["vehicles"]!, (int)warnings["sent"]!, (int)warnings["corrupt"]!));
        Assert.InRange((double)warnings["loss_rate"]!, 0, 0.001);
        Assert.True((int)summary["background"]!["aborted"]! > 0);
        Assert.Equal("undecided", (string)warnings["verdict"]!);
        Assert.True(JsonNode.DeepEquals(summary, JsonNode.Parse(_tool.Read("results/highway-1000-1/summary.json"))));
        Assert.Equal((int)warnings["due"]!, Rows("results/highway-1000-1/deliveries.csv").Count);
    }

    [Fact]
    public void Without_the_interrupt_ordinary_traffic_destroys_the_warnings()
    {
        JsonNode warnings = _tool.Run("run", "--set", "interrupt.enabled=false", "--json", "--out", "out").Expect(0).Json["warnings"]!;

        Assert.True((double)warnings["loss_rate"]! > 0.01);
        Assert.Equal("missed", (string)warnings["verdict"]!);
        Assert.Equal(
            warnings["lost_by_cause"]!.AsObject().ToDictionary(cause => cause.Key, cause => (int)cause.Value!),
            Rows("out/deliveries.csv").Where(row => row["delivered"] == "0").CountBy(row => row["cause"]).ToDictionary());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    public void On_10_km_the_silence_covers_the_emergency_and_does_not_flood(int ppm)
    {
        JsonNode summary = _tool.Run("run", "--set", "vehicles.highway.length_m=10000", "--set", $"radio.oscillator_ppm={ppm}", "--json", "--out", "out").Expect(0).Json;
        ILookup<bool, double> distancesM = Rows("out/vehicles.csv").ToLookup(row => row["silenced_at_ms"] != "", row => Math.Abs(double.Parse(row["x_m"], provider: null) - 5000));

        Assert.InRange(distancesM[false].Min(), 1000, 3500);
        Assert.InRange(distancesM[true].Max(), 1000, 3500);
        Assert.InRange((int)summary["interrupt"]!["sis_sent"]!, 1, 299);
    }

    [Fact]
    public void The_digest_follows_the_seed_and_not_the_threads()
    {
        string digest = Digest("small.yaml", "--threads", "1", "--out", "first");

        Assert.Equal(digest, Digest("small.yaml", "--threads", "3"));
        Assert.Equal(digest, Digest("first/scenario.yaml"));
        Assert.NotEqual(digest, Digest("small.yaml", "--seed", "2"));
        Assert.Equal(Digest("small.yaml", "--trials", "3", "--threads", "1"), Digest("small.yaml", "--trials", "3", "--threads", "2"));
    }

    // An independent Monte Carlo of the collision model loses 3.896e-2. The tolerance is four standard errors of 300 trials.
    [Fact]
    public void Collision_fidelity_is_the_papers_model()
    {
        _tool.Write("k30.yaml", """
            {fidelity: collision, trials: 300, vehicles: {highway: {count: 31, length_m: 100}}, background: {rate_hz: 0},
             access: {scheme: multi-replica}, emergencies: [{count: 30}]}
            """);

        Assert.Equal(0.03896, (double)_tool.Run("run", "k30.yaml", "--json").Expect(0).Json["warnings"]!["loss_rate"]!, 0.009);
    }

    [Fact]
    public void Faults_are_compared_with_the_same_trial_without_and_a_broken_bound_exits_with_3()
    {
        JsonNode sound = _tool.Run("run", "small.yaml", "--json").Expect(0).Json;
        JsonNode faulty = _tool.Run("run", "small.yaml", "--json", "--set", "faults=[{kind: deaf, vehicles: [v10]}]", "--set", "expect.max_loss_rate=0.01").Expect(3).Json;

        Assert.Equal((int)sound["warnings"]!["delivered"]!, (int)faulty["fault_cost"]!["without_faults"]!["delivered"]!);
        Assert.Equal((4, 4), ((int)faulty["fault_cost"]!["lost_only_with_faults"]!, (int)faulty["warnings"]!["lost_by_cause"]!["fault"]!));
        Assert.False((bool)faulty["expect"]![0]!["met"]!);
    }

    [Fact]
    public void An_id_that_looks_like_a_formula_stays_text()
    {
        _tool.Write("ids.yaml", """{vehicles: {list: [{id: '=1+1'}, {id: 'a,"b"', x_m: 9}]}, emergencies: [{vehicles: ['=1+1']}]}""");
        _tool.Run("run", "ids.yaml", "--out", "out").Expect(0);

        Assert.StartsWith("0,'=1+1,\"a,\"\"b\"\"\",9,1,", _tool.Read("out/deliveries.csv").Split('\n')[1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("missing.yaml", "missing.yaml")]
    [InlineData("degre", "small.yaml", "--set", "access.degre=3")]
    [InlineData("no vehicle 'v99'", "small.yaml", "--set", "emergencies.0.around=v99")]
    [InlineData("access.degree", "small.yaml", "--set", "access.degree=0")]
    [InlineData("--threads", "small.yaml", "--threads", "0")]
    [InlineData("--fast", "small.yaml", "--fast")]
    public void Bad_input_exits_with_2_and_one_line_and_writes_nothing(string named, params string[] arguments)
    {
        ToolResult result = _tool.Run(["run", .. arguments]).Expect(2);

        Assert.Contains(named, Assert.Single(result.Stderr.TrimEnd().Split('\n')), StringComparison.Ordinal);
        Assert.False(Directory.Exists(_tool.PathOf("results")));
    }

    [Fact]
    public void Earlier_results_go_only_with_overwrite_and_other_files_never()
    {
        _tool.Write("out/summary.json", "earlier");
        _tool.Write("out/notes.txt", "mine");

        _tool.Run("run", "small.yaml", "--out", "out").Expect(2);
        Assert.Equal("earlier", _tool.Read("out/summary.json"));
        Assert.Equal("", _tool.Run("run", "small.yaml", "--out", "out", "--overwrite").Expect(0).Stderr);
        Assert.Equal((true, "mine"), (_tool.Read("out/summary.json").Contains("digest", StringComparison.Ordinal), _tool.Read("out/notes.txt")));
    }

    [Fact]
    public void Every_command_has_help_with_an_example()
    {
        string help = _tool.Run("--help").Expect(0).Stdout;
        string[] commands = [.. help[help.IndexOf("Commands:", StringComparison.Ordinal)..].Split('\n').Where(line => line is [' ', ' ', not ' ', ..]).Select(line => line.Split(' ')[2])];

        Assert.Superset(new HashSet<string>(["run", "sweep", "worker", "loss", "detect", "paper", "explain", "capture", "init", "check"]), commands.ToHashSet());
        Assert.All(commands, command => Assert.Contains($"Example: v2xemu {command}", _tool.Run(command, "--help").Expect(0).Stdout, StringComparison.Ordinal));
    }

    private string Digest(params string[] arguments) => (string)_tool.Run(["run", "--json", .. arguments]).Expect(0).Json["digest"]!;

    private List<Dictionary<string, string>> Rows(string file)
    {
        string[][] lines = [.. _tool.Read(file).TrimEnd().Split('\n').Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}
