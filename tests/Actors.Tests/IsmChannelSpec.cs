using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class IsmChannelSpec : RoadSpec
{
    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    [InlineData("collision")]
    public void The_silence_reaches_two_hops_and_no_further(string fidelity)
    {
        TestRoad road = Chain(fidelity).RunToEnd();

        Assert.Equal([InterruptKind.Pis, InterruptKind.Sis, null], "BCD".Select(id => road.HeardBy($"{id}")));
        Assert.Equal(1 + SignalMs + 0.07 + (280 / 299_792.458), road.SilencedAtMs("B")!.Value, 1e-4);
        Assert.Equal(EndMs(Assert.Single(road.SentBy("B"))) + 0.07 + (360 / 299_792.458), road.SilencedAtMs("C")!.Value, 1e-4);
    }

    [Fact]
    public void A_vehicle_is_deaf_to_interrupts_while_it_sends_one()
    {
        TestRoad road = QuietRoad().Place("A", 0).Place("B", 50);
        road.ProbeVehicle("A").SendInterrupt(InterruptKind.Pis, 1).SendInterrupt(InterruptKind.Sis, 5);
        VehicleProbe b = road.ProbeVehicle("B").SendInterrupt(InterruptKind.Pis, 1.01);
        road.RunToEnd();

        InterruptDetected first = b.Inbox.ExpectMsg<InterruptDetected>();
        Assert.Equal(InterruptKind.Sis, first.Kind);
        Assert.InRange(first.AtMs, 5.49, 5.51);
    }

    // The first scan runs far ahead and finds the weak PIS. The vehicle's own warning, sent later, must undo that.
    [Fact]
    public void A_detection_found_ahead_of_time_is_taken_back_when_the_air_changes()
    {
        TestRoad Road() => QuietRoad().Place("A", 0).Place("B", 500).Warn("A", 1);

        Assert.Equal(InterruptKind.Pis, Road().RunToEnd().HeardBy("B"));
        Assert.Null(Road().Warn("B", 1.1).RunToEnd().HeardBy("B"));
    }

    [Fact]
    public void The_paper_detector_floods_a_road_that_the_robust_one_leaves_alone()
    {
        TestRoad Road(string detector) => QuietRoad().Set(
            "vehicles.highway={count: 16, length_m: 2400}", $"interrupt.detector={detector}", "warnings.deadline_ms=1", "duration_ms=7").Warn("v0", 0).RunToEnd();
        TestRoad robust = Road("robust"), paper = Road("paper");

        Assert.InRange(Field(robust, "interrupt.sis_sent"), 3, 6);
        Assert.Null(robust.HeardBy("v15"));
        Assert.Equal(16, paper.Transmissions.Where(sent => sent.Band == Band.Ism).DistinctBy(sent => sent.Source).Count());
        Assert.True(Field(paper, "interrupt.false_alarms") > 0);
    }

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void Wifi_nearby_hides_a_weak_interrupt(string fidelity) =>
        Assert.Null(Chain(fidelity).Set("wifi=[{x_m: 280, y_m: 30}]").RunToEnd().HeardBy("B"));

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void Oscillator_errors_blind_the_paper_detector_only(string fidelity)
    {
        double Silenced(string detector) => Field(QuietRoad(fidelity).Set(
            "vehicles.highway={count: 21, length_m: 10}", "propagation={model: fixed, loss_db: 107}", "radio.oscillator_ppm=20", $"interrupt.detector={detector}")
            .Inject("{kind: no-relay}").Warn("v0", 1).RunToEnd(), "interrupt.silenced");

        Assert.Equal(20, Silenced("robust"));
        Assert.InRange(Silenced("paper"), 0, 4);
    }

    // 144.5 samples away at −27.2 dB, where whole lags alone miss 1.1%: 6.6 of these 600, and none once in 700 runs.
    [Fact]
    public void A_PIS_that_arrives_half_a_sample_late_is_not_missed() =>
        Assert.Equal(1, ShareDetected("sample", 600, 288.8, "interrupt.tx_power_dbm=-6"));

    // Four equal echoes, each too weak alone. Judged by their total power, 93% would be detected.
    [Fact]
    public void Echoes_hide_an_interrupt_alike_at_both_fidelities()
    {
        const string Taps = "propagation.taps=[{delay_ns: 0}, {delay_ns: 100}, {delay_ns: 200}, {delay_ns: 300}]";
        double fromSamples = ShareDetected("sample", 300, 600, Taps);
        Assert.InRange(fromSamples, 0.03, 0.3);
        Assert.Equal(fromSamples, ShareDetected("packet", 300, 600, Taps), 0.1);
    }

    // The difference of two shares of 400 has a standard error of at most 0.035.
    [Theory]
    [InlineData("robust", 100.5, "radio.phase_noise_hz=8000")]
    [InlineData("robust", 60, "radio.phase_noise_hz=40000")]
    [InlineData("robust", 101, "propagation={fading: rayleigh, taps: [{delay_ns: 0}, {delay_ns: 4}, {delay_ns: 90}]}")]
    [InlineData("robust", 105.3, "radio.oscillator_ppm=20", "radio.adc_bits=2")]
    [InlineData("robust", 95, "wifi=[{x_m: 50, tx_power_dbm: 27.5, centre_mhz: 5735}]")]
    [InlineData("robust", 102.5, "interrupt.q=31")]
    [InlineData("paper", 105)]
    [InlineData("paper", 93, "radio.oscillator_ppm=20")]
    public void Both_fidelities_detect_the_same_share(string detector, double lossDb, params string[] more)
    {
        string[] link =
        [
            .. more,
            "interrupt.n=128",
            $"interrupt.detector={detector}",
            "propagation.model=fixed",
            $"propagation.loss_db={lossDb}",
        ];
        double fromSamples = ShareDetected("sample", 400, 288.8, link);
        Assert.InRange(fromSamples, 0.1, 0.9);
        Assert.Equal(fromSamples, ShareDetected("packet", 400, 288.8, link), 0.1);
    }

    [Fact]
    public void False_alarms_in_quiet_time_come_at_the_set_rate_and_cost_airtime()
    {
        TestRoad road = QuietRoad().Set("vehicles.highway.count=100", "duration_ms=1000", "interrupt.false_alarm_rate=1e-3").Inject("{kind: no-relay}").RunToEnd();

        // Two codes in each of 100 vehicles' 2,325 windows, within four standard errors. Each holds for 10 ms.
        Assert.Equal(465, Field(road, "interrupt.false_alarms"), 4 * Math.Sqrt(465));
        Assert.Equal(0.045, Field(road, "background.airtime_lost_to_false_interrupts"), 0.01);
        Assert.Equal(0, Field(road, "background.airtime_lost_to_true_interrupts"));
    }

    // The listeners stand in one place, and each has its own noise, fading and oscillator.
    private double ShareDetected(string fidelity, int listeners, double distanceM, params string[] settings)
    {
        TestRoad road = QuietRoad(fidelity).Set("duration_ms=2", "warnings={deadline_ms: 1, range_m: 1}");
        road.Set(settings).Inject("{kind: no-relay}").Place("A", 0).Warn("A", 1);
        for (int i = 0; i < listeners; i++)
        {
            road.Place($"v{i}", distanceM);
        }

        return Field(road.RunToEnd(), "interrupt.silenced") / listeners;
    }
}
