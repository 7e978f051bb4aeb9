using Emulation.Core;
using Emulation.Protocol;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

/// <summary>The means that 802.11p has against a crowd.</summary>
public class Dot11Spec : RoadSpec
{
    [Theory]
    [InlineData(1, 0.7, 1)]
    [InlineData(4, 0, 0.01)]
    public void Copies_at_random_times_part_senders_that_warn_at_one_instant(int copies, double least, double most)
    {
        TestRoad road = Crowd(vehicles: 6)
            .Set($"access.copies={copies}", "emergencies=[{count: 4, times: 30}]")
            .RunToEnd();

        Assert.Equal(4 * 30 * copies, road.Transmissions.Count);
        Assert.InRange(Field(road, "warnings.loss_rate"), least, most);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(15)]
    public void A_warning_that_finds_the_medium_busy_backs_off_within_the_window(int window)
    {
        TestRoad road = Crowd(vehicles: 2).Set($"access.contention_window={window}")
            .Set("emergencies=[{at_ms: 1, vehicles: [v0], times: 100, every_ms: 2}]");
        ChannelProbe channel = road.ProbeChannel(Band.Control);
        for (int i = 0; i < 100; i++)
        {
            channel.Busy("v0", fromMs: 0.9 + (2 * i), untilMs: 1.5 + (2 * i));
        }

        // The AIFS is 58 µs, and a slot 13 µs.
        IEnumerable<long> slots =
            road.RunToEnd().Transmissions.Select(sent => ((sent.StartNs % 2_000_000) - 1_558_000) / 13_000);
        Assert.Equal((0, window), (slots.Min(), slots.Max()));
    }

    [Fact]
    public void Behind_the_interrupt_a_frame_goes_on_the_silenced_service_channel()
    {
        TestRoad road = Crowd(vehicles: 2).Set("access.behind_interrupt=true").Warn("v0", 1).RunToEnd();

        Transmission frame = Assert.Single(road.SentBy("v0", TransmissionKind.Warning));
        Assert.Equal((Band.Service, 1_566_000), (frame.Band, frame.StartNs));
        Assert.NotNull(road.SilencedAtMs("v1"));
        Assert.True(road.DeliveryOf("v0", "v1").Delivered);
    }

    // K vehicles settle at a duty cycle of 0.000816 / (0.016 + 0.0012 K) each. Overlaps lower the ratio a little.
    [Fact]
    public void Adaptive_control_settles_where_its_equation_says()
    {
        TestRoad road = Crowd(vehicles: 40)
            .Set("heartbeats={rate_hz: 40, congestion_control: adaptive}", "warm_up_ms=8000", "duration_ms=1000")
            .RunToEnd();

        Assert.Equal(40 * 0.000816 / (0.016 + (0.0012 * 40)), Field(road, "heartbeats.channel_busy_ratio"), 0.02);
        Assert.InRange(Field(road, "heartbeats.reception_by_distance.0.ratio"), 0.9, 1);
    }

    [Theory]
    [InlineData(496_000, new[] { 100, 200, 250, 250, 1000, 250, 200, 200 })]
    [InlineData(504_000, new[] { 200, 400, 500, 1000, 1000, 500, 400, 400 })]
    public void Reactive_control_moves_one_state_for_each_measurement(long frameNs, int[] gapsMs)
    {
        var rule = new ReactiveGap(frameNs);
        List<int> gaps = [];
        foreach (double ratio in new[] { 0.9, 0.9, 0.9, 0.62, 0.65, 0.1, 0.45, 0.45 })
        {
            rule.Measured(ratio);
            gaps.Add((int)Ms(rule.GapNs));
        }

        Assert.Equal(gapsMs, gaps);
    }

    // All vehicles measure at the same instants, and here the gap keeps changing. Nobody is hidden.
    [Fact]
    public void Reactive_control_does_not_make_neighbours_send_together()
    {
        TestRoad road = Crowd(vehicles: 40)
            .Set("heartbeats={rate_hz: 10, bytes: 1000, congestion_control: reactive}", "duration_ms=1500")
            .RunToEnd();

        Assert.InRange(Field(road, "heartbeats.sent"), 250, 500);
        Assert.InRange(Field(road, "heartbeats.reception_by_distance.0.ratio"), 0.9, 1);
    }

    [Fact]
    public void The_gate_thins_heartbeats_and_never_holds_a_warning()
    {
        TestRoad road = Crowd(vehicles: 2)
            .Set("heartbeats={rate_hz: 100, congestion_control: reactive}", "duration_ms=500")
            .Warn("v0", 125)
            .RunToEnd();

        double[] startsMs = [.. road.SentBy("v0", TransmissionKind.Heartbeat).Select(StartMs)];
        Assert.InRange(startsMs.Length, 9, 11);
        Assert.All(startsMs.Zip(startsMs.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 49.5, 51.5));
        Assert.InRange(road.DeliveryOf("v0", "v1").LatencyMs!.Value, 0, 1);
    }

    private TestRoad Crowd(int vehicles) => QuietRoad("packet")
        .Set($"vehicles.highway={{count: {vehicles}, length_m: 100, speed_kmh: 0}}")
        .Set("propagation={model: fixed, loss_db: 80}", "access.scheme=802.11p");
}
