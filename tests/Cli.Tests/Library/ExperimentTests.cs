using System.Globalization;
using System.Text.Json.Nodes;
using Emulation.Core;

namespace Emulation.Cli.Tests;

public sealed class ExperimentTests : IDisposable
{
    private static readonly Experiment Pair =
        Experiment.Parse("fidelity: packet").Place("A", 0).Place("B", 100).Warn("A", atMs: 1);

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task The_library_gives_what_the_command_gives()
    {
        JsonNode printed = _tool.Run(
            "run", "two-hop", "--set", "fidelity=packet", "--set", "faults=[{kind: no-relay}]", "--json").Expect(
            0).Json;
        var trials = new List<TrialOutcome>();
        var progress = new LatestShare();

        StudyResult result = await Experiment.Load("two-hop").Set("fidelity=packet").Inject("{kind: no-relay}")
            .RunAsync(new() { Threads = 2, OnTrial = trials.Add }, progress);

        Assert.Equal(printed.ToJsonString(), result.Summary.ToJsonString());
        Assert.Equal(((string)printed["digest"]!, Verdict.Missed, 1), (result.Digest, result.Verdict, progress.Share));
        Assert.Equal(Enumerable.Range(0, 50), trials.Select(trial => trial.Trial));
        DeliveryOutcome[] deliveries = [.. trials.SelectMany(trial => trial.Deliveries)];
        Assert.Equal(deliveries.Count(delivery => delivery.Cause is not null) / 200.0, result.LossRate);
        Assert.Equal(
            deliveries.Count(delivery => delivery.Cause == LossCause.UnsilencedTraffic),
            result.LostByCause[LossCause.UnsilencedTraffic]);
        Assert.Equal(deliveries.Max(delivery => delivery.LatencyMs), result.LatencyMs(1));
    }

    [Fact]
    public async Task A_cancelled_run_resumes_to_the_same_result()
    {
        Experiment study = Pair.Set("trials", 40);
        using var stop = new CancellationTokenSource();
        var settings = new RunSettings { Folder = _tool.PathOf("out"), Threads = 1 };

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => study.RunAsync(settings with { OnTrial = _ => stop.Cancel() }, null, stop.Token));
        await Assert.ThrowsAsync<BadInputException>(() => study.RunAsync(settings));
        Assert.Equal((await study.RunAsync()).Digest, (await study.RunAsync(settings with { Resume = true })).Digest);
    }

    [Fact]
    public async Task Files_spell_numbers_one_way_in_any_language()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;

        await Pair.Place("C", 0.5).Set("warnings.range_m", 100.5).RunAsync(new() { Folder = _tool.PathOf("out") });

        Assert.Contains("0,C,0.5,0,", _tool.Read("out/vehicles.csv"), StringComparison.Ordinal);
        Assert.Same(commas, CultureInfo.CurrentCulture);
    }

    [Fact]
    public async Task A_folder_names_the_part_that_the_plain_tool_lacks()
    {
        Experiment answering = Pair.Set("duration_ms=30").Use(Part.Application<Doubling>("answer", _ => new Answer()));

        StudyResult result = await answering.Inject("{kind: deaf, vehicles: [B], at_ms: 25}")
            .RunAsync(new() { Folder = _tool.PathOf("out") });

        Assert.Equal(new Dictionary<string, double> { ["answer.answers"] = 1, ["answer.doubled"] = 2 }, result.Figures);
        Assert.Equal(2, result.Due);
        Assert.Contains(
            "lacks the application 'answer'", _tool.Run("explain", "out").Expect(2).Stderr, StringComparison.Ordinal);
    }

    // With B deaf it raises nothing, so the trial without faults has more that is due.
    [Fact]
    public async Task The_cost_of_faults_counts_each_pass_with_its_own_warnings()
    {
        StudyResult result =
            await Pair.Set("duration_ms=30").Use(Part.Application<Doubling>("answer", _ => new Answer()))
            .Inject("{kind: deaf, vehicles: [B]}").RunAsync();

        JsonNode cost = result.Summary["fault_cost"]!;
        Assert.Equal(
            (1, 1, 2), (result.Due, (long)cost["lost_only_with_faults"]!, (long)cost["without_faults"]!["delivered"]!));
    }

    [Fact]
    public async Task Nothing_due_is_no_loss_rate() =>
        Assert.Null((await Pair.Set("warnings.range_m", 1).RunAsync()).LossRate);

    private sealed class LatestShare : IProgress<double>
    {
        public double Share { get; private set; }

        public void Report(double value) => Share = value;
    }

    private sealed record Doubling : PartSettings
    {
        public override void AddFigures(IDictionary<string, double> figures) =>
            figures["doubled"] = figures.TryGetValue("answers", out double answers) ? 2 * answers : double.NaN;
    }

    private sealed class Answer : Application
    {
        public override void OnReception(Reception reception)
        {
            if (reception.Warning is { Type: 1 })
            {
                Count("answers");
                Raise(type: 2);
            }
        }
    }
}
