using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class DataChannelSpec : RoadSpec
{
    private const string Crowd = """
        vehicles: {highway: {count: 61, length_m: 100}}
        propagation: {model: fixed, loss_db: 85}
        interrupt: {enabled: false}
        background: {rate_hz: 0}
        emergencies: [{count: 60}]
        """;

    public static TheoryData<string> Fidelities => ["sample", "packet", "collision"];

    // −88 dBm is reached at 556 m.
    [Theory]
    [InlineData(Band.Service)]
    [InlineData(Band.Control)]
    public void A_frame_is_sensed_after_its_delay_and_only_in_range(Band band)
    {
        TestRoad road = QuietRoad().Place("A", 0).Place("near", 550).Place("far", 560);
        road.ProbeVehicle("A").SendFrame(band, atMs: 1, lengthMs: 2);
        VehicleProbe near = road.ProbeVehicle("near"), far = road.ProbeVehicle("far");
        road.RunToEnd();

        near.Inbox.ExpectMsg(new MediumChanged(1.009834, band, Busy: true));
        near.Inbox.ExpectMsg(new MediumChanged(3.001834, band, Busy: false));
        far.Inbox.ExpectNoMsg(TimeSpan.Zero);
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void A_warning_is_due_in_range_and_delivered_when_its_first_replica_ends(string fidelity)
    {
        TestRoad road = QuietRoad(fidelity).Place("A", 0).Place("B", 300).Place("C", 301).Warn("A", 1).RunToEnd();

        Delivery delivery = Assert.Single(road.Deliveries);
        Assert.Equal(("B", 300), (delivery.Receiver, delivery.DistanceM));
        Assert.Equal(EndMs(road.SentBy("A", TransmissionKind.Warning)[0]) - 1, delivery.LatencyMs!.Value, 5e-5);
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void A_distant_receiver_loses_to_a_weak_signal(string fidelity) =>
        Assert.Equal(LossCause.WeakSignal, QuietRoad(fidelity).Set("warnings.range_m=2000").Place("A", 0).Place("B", 1200).Warn("A", 1).RunToEnd().DeliveryOf("A", "B").Cause);

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void A_frame_that_was_not_silenced_destroys_a_warning(string fidelity)
    {
        TestRoad road = QuietRoad(fidelity).Place("A", 0).Place("B", 200).Place("C", 250).Warn("A", 1);
        road.ProbeVehicle("C").SendFrame(Band.Service, 0, 12);
        road.RunToEnd();

        Assert.Equal(LossCause.UnsilencedTraffic, road.DeliveryOf("A", "B").Cause);
        Assert.Equal(LossCause.OwnTransmission, road.DeliveryOf("A", "C").Cause);
    }

    // A window one packet long forces the two to overlap entirely.
    [Theory]
    [MemberData(nameof(Fidelities))]
    public void Two_equal_warnings_at_once_collide_and_their_senders_hear_neither(string fidelity)
    {
        TestRoad road = QuietRoad(fidelity).Set("access={degree: 1, start_ms: 9.976}").Place("A", 0).Place("B", 100).Place("C", 200).Warn("A", 1).Warn("C", 1.001).RunToEnd();

        Assert.Equal([LossCause.Collision, LossCause.OwnTransmission, LossCause.OwnTransmission, LossCause.Collision], road.Deliveries.Select(delivery => delivery.Cause));
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void Cancellation_recovers_what_plain_replicas_lose_and_never_later(string fidelity)
    {
        TestRoad Run(string scheme) => CreateRoad(Crowd).Set($"fidelity={fidelity}", $"access.scheme={scheme}").RunToEnd();
        TestRoad plain = Run("multi-replica"), coded = Run("coded-aloha");

        Assert.InRange(Field(plain, "warnings.loss_rate"), 0.005, 0.4);
        Assert.InRange(Field(coded, "warnings.loss_rate"), 0, Field(plain, "warnings.loss_rate") / 5);
        Assert.True(Field(coded, "warnings.latency_ms.mean") < Field(plain, "warnings.latency_ms.mean"));
    }

    [Theory]
    [InlineData("radio.oscillator_ppm=20")]
    [InlineData("access.bandwidth_mhz=40")]
    [InlineData("propagation={model: fixed, loss_db: 85, fading: rician, taps: [{delay_ns: 0}, {delay_ns: 220, power_db: -6}, {delay_ns: 500, power_db: -10}]}")]
    [InlineData("radio={phase_noise_hz: 100, adc_bits: 8}")]
    public void Cancellation_copes_with_real_radios(string setting) =>
        Assert.InRange(Field(CreateRoad(Crowd).Set(setting).RunToEnd(), "warnings.loss_rate"), 0, 0.002);

    [Fact]
    public void A_coarse_converter_loses_the_weaker_of_two_packets()
    {
        LossCause? Weaker(int bits) => QuietRoad().Set("access={degree: 1, start_ms: 9}", "warnings.deadline_ms=9.024", $"radio.adc_bits={bits}")
            .Place("A", 0).Place("B", 10).Place("C", 210).Warn("A", 1).Warn("C", 1.003).RunToEnd().DeliveryOf("C", "B").Cause;

        // The weaker packet's own deadline is later, so the stronger can be cancelled in time.
        Assert.Null(Weaker(10));
        Assert.NotNull(Weaker(4));
    }

    [Fact]
    public void A_receiver_that_needs_a_clean_preamble_loses_more()
    {
        double Loss(string sinrDb) => Field(CreateRoad(Crowd).Set("access.scheme=multi-replica", $"radio.preamble_sinr_db={sinrDb}").RunToEnd(), "warnings.loss_rate");

        Assert.True(Loss("4") > 1.5 * Loss("auto"));
    }

    [Fact]
    public void Overlapping_emergencies_at_different_times_are_all_delivered()
    {
        TestRoad road = QuietRoad().Set("vehicles.highway={count: 12, length_m: 200}", "emergencies=[{at_ms: 1, count: 6, spread_ms: 3}, {at_ms: 7, count: 5, around: v3}]").RunToEnd();

        Assert.Equal((11, 121, 121), (Field(road, "warnings.sent"), Field(road, "warnings.due"), Field(road, "warnings.delivered")));
    }

    [Theory]
    [InlineData("802.11p", "sifs", 1)]
    [InlineData("802.11bd", "sifs", 4)]
    [InlineData("802.11bd", "contention", 4)]
    public void Under_802_11_a_warning_is_a_voice_broadcast_with_no_interrupt(string scheme, string repetition, int copies)
    {
        TestRoad road = QuietRoad().Set($"access={{scheme: {scheme}, repetition: {repetition}}}").Place("A", 0).Place("B", 200).Warn("A", 1).RunToEnd();

        // 58 µs of AIFS, then 62 bytes in 128 µs.
        Assert.Equal(Enumerable.Repeat((Band.Control, 128_000L), copies), road.Transmissions.Select(sent => (sent.Band, sent.EndNs - sent.StartNs)));
        Assert.Equal(0.186, road.DeliveryOf("A", "B").LatencyMs);
        Assert.All(road.Transmissions.Zip(road.Transmissions.Skip(1), (a, b) => b.StartNs - a.EndNs), gapNs =>
            Assert.Contains(gapNs, repetition == "sifs" ? [32_000L] : new long[] { 58_000, 71_000, 84_000, 97_000 }));
        Assert.Equal("packet", (string)road.Summary["warnings"]!["scored_at"]!);
    }

    [Fact]
    public void Under_802_11_a_warning_that_never_finds_the_medium_idle_misses_its_deadline()
    {
        TestRoad road = QuietRoad().Set("access.scheme=802.11p").Place("A", 0).Place("B", 100).Warn("A", 1);
        road.ProbeVehicle("B").SendFrame(Band.Control, 0, 12);

        Assert.Equal(LossCause.Deadline, road.RunToEnd().DeliveryOf("A", "B").Cause);
    }

    // The reference is the mean of four runs of ns-3.37, which differ by up to 0.04.
    [Fact]
    public void Heartbeat_reception_matches_ns3()
    {
        TestRoad[] runs = [.. Enumerable.Range(1, 4).Select(seed => QuietRoad("packet")
            .Set($"seed={seed}", "vehicles.highway={count: 200, speed_kmh: 0}", "heartbeats.rate_hz=10", "duration_ms=500").RunToEnd())];

        Assert.All(new[] { 0.991, 0.971, 0.906, 0.739, 0.132 }.Index(), bin =>
            Assert.Equal(bin.Item, runs.Average(run => Field(run, $"heartbeats.reception_by_distance.{bin.Index}.ratio")), bin.Index < 3 ? 0.05 : 0.10));
    }

    [Fact]
    public void The_busy_ratio_is_the_airtime_of_the_heartbeats_in_range() => Assert.Equal(
        2 * 10 * 496e-6, Field(QuietRoad().Set("heartbeats.rate_hz=10", "duration_ms=1000").Place("A", 0).Place("B", 100).RunToEnd(), "heartbeats.channel_busy_ratio"), 5e-4);
}
