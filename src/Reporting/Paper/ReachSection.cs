using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using MathNet.Numerics.Statistics;

namespace Emulation.Reporting.Paper;

/// <summary>How far one warning silences a straight road, from whole sample-level runs on the actors.</summary>
internal static class ReachSection
{
    public const string ScenarioFile = "silence-reach.yaml";

    private const double WarnAtMs = 1;
    private const double JitterUs = 50;
    private const double BinM = 400;

    // A queue as far as the PIS carries on both sides gives about 200 relays. Those further out only listen, so a few on one side do.
    private const double QueueSpacingM = 7.5;
    private const int QueuedEachSide = 133;
    private const double RoadM = 18_000;

    private static readonly double[] PlacesM =
    [
        0,
        .. Enumerable.Range(1, QueuedEachSide).SelectMany(i => new[] { i * QueueSpacingM, -i * QueueSpacingM }),
        .. Enumerable.Range(11, (int)(RoadM / 100) - 11).Where(i => i < 32 || i % 2 == 0).Select(i => i * 100.0),
    ];

    /// <summary>The scenario, as <c>v2xemu run</c> takes it.</summary>
    public static string Yaml(Effort effort) => $$"""
        # One warning in a queue, with listeners along the road. Compare with --set interrupt.relay_jitter_us=0.
        seed: {{effort.Seed}}
        trials: {{effort.Pick(5, 24)}}
        interrupt: {relay_jitter_us: {{JitterUs}}}
        background: {rate_hz: 0}
        emergencies: [{at_ms: {{WarnAtMs}}, vehicles: [v0]}]
        vehicles:
          list:
        {{string.Concat(PlacesM.Select((xM, i) => $"    - {{id: v{i}, x_m: {xM}}}\n"))}}
        """;

    public static async Task<Section> MeasureAsync(Effort effort)
    {
        await using var runner = new LocalRunner(effort.Threads);
        VehicleOutcome[][] together = await RunAsync(runner, 0, effort).ConfigureAwait(false), jittered = await RunAsync(runner, JitterUs, effort).ConfigureAwait(false);
        Stated twoHops = Stated.AtMost(Math.Round(2 * ReachKm(together, HeardPis).Value, 2), Stated.Tolerance);
        double[] secondHopMs = [.. together.Select(trial => trial.Where(vehicle => vehicle.Heard == InterruptKind.Sis).Select(vehicle => Units.NsToMs(vehicle.SilencedAtNs) - WarnAtMs).Median())];
        double relays = together.Average(trial => trial.Count(vehicle => vehicle.RelayedAtNs < Units.Never));
        return new(
            "On a straight road the path through every relay is equally long, so SISs sent without a wait pile up on one correlation lag and "
            + "carry far beyond two hops. A short random wait spreads them out.",
            [
                new("silence-reach", "distance_km", "share_silenced", new(
                    "Vehicles silenced by one warning",
                    new("Distance from the sender (km)", Min: 0, Max: RoadM / 1000),
                    new("Share silenced", Min: 0, Max: 1) { Percent = true },
                    [new("No wait, as in the paper", Shares(together, Silenced), Colour: 1), new($"A wait of up to {JitterUs} µs", Shares(jittered, Silenced), Colour: 0), new("By the PIS alone", Shares(together, HeardPis), SeriesStyle.Dashed, 2)],
                    $"{together.Length} sample-level trials each of {ScenarioFile}, with the robust detector and {relays:F0} relays on average. The CSV file has the intervals."))
                { HideIntervals = true },
            ],
            [
                new("reach-without-jitter", "Reach of the silence against twice the PIS's, no relay wait", twoHops, ReachKm(together, Silenced), Method.Emulation, "km"),
                new("reach-with-jitter", $"Reach of the silence with a relay wait of up to {JitterUs} µs", twoHops, ReachKm(jittered, Silenced), Method.Emulation, "km")
                { About = Subject.V2xemu },
                new("second-hop-time", "Time to silence a two-hop neighbour, no relay wait", Stated.AtMost(0.5), Measured.Mean(secondHopMs), Method.Emulation, "ms"),
            ]);
    }

    private static bool Silenced(VehicleOutcome vehicle) => vehicle.SilencedAtNs < Units.Never;

    private static bool HeardPis(VehicleOutcome vehicle) => vehicle.Heard == InterruptKind.Pis;

    private static async Task<VehicleOutcome[][]> RunAsync(LocalRunner runner, double jitterUs, Effort effort)
    {
        Study study = Study.Load(
            ScenarioLoader.Parse(
                Yaml(effort), ScenarioFile, [$"interrupt.relay_jitter_us={jitterUs}"], KnownParts.BuiltIn));
        var trials = new VehicleOutcome[study.Scenario.Trials][];
        await runner.RunAsync(study, Enumerable.Range(0, trials.Length), null, result => trials[result.Trial] = result.Vehicles, null, effort.Cancellation).ConfigureAwait(false);
        return trials;
    }

    /// <summary>The mean over trials of the distance to the furthest vehicle reached, on the side that has listeners.</summary>
    private static Measured ReachKm(VehicleOutcome[][] trials, Func<VehicleOutcome, bool> reached) =>
        Measured.Mean([.. trials.Select(trial => trial.Where(reached).Select(vehicle => PlacesM[vehicle.Vehicle]).Append(0).Max() / 1000)]);

    private static ChartPoint[] Shares(VehicleOutcome[][] trials, Func<VehicleOutcome, bool> reached) =>
    [
        .. Enumerable.Range(0, PlacesM.Length).Where(vehicle => PlacesM[vehicle] > 0).GroupBy(vehicle => (int)(PlacesM[vehicle] / BinM)).Select(bin =>
        {
            var tally = new LossTally();
            Array.ForEach(trials, trial => tally.Add(bin.Count(vehicle => reached(trial[vehicle])), bin.Count()));
            (double low, double high) = tally.Interval95();
            return new ChartPoint(Math.Round(bin.Average(vehicle => PlacesM[vehicle])) / 1000, tally.Rate, low, high);
        }),
    ];
}
