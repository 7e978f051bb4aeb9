using System.Text.Json.Nodes;
using Emulation.Cli.Commands;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

public sealed class CauseTests : IDisposable
{
    public const string NearFar = """
        vehicles: {list: [{id: R}, {id: N, x_m: 1}, {id: N2, x_m: 1.5}, {id: F, x_m: -299.5}]}
        background: {rate_hz: 0}
        interrupt: {enabled: false}
        radio: {oscillator_ppm: 20}
        warnings: {deadline_ms: 1}
        emergencies: [{vehicles: [N, N2, F]}]
        trials: 58
        """;

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public async Task A_residue_is_named_with_its_level(string fidelity)
    {
        await _tool.RunScenario($"{NearFar}\nfidelity: {fidelity}");
        JsonNode story = await Explain("--trial", "57", "--sender", "F", "--receiver", "R");

        Assert.Equal("cancellation_residue", (string)story["cause"]!);
        Assert.Contains("under what cancellation left of the warnings of N", (string)story["conclusion"]!);
        JsonNode[] replicas = [.. story["events"]!.AsArray().Where(step => $"{step!["kind"]}" == "replica")!];
        Assert.All(replicas, replica => Assert.True((double)replica["sinr_after_cancellation_db"]! < 6));
        IEnumerable<JsonNode?> overlaps = replicas.SelectMany(replica => replica["overlaps"]!.AsArray());
        Assert.All(overlaps, other => Assert.InRange((double)other!["snr_db"]! - (double)other["residue_db"]!, 38, 58));
    }

    [Fact]
    public async Task A_loss_that_nothing_explains_is_not_called_weak()
    {
        await _tool.RunScenario("""
            {vehicles: {list: [{id: A}, {id: B, x_m: 10}]}, emergencies: [{vehicles: [A]}], background: {rate_hz: 0},
             interrupt: {enabled: false}, radio: {phase_noise_hz: 500000}}
            """);
        JsonNode story = await Explain("--sender", "A", "--receiver", "B");

        Assert.Equal("unexplained", (string)story["cause"]!);
        Assert.Contains("leaves out phase noise", (string)story["conclusion"]!);
    }

    // Over 100 ms two oscillators may drift 80 samples apart, and over a second 800. Only 64 are rendered beside a
    // packet.
    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    public async Task Every_clean_replica_of_a_long_window_is_cancelled(int deadlineMs)
    {
        string yaml = $$"""
            {vehicles: {list: [{id: A}, {id: B, x_m: 50}]}, emergencies: [{vehicles: [A]}], background: {rate_hz: 0},
             interrupt: {enabled: false}, radio: {oscillator_ppm: 20}, access: {degree: 8},
             warnings: {deadline_ms: {{deadlineMs}} } }
            """;
        Study study = Study.Load(ScenarioLoader.Parse(yaml, "long.yaml", [], KnownParts.BuiltIn));
        await using var runner = new LocalRunner(1);
        for (int trial = 0; trial < 10; trial++)
        {
            TrialResult result =
                await runner.ReplayAsync(study, new(new(trial, Watch: new(1))), CancellationToken.None);
            TraceEntry[] cancelled = Array.FindAll(result.Trace, step => step.Kind == TraceKind.Cancelled);

            Assert.Equal(8, cancelled.Length);
            Assert.All(cancelled, step => Assert.True(step.LevelDb < -30));
        }
    }

    // The noise fills 128 subcarriers for the signal's 112, and the fit takes up 1/16 of it: 0.3 dB more in all.
    // Its 480 samples give it to 0.2 dB.
    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public async Task Cancelling_a_replica_leaves_its_error_vector(string fidelity)
    {
        string yaml = $$"""
            {vehicles: {list: [{id: A}, {id: B, x_m: 5}]}, emergencies: [{vehicles: [A]}], background: {rate_hz: 0},
             interrupt: {enabled: false}, radio: {evm_db: -25}, fidelity: {{fidelity}} }
            """;
        Study study = Study.Load(ScenarioLoader.Parse(yaml, "evm.yaml", [], KnownParts.BuiltIn));
        await using var runner = new LocalRunner(1);
        TrialResult result = await runner.ReplayAsync(study, new(new(0, Watch: new(1))), CancellationToken.None);

        TraceEntry[] cancelled = Array.FindAll(result.Trace, step => step.Kind == TraceKind.Cancelled);
        Assert.Equal(4, cancelled.Length);
        Assert.All(cancelled, step => Assert.Equal(-24.7, step.LevelDb, 0.8));
    }

    private async Task<JsonNode> Explain(params string[] options) =>
        (await ExplainCommand.Create(KnownParts.BuiltIn).Invoke([_tool.PathOf("out"), "--json", .. options])).Json;
}
