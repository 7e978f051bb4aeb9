using Emulation.Core.Scenarios;

namespace Core.Tests;

public sealed class FaultInputTests
{
    [Theory]
    [InlineData("share: 0.5", "kind is required: crash, deaf")]
    [InlineData("kind: crash, ppm: 3", "ppm does not belong to crash")]
    [InlineData("kind: deaf, restart_ms: 3", "restart_ms does not belong to deaf")]
    [InlineData("kind: no-relay, x_m: 3", "x_m does not belong to no-relay")]
    [InlineData("kind: crash, until_ms: 3, restart_ms: 3", "given twice")]
    [InlineData("kind: crash, at_ms: 4, restart_ms: 3", "restart_ms (3) is before at_ms (4)")]
    [InlineData("kind: jammer", "needs a place")]
    [InlineData("kind: false-interrupt", "needs a place")]
    [InlineData("kind: jammer, x_m: 0", "both x_m and y_m")]
    [InlineData("kind: jammer, x_m: 0, y_m: 0, share: 1", "cannot have vehicles, share or area")]
    [InlineData("kind: stuck-transmitter, band: ism", "service or control")]
    [InlineData("kind: clock-offset, ppm: -201", "from -200 to 200")]
    [InlineData("kind: poor-cancellation, residual: 1.1", "from 0 to 1")]
    public void A_malformed_fault_is_refused(string fault, string cause) => Assert.Contains(cause, Yaml.Error($"faults: [{{{fault}}}]"));

    [Theory]
    [InlineData("fidelity=sample", "")]
    [InlineData("fidelity=packet", "")]
    [InlineData("fidelity=collision", "clock-offset poor-cancellation")]
    [InlineData("access.scheme=multi-replica", "poor-cancellation")]
    [InlineData("access.scheme=802.11p", "ignore-interrupt no-relay slow-processing clock-offset false-interrupt poor-cancellation")]
    [InlineData("access.scheme=802.11bd", "ignore-interrupt no-relay slow-processing clock-offset false-interrupt poor-cancellation")]
    public void Only_faults_without_a_meaning_are_refused_by_name(string set, string refused) => Assert.Equal(
        refused.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ScenarioKey.Words(typeof(FaultKind)).Where(kind => Record.Exception(() => Yaml.Parse($"faults: [{{kind: {kind}, share: 1}}]", set)) is { } error
            && error.Message.Contains($"{kind} has no meaning", StringComparison.Ordinal)));

    [Fact]
    public void Zero_strengths_are_valid() => Assert.Equal(8, Yaml.Parse("""
        faults:
          - {kind: ignore-interrupt, share: 0}
          - {kind: clock-offset, ppm: 0}
          - {kind: false-interrupt, x_m: 0, y_m: 0, rate_hz: 0}
          - {kind: deaf, at_ms: 3, until_ms: 3}
          - {kind: slow-processing, delay_us: 0}
          - {kind: jammer, vehicles: [], band: ism, waveform: pulses, duty: 0}
          - {kind: power-loss, loss_db: 0, area: {radius_m: 0}}
          - {kind: poor-cancellation, residual: 0}
        """).Faults.Count);

    [Fact]
    public void A_crash_ends_with_its_restart()
    {
        const string Crash = "faults: [{kind: crash, restart_ms: 8}]";

        Assert.Equal(8, Yaml.Parse(Crash).Faults[0].UntilMs);
        Assert.Equal(9, Yaml.Parse(Crash, "faults.0.until_ms=9").Faults[0].UntilMs);
    }
}
