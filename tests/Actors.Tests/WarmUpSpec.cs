using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class WarmUpSpec : RoadSpec
{
    // With the vehicles parked, starting 30 ms early is the same as having the emergency 30 ms later.
    [Theory]
    [InlineData("coded-aloha")]
    [InlineData("802.11p")]
    public void Traffic_runs_before_time_0_just_as_it_does_after(string scheme)
    {
        TestRoad Road() => CreateRoad().Set(
            "fidelity=collision", $"access.scheme={scheme}",
            "vehicles.highway={count: 60, length_m: 900, speed_kmh: 0}", "background.rate_hz=50",
            "heartbeats.rate_hz=50");
        TestRoad warm = Road().Set("warm_up_ms=30", "duration_ms=20").RunToEnd();
        TestRoad late = Road().Set("duration_ms=50").RunToEnd();
        Transmission[] scored = [.. late.Transmissions.Where(sent => sent.StartNs >= 30_000_000)];

        Assert.Equal(
            late.Transmissions.Select(sent => (sent.Source, sent.StartNs - 30_000_000)),
            warm.Transmissions.Select(sent => (sent.Source, sent.StartNs)));
        Assert.Equal(scored.Count(sent => sent.Kind == TransmissionKind.Ordinary), Field(warm, "background.sent"));
        Assert.Equal(scored.Count(sent => sent.Kind == TransmissionKind.Heartbeat), Field(warm, "heartbeats.sent"));

        TestRoad early = Road().Set("duration_ms=30").RunToEnd();
        double busyMs =
            (50 * Field(late, "heartbeats.channel_busy_ratio")) - (30 * Field(early, "heartbeats.channel_busy_ratio"));
        Assert.Equal(busyMs / 20, Field(warm, "heartbeats.channel_busy_ratio"), 1e-3);
    }

    [Fact]
    public void A_warm_trial_has_one_digest_and_the_same_deliveries_due()
    {
        TestRoad Road(int warmUpMs) =>
            CreateRoad()
                .Set("fidelity=packet", "vehicles.highway={count: 100, length_m: 900}", $"warm_up_ms={warmUpMs}")
                .Warn("v50", 1);
        TestRoad split = Road(40);
        split.Partitions = 3;

        Assert.Equal(Road(40).RunToEnd().Digest, split.RunToEnd().Digest);
        Assert.Equal(
            Road(0).RunToEnd().Deliveries.Select(delivery => delivery.DistanceM),
            split.Deliveries.Select(delivery => delivery.DistanceM));
    }

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void A_fault_from_the_start_acts_in_the_warm_up(string fidelity)
    {
        TestRoad road = CreateRoad().Set($"fidelity={fidelity}", "background.rate_hz=500", "warm_up_ms=21")
            .Place("A", 0).Place("B", 50).Place("crashed", 60).Place("stuck", 9000).Warn("A", 0)
            .Inject("{kind: crash, vehicles: [crashed]}")
            .Inject("{kind: stuck-transmitter, vehicles: [stuck]}")
            .Inject("{kind: jammer, x_m: 0, y_m: 50, power_dbm: -20}")
            .RunToEnd();

        Assert.True(road.DeliveryOf("A", "B").Delivered);
        Assert.DoesNotContain(road.Transmissions, sent => road.IdOf(sent.Source) == "crashed");
        Assert.Contains(road.Transmissions, sent => road.IdOf(sent.Source) == "stuck" && sent.StartNs == -21_000_000);
        Assert.Contains(
            road.Transmissions, sent => road.IdOf(sent.Source).StartsWith('j') && sent.StartNs == -20_000_000);
    }

    [Fact]
    public void A_lone_first_sender_does_not_hide_a_cold_crowd()
    {
        TestRoad road = CreateRoad().Set("fidelity=collision").Place("far", 50_000).Warn("far", 4).Warn("c0", 5);
        for (int i = 0; i < 100; i++)
        {
            road.Place($"c{i}", i);
        }

        Assert.Contains("would fill 143%", road.StepTo(0.001).Summary["cautions"]!.ToJsonString());
    }

    // 400 vehicles within earshot offer 400 × 10 × 1.432 ms a second, which is 573%. Twenty offer 29%.
    [Theory]
    [InlineData(400, 0, 5, true)]
    [InlineData(400, 100, 5, false)]
    [InlineData(400, 0, 100, false)]
    [InlineData(20, 0, 5, false)]
    public void A_cold_start_under_load_draws_a_caution(int vehicles, int warmUpMs, int atMs, bool cautioned)
    {
        string summary = CreateRoad().Set(
            "fidelity=collision", $"vehicles.highway={{count: {vehicles}, length_m: 800}}", $"warm_up_ms={warmUpMs}")
            .Set($"emergencies=[{{at_ms: {atMs}}}]").StepTo(0.001).Summary["cautions"]!.ToJsonString();

        Assert.Equal(cautioned, summary.Contains("would fill 573% of its time", StringComparison.Ordinal));
        Assert.Equal(cautioned, summary != "[]");
    }
}
