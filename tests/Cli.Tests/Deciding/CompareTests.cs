using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Reporting;

namespace Emulation.Cli.Tests;

public sealed class CompareTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    // With a true share of 5%, 1,000 comparisons find over 72 differences once in 1,000 times.
    [Theory]
    [InlineData(100, 100, 0.3, 1)]
    [InlineData(200, 200, 0.06, 50)]
    [InlineData(40, 1000, 0.3, 50)]
    public void A_study_seldom_differs_from_itself_under_another_seed(
        int trials, int otherTrials, double lossy, int mostLost)
    {
        var random = new RandomStream(11);
        Dictionary<int, Fraction> Study(int count) => Enumerable.Range(0, count).ToDictionary(
            trial => trial, _ => new Fraction(random.NextDouble() < lossy ? 1 + random.NextBelow(mostLost) : 0, 50));

        bool?[] findings =
            [.. Enumerable.Range(0, 1000).Select(_ => new RatioContrast(Study(trials), Study(otherTrials), paired: false).Differs)];

        Assert.InRange(findings.Count(differs => differs == true), 1, 72);
        Assert.InRange(findings.Count(differs => differs is null), 0, 500);
    }

    // The 1,225 pairs share 50 studies, so a true share of 5% scatters by about 2.4 points. This allows 2.5 times that.
    [Fact]
    public async Task A_real_scenario_seldom_differs_from_itself_under_other_seeds()
    {
        await using var runner = new LocalRunner(1);
        List<ComparedStudy> studies = [];
        for (int seed = 1; seed <= 50; seed++)
        {
            Study study = Study.Load(ScenarioLoader.Parse(
                SweepComparisonTests.Crowd, "s.yaml", [$"seed={seed}", "trials=20"], KnownParts.BuiltIn));
            var trials = new TrialTotals[20];
            void Keep(TrialResult result) => trials[result.Trial] = TrialTotals.Of(result);
            await runner.RunAsync(study, Enumerable.Range(0, trials.Length), null, Keep, null, default);
            studies.Add(new ComparedStudy(study.Scenario, trials));
        }

        Comparison[] pairs =
            [.. studies.SelectMany((first, i) => studies.Skip(i + 1).Select(second => new Comparison(first, second)))];

        int lossTests = pairs.Count(pair => pair.Loss.Differs is not null);
        Assert.InRange(lossTests, 1000, pairs.Length);
        Assert.InRange(pairs.Count(pair => pair.Loss.Differs == true), 1, 0.11 * lossTests);
        Assert.InRange(pairs.Count(pair => pair.LatencyMs.Differs == true), 1, 0.11 * pairs.Length);
    }

    // One trial in fifty loses everything, which a short study often does not see.
    [Theory]
    [InlineData(50)]
    [InlineData(100)]
    public void A_short_study_seldom_differs_from_a_long_one_of_the_same_kind(int trials)
    {
        var random = new RandomStream(5);
        double Lost() => random.NextDouble() switch { < 0.02 => 50, < 0.32 => 1, _ => 0 };
        Dictionary<int, Fraction> Study(int count) =>
            Enumerable.Range(0, count).ToDictionary(trial => trial, _ => new Fraction(Lost(), 50));

        int found = Enumerable.Range(0, 1000)
            .Count(_ => new RatioContrast(Study(trials), Study(1000), paired: false).Differs == true);

        Assert.InRange(found, 1, 72);
    }

    // The differences are 1, 2, 1, 2 and so on, in trials of 100. Their mean is 1.5 with a standard error of 0.5/√19,
    // and t for 19 degrees of freedom is 2.093. Integrating its density beyond ±13.08 gives 5.99e-11.
    [Fact]
    public void Pairing_cancels_what_trials_share()
    {
        Dictionary<int, Fraction> first =
            Enumerable.Range(0, 20).ToDictionary(i => i, i => new Fraction(1 + (4 * i), 100));
        Dictionary<int, Fraction> second =
            first.ToDictionary(trial => trial.Key, trial => new Fraction(trial.Value.Top + 1 + (trial.Key % 2), 100));

        var paired = new RatioContrast(first, second, paired: true);

        Assert.Equal(0.015 + (2.093 * 0.005 / Math.Sqrt(19)), paired.Difference!.Value.Interval!.Value.High, 1e-6);
        Assert.InRange(paired.PValue!.Value, 5.9e-11, 6.1e-11);
        Assert.Equal((true, false), (paired.Differs, new RatioContrast(first, second, paired: false).Differs));
    }

    [Fact]
    public void It_reads_two_result_folders_and_says_when_it_cannot_tell()
    {
        _tool.Write("s.yaml", """
            fidelity: collision
            vehicles: {highway: {count: 40, length_m: 80}}
            interrupt: {enabled: false}
            background: {rate_hz: 0}
            access: {scheme: multi-replica}
            emergencies: [{at_ms: 0, count: 30}]
            """);
        JsonNode sweep = _tool.Run(
            "sweep", "s.yaml", "--vary", "trials=2,30", "--vary", "access.degree=1,2", "--out", "out", "--json").Expect(
            0).Json;
        double Loss(int point) => (double)sweep["points"]![point]!["summary"]!["warnings"]!["loss_rate"]!;

        JsonNode result = _tool.Run("compare", "out/points/0003", "out/points/0004", "--json").Expect(0).Json;

        Assert.True((bool)result["paired"]! && (bool)result["loss_rate"]!["differs"]!);
        JsonNode inSweep = sweep["comparisons"]!.AsArray()[^1]!["loss_rate"]!;
        inSweep.AsObject().Remove("differs_among_all");
        Assert.Equal(result["loss_rate"]!.ToJsonString(), inSweep.ToJsonString());
        Assert.Equal(Loss(3) / Loss(2), (double)result["loss_rate"]!["ratio"]!, 1e-12);
        Assert.Contains(
            "too few trials or losses", _tool.Run("compare", "out/points/0001", "out/points/0002").Expect(0).Stdout);
    }
}
