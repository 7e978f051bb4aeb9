using System.Collections.Concurrent;
using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public sealed class SharedBandSpec : RoadSpec
{
    // Both runs have the same fading. A's heartbeats bury about half of the replicas at B.
    [Fact]
    public void Leakage_is_the_cause_where_it_took_the_replicas_that_fading_had_spared()
    {
        IReadOnlyList<Delivery> Deliveries(string leakage) => QuietRoad("packet")
            .Set($"radio.leakage={leakage}", "heartbeats.rate_hz=600", "propagation.fading=rayleigh")
            .Set("interrupt.enabled=false", "access.degree=2")
            .Set("emergencies=[{vehicles: [S], times: 400, every_ms: 11}]")
            .Place("A", 0, speedKmh: 100).Place("B", 3, speedKmh: 100).Place("S", 290, speedKmh: 100)
            .RunToEnd().Deliveries.Where(delivery => delivery.Receiver == "B").ToList();

        LossCause?[] causesOfFurtherLosses =
        [
            .. Deliveries("none").Zip(Deliveries("class-c"))
                .Where(pair => pair.First.Cause is null && pair.Second.Cause is not null)
                .Select(pair => pair.Second.Cause),
        ];

        // A replica that is not quite sound is often decoded all the same, so some stay weak_signal.
        Assert.InRange(causesOfFurtherLosses.Length, 20, 100);
        Assert.InRange(causesOfFurtherLosses.Average(cause => cause == LossCause.Leakage ? 1 : 0), 0.75, 1);
    }

    // At 200 m a PIS has an SNR of −17.5 dB in the ISM band, and 1.7 dB on the guard. B's own frames raise its noise
    // by 68.9 and 112.4 dB less the isolation. The detectors need about −29 and −13 dB.
    [Theory]
    [InlineData("sample", "ism", 50, 63)]
    [InlineData("packet", "ism", 50, 63)]
    [InlineData("sample", "guard", 90, 103)]
    [InlineData("packet", "guard", 90, 103)]
    public void A_sending_vehicle_hears_an_interrupt_only_with_enough_isolation(
        string fidelity, string band, int tooLittleDb, int enoughDb)
    {
        InterruptKind? HeardThrough(int isolationDb) => QuietRoad(fidelity)
            .Set($"interrupt.band={band}", $"radio.isolation_db={isolationDb}")
            .Set("warnings.deadline_ms=1", "duration_ms=2")
            .Place("A", 0).Place("B", 200).Warn("A", 1)
            .Inject("{kind: stuck-transmitter, vehicles: [B], band: service}")
            .RunToEnd().HeardBy("B");

        Assert.Null(HeardThrough(tooLittleDb));
        Assert.Equal(InterruptKind.Pis, HeardThrough(enoughDb));
    }

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void An_interrupt_on_the_guard_goes_two_hops(string fidelity)
    {
        TestRoad road = Chain(fidelity).Set("interrupt.band=guard", "interrupt.tx_power_dbm=-7").RunToEnd();
        Assert.Equal((InterruptKind.Pis, InterruptKind.Sis), (road.HeardBy("B"), road.HeardBy("C")));
        Assert.Null(road.HeardBy("D"));

        // 16 × 63 samples at 11 × 156.25 kHz.
        Assert.Equal(1.58647, EndMs(Assert.Single(road.SentBy("A", TransmissionKind.Pis))), 1e-5);
    }

    [Theory]
    [InlineData("radio.isolation_db=40", LossCause.OwnLeakage)]
    [InlineData("radio.isolation_db=90", null)]
    public void Leakage_reaches_a_warning_in_an_802_11_frame(string setting, LossCause? cause)
    {
        TestRoad road = QuietRoad().Set("access.scheme=802.11p", setting).Place("A", 0).Place("B", 200).Warn("A", 1)
            .Inject("{kind: stuck-transmitter, vehicles: [B], band: service}");
        Assert.Equal(cause, road.RunToEnd().DeliveryOf("A", "B").Cause);
    }

    [Theory]
    [InlineData("radio.isolation_db=30", LossCause.OwnLeakage)]
    [InlineData("radio.isolation_db=90", null)]
    public void Leakage_reaches_a_warning_in_a_slot(string setting, LossCause? cause)
    {
        TestRoad road = QuietRoad().Set("access.scheme=nr-v2x", setting).Place("A", 0).Place("B", 200).Warn("A", 1)
            .Inject("{kind: stuck-transmitter, vehicles: [B], band: service}");
        Assert.Equal(cause, road.RunToEnd().DeliveryOf("A", "B").Cause);
    }

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void Decoding_takes_its_time_and_can_miss_the_deadline(string fidelity)
    {
        Delivery After(int decodeUs) => QuietRoad(fidelity)
            .Set("interrupt.enabled=false", "access={degree: 1, start_ms: 9}", $"radio.decode_us={decodeUs}")
            .Place("A", 0).Place("B", 50).Warn("A", 1).RunToEnd().DeliveryOf("A", "B");

        Assert.Equal(After(0).LatencyMs!.Value + 0.002, After(2).LatencyMs!.Value, 1e-6);
        Assert.Equal(LossCause.Deadline, After(1000).Cause);
    }

    // Each window is one packet long, so A's replica begins 6 µs after B's has ended.
    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void A_radio_is_deaf_until_it_has_turned_around(string fidelity)
    {
        TestRoad Road(int turnaroundUs) => QuietRoad(fidelity)
            .Set("access={degree: 1, start_ms: 1}", "warnings.deadline_ms=1.024", $"radio.turnaround_us={turnaroundUs}")
            .Set("interrupt.n=64").Place("A", 0).Place("B", 50).Warn("B", 1).Warn("A", 1.03).RunToEnd();

        Assert.Null(Road(5).DeliveryOf("A", "B").Cause);
        TestRoad slow = Road(25);
        Assert.Equal(LossCause.OwnTransmission, slow.DeliveryOf("A", "B").Cause);
        Assert.Equal(1.025, StartMs(slow.SentBy("B", TransmissionKind.Pis)[0]), 1e-9);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Heartbeats_can_be_held_during_the_silence(bool holds)
    {
        TestRoad road = QuietRoad("packet").Set("heartbeats.rate_hz=500", $"heartbeats.hold_in_silence={holds}")
            .Place("A", 0).Place("B", 50).Warn("A", 1).RunToEnd();
        IReadOnlyList<Transmission> sent = road.SentBy("B", TransmissionKind.Heartbeat);

        Assert.Equal(!holds, sent.Any(heartbeat => EndMs(heartbeat) > 1.51 && StartMs(heartbeat) < 11));
        Assert.Contains(sent, heartbeat => StartMs(heartbeat) > 12);
    }

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void A_listener_hears_what_scoring_finds_in_arrears(string fidelity)
    {
        ConcurrentQueue<Told<Reception>> heard = [];
        TestRoad listening = Crowd(fidelity).Use(ScriptedApplication.PartOf(heard)).RunToEnd();
        IReadOnlyList<Delivery> scored = Crowd(fidelity).RunToEnd().Deliveries;

        Assert.Equal(scored, listening.Deliveries);
        Assert.InRange(scored.Count(delivery => delivery.Cause is null), 10, scored.Count - 1);
        Assert.Equal(scored.Count(delivery => delivery.Cause is null or LossCause.Deadline), heard.Count);
    }

    [Theory]
    [InlineData("ism")]
    [InlineData("guard")]
    public void Pausing_changes_nothing(string band)
    {
        TestRoad paused = Crowd("sample").Set($"interrupt.band={band}");
        for (int step = 1; step < 60; step++)
        {
            paused.StepTo(step * 0.037);
        }

        TestRoad straight = Crowd("sample").Set($"interrupt.band={band}").RunToEnd();
        Assert.Equal(straight.Digest, paused.RunToEnd().Digest);
        Assert.Contains(straight.Transmissions, sent => sent.Kind == TransmissionKind.Sis);
    }

    [Fact]
    public void Collision_fidelity_refuses_what_needs_levels() => Assert.Contains(
        "radio.leakage has no meaning at collision fidelity",
        Assert.Throws<BadInputException>(
            () => Chain("collision").Set("radio.leakage=class-c").RunToEnd()).Message);

    private TestRoad Crowd(string fidelity) => CreateRoad().Set(
        $"fidelity={fidelity}", "vehicles={highway: {count: 10, length_m: 560}}", "propagation.fading=rayleigh",
        "radio={leakage: class-c, isolation_db: 65, antennas: 2, evm_db: -25, agc_us: 2, decode_us: 15}",
        "interrupt.n=128", "background={rate_hz: 300, bytes: 200}", "heartbeats.rate_hz=400", "access.degree=1",
        "warnings={deadline_ms: 1.2, range_m: 600}", "emergencies=[{at_ms: 1, count: 5}]", "duration_ms=3");
}
