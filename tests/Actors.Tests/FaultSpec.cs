using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class FaultSpec : RoadSpec
{
    private const string Busy = """
        vehicles: {highway: {count: 12, length_m: 900}}
        background: {rate_hz: 100}
        heartbeats: {rate_hz: 50}
        warnings: {deadline_ms: 2}
        duration_ms: 5
        emergencies: [{at_ms: 1, count: 8}]
        """;

    public static TheoryData<string> Fidelities => ["sample", "packet", "collision"];

    [Theory]
    [InlineData("crash", "share: 0", "share: 0.5")]
    [InlineData("crash", "at_ms: 2, until_ms: 2", "at_ms: 2, until_ms: 3")]
    [InlineData("deaf", "share: 0", "share: 0.5")]
    [InlineData("ignore-interrupt", "share: 0", "share: 1")]
    [InlineData("no-relay", "share: 0", "share: 1")]
    [InlineData("slow-processing", "delay_us: 0", "delay_us: 10")]
    [InlineData("clock-offset", "share: 0.5, ppm: 0", "share: 0.5, ppm: 30")]
    [InlineData("power-loss", "loss_db: 0", "loss_db: 20")]
    [InlineData("stuck-transmitter", "share: 0", "share: 0.2")]
    [InlineData("jammer", "x_m: 450, y_m: 9, waveform: pulses, duty: 0", "x_m: 450, y_m: 9, waveform: pulses, duty: 0.5")]
    [InlineData("false-interrupt", "x_m: 450, y_m: 9, rate_hz: 0", "x_m: 450, y_m: 9, rate_hz: 100")]
    [InlineData("block-link", "loss_db: 0", "loss_db: 20")]
    [InlineData("poor-cancellation", "residual: 0", "residual: 1")]
    public void At_zero_strength_a_fault_leaves_the_digest_alone(string kind, string zero, string some) => Assert.All(["sample", "packet"], fidelity =>
    {
        TestRoad Road() => CreateRoad(Busy).Set($"fidelity={fidelity}");
        TestRoad idle = Road().Inject($"{{kind: {kind}, {zero}}}").RunToEnd(), active = Road().Inject($"{{kind: {kind}, {some}}}").RunToEnd();
        string sound = Road().RunToEnd().Digest;

        Assert.Equal((sound, 0), (idle.Digest, Field(idle, "faults.0.trials_fired")));
        Assert.Equal((false, 1), (active.Digest == sound, Field(active, "faults.0.trials_fired")));
    });

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void A_crash_cuts_a_packet_in_mid_air_and_a_restart_forgets_it(string fidelity)
    {
        Transmission first = Chain(fidelity).RunToEnd().SentBy("A", TransmissionKind.Warning)[0];
        double crashMs = StartMs(first) + 0.01;
        TestRoad road = Chain(fidelity).Inject($"{{kind: crash, vehicles: [A], at_ms: {crashMs}, restart_ms: {crashMs + 0.1}}}");

        Assert.Equal(MacState.Down, road.StepTo(crashMs + 0.05).StateOf("A"));
        Assert.NotEqual(MacState.Down, road.StepTo(crashMs + 0.11).StateOf("A"));
        Assert.Equal(first with { EndNs = first.StartNs + 10_000 }, Assert.Single(road.RunToEnd().SentBy("A", TransmissionKind.Warning)));
        Assert.Equal(LossCause.Fault, road.DeliveryOf("A", "B").Cause);
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void Deafness_takes_one_band(string fidelity)
    {
        TestRoad ism = Chain(fidelity).Inject("{kind: deaf, vehicles: [B], band: ism}").RunToEnd(), service = Chain(fidelity).Inject("{kind: deaf, vehicles: [B]}").RunToEnd();

        Assert.Equal((null, null), (ism.HeardBy("B"), ism.DeliveryOf("A", "B").Cause));
        Assert.Equal((InterruptKind.Pis, LossCause.Fault), (service.HeardBy("B"), service.DeliveryOf("A", "B").Cause));
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void A_vehicle_that_ignores_interrupts_hears_them_and_carries_on(string fidelity)
    {
        TestRoad road = Chain(fidelity).Set("background.rate_hz=1000").Inject("{kind: ignore-interrupt, vehicles: [B]}").RunToEnd();

        Assert.Equal((InterruptKind.Pis, null), (road.HeardBy("B"), road.SilencedAtMs("B")));
        Assert.Contains(road.SentBy("B", TransmissionKind.Ordinary), frame => StartMs(frame) is > 2 and < 11);
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void Without_a_relay_the_second_hop_hears_nothing(string fidelity)
    {
        TestRoad road = Chain(fidelity).Inject("{kind: no-relay, area: {x_m: 300, radius_m: 50}}").StepTo(5);

        Assert.Equal((MacState.Silenced, MacState.Idle), (road.StateOf("B"), road.StateOf("C")));
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void Slow_processing_delays_the_silence_and_can_miss_the_deadline(string fidelity)
    {
        TestRoad sound = Chain(fidelity).RunToEnd(), slow = Chain(fidelity).Inject("{kind: slow-processing, vehicles: [B], delay_us: 9600}").RunToEnd();

        Assert.Equal(sound.SilencedAtMs("B")!.Value + 9.6, slow.SilencedAtMs("B")!.Value, 1e-9);
        Assert.Equal(LossCause.Deadline, slow.DeliveryOf("A", "B").Cause);
    }

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void A_clock_offset_beyond_the_search_hides_a_sender(string fidelity)
    {
        TestRoad Road() => Chain(fidelity).Set("interrupt.tx_power_dbm=0").Inject("{kind: clock-offset, vehicles: [A], ppm: 18}");
        TestRoad narrow = Road().RunToEnd(), wide = Road().Set("interrupt.search_hz=120000").RunToEnd();

        Assert.Equal((null, LossCause.Fault), (narrow.HeardBy("B"), narrow.DeliveryOf("A", "B").Cause));
        Assert.Equal((InterruptKind.Pis, null), (wide.HeardBy("B"), wide.DeliveryOf("A", "B").Cause));
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void Lost_power_shortens_the_range(string fidelity)
    {
        TestRoad road = Chain(fidelity).Place("near", 20).Inject("{kind: power-loss, vehicles: [A], loss_db: 15}").RunToEnd();

        Assert.Equal([-21, 8], road.SentBy("A").Select(sent => sent.PowerDbm).Distinct());
        Assert.Equal((LossCause.Fault, null), (road.DeliveryOf("A", "B").Cause, road.DeliveryOf("A", "near").Cause));
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void A_stuck_transmitter_sends_without_a_gap_through_the_silence(string fidelity)
    {
        TestRoad road = Chain(fidelity).Place("E", 320).Inject("{kind: stuck-transmitter, vehicles: [E], at_ms: 0.5, until_ms: 12}").RunToEnd();

        Assert.Equal(11.5, road.SentBy("E", TransmissionKind.Stuck).Sum(frame => Ms(frame.EndNs - frame.StartNs)), 1e-9);
        Assert.Equal(LossCause.Fault, road.DeliveryOf("A", "B").Cause);
    }

    [Theory]
    [InlineData("sample", "noise")]
    [InlineData("sample", "tone")]
    [InlineData("sample", "pulses, period_us: 10")]
    [InlineData("packet", "noise")]
    [InlineData("packet", "pulses, period_us: 10")]
    [InlineData("collision", "tone")]
    public void A_jammer_takes_the_band_it_is_on(string fidelity, string waveform)
    {
        TestRoad Jammed(string band) => Chain(fidelity).Inject($"{{kind: jammer, x_m: 280, y_m: 30, until_ms: {(band == "ism" ? 2 : 12)}, band: {band}, waveform: {waveform}}}").RunToEnd();
        TestRoad service = Jammed("service"), ism = Jammed("ism");

        Assert.Equal((InterruptKind.Pis, LossCause.Fault), (service.HeardBy("B"), service.DeliveryOf("A", "B").Cause));
        Assert.Equal((null, null), (ism.HeardBy("B"), ism.DeliveryOf("A", "B").Cause));
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void False_interrupts_keep_ordinary_traffic_off_the_air(string fidelity)
    {
        TestRoad road = CreateRoad().Set($"fidelity={fidelity}", "background.rate_hz=500").Place("A", 0).Place("B", 100)
            .Inject("{kind: false-interrupt, x_m: 50, y_m: 20, rate_hz: 200}").RunToEnd();

        Assert.DoesNotContain(road.Transmissions, sent => sent.Kind == TransmissionKind.Ordinary && EndMs(sent) > 0.51);
        Assert.Equal((0.975, 0), (Math.Round(Field(road, "background.airtime_lost_to_false_interrupts"), 3), Field(road, "background.airtime_lost_to_true_interrupts")));
    }

    [Theory]
    [MemberData(nameof(Fidelities))]
    public void A_blocked_link_is_blocked_both_ways_and_for_nobody_else(string fidelity)
    {
        TestRoad road = QuietRoad(fidelity).Place("A", 0).Place("B", 100).Place("C", 200).Warn("A", 1).Warn("B", 3).Inject("{kind: block-link, vehicles: [A], peers: [B]}").RunToEnd();

        Assert.Equal([LossCause.Fault, null, LossCause.Fault, null], road.Deliveries.Select(delivery => delivery.Cause));
    }

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void Poor_cancellation_leaves_a_weak_packet_buried(string fidelity)
    {
        LossCause? Weaker(double residual) => QuietRoad(fidelity).Set("access={degree: 1, start_ms: 9.976}").Place("A", 0).Place("B", 10).Place("C", 110)
            .Warn("A", 1).Warn("C", 1.003).Inject($"{{kind: poor-cancellation, residual: {residual}}}").RunToEnd().DeliveryOf("C", "B").Cause;

        Assert.Null(Weaker(1e-4));
        Assert.Equal(LossCause.Fault, Weaker(0.05));
    }

    [Fact]
    public void A_fault_elsewhere_leaves_every_other_draw_as_it_was()
    {
        TestRoad Road() => Chain("packet").Set("background.rate_hz=200").Place("far", 9000);
        IEnumerable<Transmission> Others(TestRoad road) => road.RunToEnd().Transmissions.Where(sent => road.IdOf(sent.Source) != "far");

        Assert.Equal(Others(Road()), Others(Road().Inject("{kind: crash, vehicles: [far], at_ms: 2}")));
    }
}
