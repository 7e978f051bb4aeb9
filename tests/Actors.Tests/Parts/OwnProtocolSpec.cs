using Emulation.Core;
using Emulation.Schemes;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class OwnProtocolSpec : RoadSpec
{
    private static readonly SchemeTraits Frames = new(new FrameWaveform()) { Listens = Receptions.Packets };

    public static TheoryData<string, Action<VehicleRadio, WarningMessage>> Breaches => new()
    {
        { "in the past", (radio, warning) => radio.Send(new() { Warning = warning }, 999_999) },
        { "neither generated nor received", (radio, warning) => radio.Send(new() { Warning = warning with { SenderId = 1 } }, 2_000_000) },
        { "neither generated nor received", (radio, warning) => radio.Send(new() { Warning = warning with { Details = 1 } }, 2_000_000) },
        { "do not say UsesInterrupt", (radio, _) => radio.SendInterrupt() },
        { "needs a ModemWaveform", (radio, warning) => radio.SendReplicas(warning) },
        { "the limit is 4095", (radio, _) => radio.Send(new() { Header = new byte[5000] }, 2_000_000) },
        { "FormatException: mine", (_, _) => throw new FormatException("mine") },
    };

    [Theory]
    [MemberData(nameof(Breaches))]
    public void A_protocol_that_throws_or_breaks_a_rule_fails_the_run_by_name(
        string cause, Action<VehicleRadio, WarningMessage> breach)
    {
        var script = new Script(Frames) { Warning = (vehicle, warning) => breach(vehicle.Transceiver, warning) };

        Assert.Matches($@"The scheme 'scripted' failed on vehicle 'A' at 1 ms of trial 0 \(OwnProtocolSpec.cs:\d+\)\. .*{cause}", FailureOf(Pair().Use(script.Part).Warn("A", 1)));
    }

    [Fact]
    public void Timers_cannot_go_back_or_stop_time()
    {
        static void Again(ScriptedProtocol vehicle) => vehicle.At(1, () => Again(vehicle));
        var backwards = new Script(Frames) { Warning = (vehicle, _) => vehicle.At(0.5, () => { }) };

        Assert.Contains(
            "a timer in the past", FailureOf(Pair().Use(backwards.Part).Warn("A", 1)), StringComparison.Ordinal);
        Assert.Contains(
            "time stands still",
            FailureOf(Pair().Use(new Script(Frames) { Start = Again }.Part)),
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_crashed_vehicle_is_told_so_and_cannot_send()
    {
        var script = new Script(Frames) { Crash = vehicle => vehicle.Transceiver.Send(new(), vehicle.Now) };

        Assert.Matches(
            "'B' at 3 ms.*after a crash",
            FailureOf(Pair().Use(script.Part).Inject("{kind: crash, vehicles: [B], at_ms: 3}")));
    }

    [Fact]
    public void A_header_lengthens_its_frame_and_arrives_as_it_was_when_sent()
    {
        byte[] header = [.. Enumerable.Range(0, 276).Select(i => (byte)i)];
        var script = new Script(Frames)
        {
            Warning = (vehicle, warning) =>
            {
                byte[] buffer = [.. header];
                vehicle.Transceiver.Send(new() { Warning = warning, Header = buffer }, 2_000_000);
                Array.Clear(buffer);
            },
        };
        TestRoad road = Pair().Use(script.Part).Warn("A", 1).RunToEnd();

        // 300 bytes take 496 µs, and the path loss at 100 m is 47.86 + 46 dB.
        Reception heard = Assert.Single(script.Heard).What;
        Assert.Equal(1.496, road.DeliveryOf("A", "B").LatencyMs);
        Assert.Equal(header, heard.Header.ToArray());
        Assert.Equal(23 - 93.86, heard.PowerDbm, 0.01);
    }

    [Fact]
    public void A_protocol_that_senses_may_answer_the_moment_that_the_medium_changes()
    {
        var script = new Script(Frames with { Listens = Receptions.Medium })
        {
            Start = vehicle =>
                _ = vehicle.Index == 0 && vehicle.Transceiver.Send(new() { Header = new byte[1000] }, 1_000_000),
            Medium = (vehicle, busy) =>
            {
                if (vehicle.Index == 1 && busy)
                {
                    vehicle.Transceiver.Send(new(), vehicle.Now);
                }
                else if (busy)
                {
                    vehicle.Transceiver.Abort();
                }
            },
        };
        TestRoad road = Pair().Use(script.Part).RunToEnd();

        // Each step takes 333 ns of flight and 8 µs of sensing.
        Assert.Equal(1_008_333, Assert.Single(road.SentBy("B")).StartNs);
        Assert.Equal(1_016_666, Assert.Single(road.SentBy("A")).EndNs);
    }

    [Fact]
    public void A_packet_that_is_queued_without_notice_still_defers_to_the_medium()
    {
        var script = new Script(Frames)
        {
            Start = vehicle => vehicle.At(vehicle.Index * 0.3, () =>
                vehicle.Transceiver.Contend(
                    new() { Header = new byte[300] }, AccessCategory.Voice, expiresAtNs: 9_000_000)),
        };
        TestRoad road = Pair().Use(script.Part).RunToEnd();

        // 8 µs of sensing and an AIFS of 58 µs. B also draws up to three slots of 13 µs.
        Transmission first = Assert.Single(road.SentBy("A"));
        Assert.Equal((66_000, 66_000), (first.StartNs, script.Sent.First().AtNs));
        Assert.InRange(Assert.Single(road.SentBy("B")).StartNs - first.EndNs, 58_333, 97_333);
    }

    // The first warning expires under the jammer. Its back-off must go with it, whether or not anything wakes the
    // vehicle.
    [Fact]
    public void What_else_wakes_a_vehicle_makes_no_difference_to_its_back_off()
    {
        IEnumerable<double?> Latencies(int backgroundHz) => Enumerable.Range(1, 8).Select(seed => Pair()
            .Set("access.scheme=802.11p", $"background.rate_hz={backgroundHz}", $"seed={seed}").Warn("A", 2)
            .Warn("A", 12.9)
            .Inject("{kind: jammer, band: control, x_m: 5, y_m: 0, at_ms: 1, until_ms: 14}")
            .RunToEnd().Deliveries[1].LatencyMs);

        Assert.Equal(Latencies(0), Latencies(1000));
    }

    [Fact]
    public void A_parked_vehicle_knows_its_direction()
    {
        var headings = new double?[4];
        var script = new Script(Frames) { Start = vehicle => headings[vehicle.Index] = vehicle.Heading };
        QuietRoad().Set("vehicles.highway={count: 4, lanes: 4, speed_kmh: 0}").Use(script.Part).RunToEnd();

        Assert.Equal([90, 90, 270, 270], headings);
    }

    [Fact]
    public void Where_receivers_cancel_a_warning_goes_only_where_they_look_for_it()
    {
        var script = new Script(new(new ModemWaveform(new CodedAloha())))
        {
            Warning = (vehicle, warning) => vehicle.Transceiver.Send(new() { Warning = warning }, 2_000_000),
        };

        Assert.Contains(
            "outside its placement", FailureOf(Pair().Use(script.Part).Warn("A", 1)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void An_effect_adds_its_loss_on_every_band(string fidelity)
    {
        TestRoad Road(double lossDb) => QuietRoad(fidelity).Place("A", 0).Place("B", 100).Place("C", -100).Warn("A", 1)
            .Use(Part.Effect<PartSettings>("wall", _ => new Wall(lossDb)));
        TestRoad walled = Road(double.PositiveInfinity).RunToEnd();

        Assert.Equal((LossCause.WeakSignal, null), (walled.DeliveryOf("A", "B").Cause, walled.HeardBy("B")));
        Assert.Equal((null, InterruptKind.Pis), (walled.DeliveryOf("A", "C").Cause, walled.HeardBy("C")));
        Assert.Matches("The propagation effect 'wall' failed.*allows none below 0 dB", FailureOf(Road(-1)));
    }

    private static string FailureOf(TestRoad road) => Assert.Throws<InvalidOperationException>(road.RunToEnd).Message;

    private TestRoad Pair() => QuietRoad().Place("A", 0).Place("B", 100);

    private sealed class Wall(double lossDb) : PropagationEffect
    {
        public override double LossDb(RadioLink link) => link.A.XM < 50 != link.B.XM < 50 ? lossDb : 0;
    }
}
