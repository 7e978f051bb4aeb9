using System.Text.Json.Nodes;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Emulation.Studies;

namespace Emulation.Cli.Tests;

public sealed class SweepComparisonTests : IDisposable
{
    // A replica meets one of nine others in 24 µs of 2 ms, so about a fifth are lost.
    internal const string Crowd = """
        fidelity: collision
        vehicles: {highway: {count: 10, length_m: 40}}
        interrupt: {enabled: false}
        background: {rate_hz: 0}
        access: {scheme: multi-replica, degree: 1}
        warnings: {deadline_ms: 2.5}
        emergencies: [{at_ms: 0, count: 10}]
        """;

    private readonly Tool _tool = new();

    public SweepComparisonTests() => _tool.Write("s.yaml", Crowd);

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("100 5 50", "5>50 50>100")]
    [InlineData("2 4 auto", "2>4 2>auto 4>auto")]
    [InlineData("a b c d e f", "a>b a>c a>d a>e a>f")]
    [InlineData("1,x 1,y 2,x 2,y", "1,x>2,x 1,y>2,y 1,x>1,y 2,x>2,y")]
    [InlineData("7", "")]
    public void Pairs_differ_in_one_key(string points, string expected)
    {
        string[] names = points.Split(' ');

        IEnumerable<SweepPair> pairs = SweepPairs.Of([.. names.Select(name => name.Split(','))]);

        Assert.Equal(expected, string.Join(' ', pairs.Select(pair => $"{names[pair.First]}>{names[pair.Second]}")));
    }

    // Of four, the smallest must pass 0.05/4, the next 0.05/3, and so on until one does not.
    [Theory]
    [InlineData(0.016, 0.04, 0.016, 0.03, 0.01)]
    [InlineData(0.04, 0.04, 0.016, 0.02, 0.01)]
    [InlineData(-1, 0.013, 0.014, 0.015, 0.016)]
    public void Holms_method_stops_at_the_first_test_that_fails(double largest, params double[] pValues) =>
        Assert.Equal(largest, SweepComparisons.LargestAccepted(pValues));

    [Fact]
    public async Task A_resumed_sweep_compares_its_points_as_a_whole_one_does()
    {
        SweepResult whole = await Sweep("whole", ["trials=40"], "access.degree=1,3");
        await Sweep("resumed", ["trials=12"], "access.degree=1");
        await Sweep("resumed", ["trials=40"], "access.degree=1,3");

        foreach (string file in (string[])["sweep.json", ComparisonTable.File, "report.html"])
        {
            Assert.Equal(_tool.Read($"whole/{file}"), _tool.Read($"resumed/{file}"));
        }

        JsonNode json = JsonNode.Parse(_tool.Read("whole/sweep.json"))!;
        double Loss(int point) => (double)json["points"]![point]!["summary"]!["warnings"]!["loss_rate"]!;
        JsonNode loss = json["comparisons"]!.AsArray().Single()!["loss_rate"]!;
        Assert.Equal(Loss(1) - Loss(0), (double)loss["difference"]!, 1e-12);

        string[] lines = _tool.Read($"whole/{ComparisonTable.File}").Split('\n');
        Dictionary<string, string> row = lines[0].Split(',').Zip(lines[1].Split(',')).ToDictionary();
        Assert.Equal(("1", "3", "1"), (row["access.degree"], row["second_value"], row["paired"]));
        Assert.Equal($"{loss["ratio_ci95"]![1]}", row["ratio_ci95_high"]);
        Assert.Matches(@"access.degree=3 against 1 +loss rate .*\) +lower +40 each, paired", SweepText.Of(whole));
        Assert.Contains("access.degree=3 against 1", _tool.Read("whole/report.html"));
    }

    [Fact]
    public async Task Points_that_stopped_early_or_ended_undecided_say_so()
    {
        string[] sets = ["target.until_decided=true", "trials=30"];

        SweepResult sweep = await Sweep("out", sets, "target.loss_rate=0.2,0.4");

        int stoppedAt = (int)sweep.Points[1].Summary["trials"]!;
        string text = SweepText.Of(sweep);
        Assert.InRange(stoppedAt, 10, 29);
        Assert.Matches(@"0.2 +30 \(needs about [\d,]+ more\) .* undecided", text);
        Assert.Matches($@"0.4 +{stoppedAt} .* met", text);
        Assert.Contains("In 1 of 1 pair, a point stopped at its verdict.", text);
        Assert.Contains("In 1 of 1 pair, the points differ in length.", _tool.Read("out/report.html"));
        Assert.True((bool)sweep.ToJson()["comparisons"]![0]!["stopped_early"]!);
    }

    // With 1, 5, 6 and 10 senders, about 0, 9%, 11% and 20% are lost. After 80 trials only the ends are clear of 9%.
    [Theory]
    [InlineData("0.09")]
    [InlineData("1e-4")]
    public async Task A_bracket_ends_only_at_points_that_their_intervals_decide(string target)
    {
        string[] sets = ["trials=80", "expect.max_loss_rate=0.09", $"target.loss_rate={target}"];

        SweepResult sweep = await Sweep("out", sets, "emergencies.0.count=1,5,6,10");

        JsonNode json = sweep.ToJson();
        JsonNode bracket = json["first_break"]![0]!["bracket"]!;
        Assert.Equal(
            ["met", "undecided", "undecided", "missed"],
            json["points"]!.AsArray().Select(point => (string?)point!["expect_verdict"]));
        Assert.Equal(("1", "10"), ((string?)bracket["met_at"], (string?)bracket["broken_at"]));
        Assert.Contains((string?)json["first_break"]![0]!["value"], (string[])["5", "6"]);
        Assert.Contains("breaks between emergencies.0.count=1 and 10 (by each point's 95%", SweepText.Of(sweep));
        Assert.Contains("Breaks between emergencies.0.count=1 and 10", _tool.Read("out/report.html"));
    }

    // As above, 1 and 2 senders meet the bound and 10 miss it. Six are undecided, though past it as measured.
    [Theory]
    [InlineData("10,1", "is broken at emergencies.0.count=10, and is first shown to hold at 1 (", "1")]
    [InlineData("1,10,2", "breaks between emergencies.0.count=1 and 10, but holds again at 2 (", "2")]
    [InlineData("6,1", "holds at emergencies.0.count=1, and is not shown to break", null)]
    public async Task A_bracket_names_a_point_that_holds_after_a_worse_one(string counts, string words, string? later)
    {
        string[] sets = ["trials=80", "expect.max_loss_rate=0.09"];

        SweepResult sweep = await Sweep("out", sets, $"emergencies.0.count={counts}");

        Assert.Contains(words, SweepText.Of(sweep));
        Assert.Equal(later, (string?)sweep.ToJson()["first_break"]![0]!["bracket"]!["met_later_at"]);
    }

    [Theory]
    [InlineData("max_loss_rate=0.2", "is undecided at every seed")]
    [InlineData("max_latency_ms=0.1", "is broken at seed=1, and is not shown to hold at any value (as measured")]
    [InlineData("max_latency_ms=9", "holds at seed=2, and is not shown to break at any value (as measured")]
    public async Task A_bracket_may_be_open(string bound, string expected) =>
        Assert.Contains(expected, SweepText.Of(await Sweep("out", [$"expect.{bound}"], "seed=1,2")));

    [Theory]
    [InlineData("radio.tx_power_dbm", "Transmit power (dBm)")]
    [InlineData("radio.noise_figure_db", "Radio noise figure (dB)")]
    [InlineData("propagation.nakagami_m", "Nakagami m")]
    [InlineData("faults.1.share", "Share of vehicles with the fault, faults.1")]
    [InlineData("faults.0.delay_us", "Faults delay (µs)")]
    public void An_axis_has_a_name_and_a_unit(string key, string label) =>
        Assert.Equal(label, KeyName.Of(key).AxisLabel);

    private async Task<SweepResult> Sweep(string folder, string[] sets, string vary)
    {
        await using var runner = new LocalRunner(1);
        var plan = SweepPlan.Load(new(_tool.PathOf("s.yaml")), sets, [vary], KnownParts.BuiltIn, null, default);
        string location = Directory.CreateDirectory(_tool.PathOf(folder)).FullName;
        return await SweepRun.RunAsync(plan, location, runner, null, null, default);
    }
}
