namespace Emulation.Cli.Tests;

/// <summary>A summary claims no more than its trials have shown.</summary>
public sealed class HonestSummaryTests
{
    // Twenty deaf vehicles in a cluster and 380 in pairs: either group has 380 deliveries due, so half of all are lost.
    private static Experiment UnequalTrials()
    {
        Experiment experiment = Experiment.Parse("""
            fidelity: collision
            background: {rate_hz: 0}
            interrupt: {enabled: false}
            random_emergencies: {rate_hz: 100, count: 1}
            faults: [{kind: deaf, area: {x_m: 0, y_m: 0, radius_m: 100}}]
            """);
        for (int i = 0; i < 400; i++)
        {
            experiment = experiment.Place($"p{i}", i < 380 ? 5000 + (i / 2 * 1000) + (i % 2 * 10) : i - 380);
        }

        return experiment;
    }

    [Fact]
    public async Task The_unseen_trial_is_as_large_as_the_scenario_can_make_it()
    {
        StudyResult few = await UnequalTrials().Set("seed=4", "trials=20").RunAsync(new() { Threads = 1 });

        // One emergency is expected, and one trial in 1,700 has over five. Each has at most 19 deliveries due.
        Assert.Equal(5 * 19, (long)few.Summary["warnings"]!["most_due_in_a_trial"]!);
        Assert.Equal(0, few.Lost);
        Assert.InRange(few.LossInterval95.High, 0.5, 1);
        Assert.InRange((double)few.Summary["warnings"]!["loss_by_distance"]![0]!["loss_ci95"]![1]!, 0.5, 1);
    }

    // B is within range of A from 15 to 35 s. Four emergencies are expected, and one trial in 1,093 has over eleven.
    [Fact]
    public async Task A_short_meeting_in_a_long_trial_counts_towards_it()
    {
        StudyResult result = await Experiment.Parse("""
            fidelity: collision
            duration_ms: 400000
            background: {rate_hz: 0}
            interrupt: {enabled: false}
            vehicles: {list: [{id: A}, {id: B, x_m: -750, speed_kmh: 108, heading_deg: 90}]}
            random_emergencies: {rate_hz: 0.01, count: 1}
            """).RunAsync(new() { Threads = 1 });

        Assert.Equal(11, (long)result.Summary["warnings"]!["most_due_in_a_trial"]!);
    }

    [Fact]
    public async Task Equal_lossless_trials_keep_their_exact_bound()
    {
        StudyResult result = await Experiment.Parse("{fidelity: collision, trials: 7, background: {rate_hz: 0}}")
            .Set("vehicles.highway={count: 5, length_m: 100, speed_kmh: 0}", "emergencies=[{spread_ms: 2}]")
            .RunAsync(new() { Threads = 1 });

        Assert.Equal(1 - Math.Pow(0.025, 1.0 / 7), result.LossInterval95.High, 1e-12);
    }

    [Theory]
    [InlineData("max_loss_rate")]
    [InlineData("max_latency_ms")]
    [InlineData("max_p99_latency_ms")]
    public async Task Nothing_measured_meets_no_bound(string bound)
    {
        Experiment pair =
            Experiment.Parse($"{{fidelity: collision, expect: {{{bound}: 1}}, warnings: {{deadline_ms: 1}}}}")
            .Place("A", 0).Place("B", 50).Warn("A", 1);

        Assert.True((await pair.RunAsync()).MeetsExpectations);
        Assert.False((await pair.Set("warnings.range_m", 10).RunAsync()).MeetsExpectations);
    }
}
