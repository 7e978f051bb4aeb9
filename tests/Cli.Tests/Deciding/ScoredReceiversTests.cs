namespace Emulation.Cli.Tests;

public sealed class ScoredReceiversTests
{
    [Fact]
    public async Task Hybrid_receivers_get_exactly_what_they_get_in_a_full_sample_run_without_interrupts()
    {
        Experiment full = Experiment.Parse("""
            vehicles: {highway: {count: 30, length_m: 1500}}
            propagation: {fading: rayleigh}
            interrupt: {enabled: false}
            access: {degree: 1}
            emergencies: [{at_ms: 1, count: 3, spread_ms: 2}]
            trials: 40
            """);

        List<(int Trial, DeliveryOutcome Outcome)> all = await DeliveriesOf(full);
        List<(int Trial, DeliveryOutcome Outcome)> few =
            await DeliveriesOf(full.Set("fidelity=hybrid", "warnings.scored_receivers=4"));

        HashSet<(int, string)> scored = [.. few.Select(row => (row.Trial, row.Outcome.Receiver))];
        Assert.Equal(all.Where(row => scored.Contains((row.Trial, row.Outcome.Receiver))), few);
        Assert.All(scored.CountBy(pair => pair.Item1), trial => Assert.InRange(trial.Value, 3, 4));
        Assert.Equal(
            all.Select(row => row.Outcome.Receiver).ToHashSet(), few.Select(row => row.Outcome.Receiver).ToHashSet());
    }

    // Six deaf vehicles together have 30 deliveries due, and so have fifteen sound pairs. Drawing from each trial's own
    // receivers would give 0.44. The standard error is 0.012.
    [Fact]
    public async Task Drawing_receivers_leaves_large_trials_their_weight()
    {
        Experiment experiment = Experiment.Parse("""
            fidelity: collision
            background: {rate_hz: 0}
            interrupt: {enabled: false}
            random_emergencies: {rate_hz: 200, count: 1}
            warnings: {scored_receivers: 4}
            faults: [{kind: deaf, area: {x_m: 0, y_m: 0, radius_m: 100}}]
            trials: 6000
            """);
        for (int i = 0; i < 36; i++)
        {
            experiment = experiment.Place($"p{i}", i < 30 ? 5000 + (i / 2 * 2000) + (i % 2 * 10) : i - 30);
        }

        StudyResult result = await experiment.RunAsync(new() { Threads = 1 });

        Assert.InRange(result.LossRate!.Value, 0.464, 0.536);
    }

    private static async Task<List<(int Trial, DeliveryOutcome Outcome)>> DeliveriesOf(Experiment experiment)
    {
        List<(int, DeliveryOutcome)> rows = [];
        await experiment.RunAsync(new()
        {
            Threads = 1,
            OnTrial = trial => rows.AddRange(trial.Deliveries.Select(outcome => (trial.Trial, outcome))),
        });
        return rows;
    }
}
