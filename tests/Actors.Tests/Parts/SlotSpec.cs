using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

/// <summary>What a sidelink needs: slots, sub-channels, headers, combining and measured power.</summary>
public class SlotSpec : RoadSpec
{
    // kT, a noise figure of 9 dB and a sub-channel of 2 MHz.
    private const double NoiseDbm = -173.975 + 9 + 63.0103;

    private static readonly SlotWaveform Slots =
        new() { PacketNs = 500_000, SubChannels = 4, SubChannelHz = 2e6, HeaderSinrDb = 0, DataSinrDb = 4 };

    private static readonly SchemeTraits Listening =
        new(Slots) { Listens = Receptions.Warnings | Receptions.Packets | Receptions.Power };

    [Theory]
    [InlineData(1, null)]
    [InlineData(0, LossCause.Collision)]
    public void Packets_of_one_slot_collide_only_on_a_shared_sub_channel(int secondSubChannel, LossCause? cause)
    {
        var script = new Script(new(Slots))
        {
            Warning = (vehicle, warning) =>
                vehicle.Transceiver.Send(
                    new() { Warning = warning, SubChannels = new(vehicle.Index * secondSubChannel, 1) }, 2_000_000),
        };
        TestRoad road = Three(lossDb: 90).Use(script.Part).Warn("A", 1).Warn("B", 1).RunToEnd();

        Assert.Equal((cause, cause), (road.DeliveryOf("A", "C").Cause, road.DeliveryOf("B", "C").Cause));
        Assert.Equal(LossCause.OwnTransmission, road.DeliveryOf("A", "B").Cause);
    }

    // 2 dB in one sub-channel is enough for the header, and two such copies make 5 dB. Spread over two it is −1 dB.
    [Theory]
    [InlineData(1, 1, 1, null)]
    [InlineData(2, 1, 2, 2.0)]
    [InlineData(2, 2, 0, null)]
    public void A_header_needs_less_than_its_data_and_copies_add_up(
        int copies, int width, int headers, double? latencyMs)
    {
        var script = new Script(Listening)
        {
            Warning = (vehicle, warning) =>
            {
                for (byte copy = 0; copy < copies; copy++)
                {
                    var packet = new Packet { Warning = warning, Header = new[] { copy }, SubChannels = new(2, width) };
                    vehicle.Transceiver.Send(packet, 2_000_000 + (copy * 500_000));
                }
            },
        };
        TestRoad road = Three(lossDb: 23 - NoiseDbm - 2).Use(script.Part).Warn("A", 1).RunToEnd();

        Reception[] heard = [.. script.Heard.Where(told => told.Vehicle == 2).Select(told => told.What)];
        Assert.Equal(latencyMs, road.DeliveryOf("A", "C").LatencyMs);
        Assert.Equal(Enumerable.Range(0, headers), heard.Select(reception => (int)reception.Header.Span[0]));
        Assert.Equal(latencyMs is null ? 0 : 1, heard.Count(reception => reception.Warning is not null));
        Assert.All(
            heard, reception => Assert.Equal((0, new SubChannels(2, 1)), (reception.Sender, reception.SubChannels)));
        Assert.All(heard, reception => Assert.Equal(NoiseDbm + 2, reception.PowerDbm, 0.01));
    }

    [Fact]
    public void A_vehicle_measures_each_sub_channel_unless_it_is_sending()
    {
        SubChannels[] places = [new(0, 2), new(1, 1)];
        var script = new Script(Listening)
        {
            Start = vehicle =>
                _ = vehicle.Index < 2
                    && vehicle.Transceiver.Send(new() { SubChannels = places[vehicle.Index] }, 1_000_000),
        };
        Three(lossDb: 83).Use(script.Part).RunToEnd();

        // Each arrives at −60 dBm. A's spreads over two sub-channels, and shares one with B's.
        Told<PowerReading> told = Assert.Single(script.Readings);
        Assert.Equal((2, 1_600_000, 1_000_000), (told.Vehicle, told.AtNs, told.What.StartNs));
        Assert.All(
            new[] { -63.01, -58.24, NoiseDbm, NoiseDbm }.Zip(told.What.PowerDbm),
            pair => Assert.Equal(pair.First, pair.Second, 0.01));
    }

    // Both arrive far above the noise and equally strong, so the SINR is the inverse of the share that leaks.
    [Theory]
    [InlineData(0.3, null, null)]
    [InlineData(0.5, null, LossCause.Collision)]
    [InlineData(0.3, 6.0, LossCause.Collision)]
    public void A_neighbouring_sub_channel_leaks_and_a_packet_may_have_its_own_threshold(
        double share, double? dataSinrDb, LossCause? cause)
    {
        var script = new Script(
            new(Slots with { Leakage = (place, subChannel) => Math.Abs(place.First - subChannel) == 1 ? share : 0 }))
        {
            Warning = (vehicle, warning) => vehicle.Transceiver.Send(
                new() { Warning = warning, SubChannels = new(vehicle.Index, 1), DataSinrDb = dataSinrDb }, 2_000_000),
        };

        Assert.Equal(
            cause, Three(lossDb: 70).Use(script.Part).Warn("A", 1).Warn("B", 1).RunToEnd().DeliveryOf("A", "C").Cause);
    }

    [Fact]
    public void A_warning_may_ride_in_a_heartbeat()
    {
        WarningMessage? waiting = null;
        var script = new Script(Listening with { CarriesHeartbeats = true })
        {
            Warning = (_, warning) => waiting = warning,
            Heartbeat = (vehicle, heartbeat) =>
                _ = vehicle is { Index: 0, Now: < 19_000_000 }
                    && vehicle.Transceiver.Send(heartbeat with { Warning = waiting }, vehicle.Now),
        };
        TestRoad road = Three(lossDb: 70).Set("heartbeats.rate_hz=200").Use(script.Part).Warn("A", 6).RunToEnd();

        Assert.True(road.DeliveryOf("A", "C").Delivered);
        Assert.Single(script.Heard, told => told is { Vehicle: 2, What: { IsHeartbeat: true, Warning: not null } });
        Assert.Equal(1, Field(road, "heartbeats.reception_by_distance.0.ratio"));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 1)]
    public void A_heartbeat_is_due_once_however_many_copies_carry_it(int copies, double ratio)
    {
        var script = new Script(new(Slots) { CarriesHeartbeats = true })
        {
            Heartbeat = (vehicle, heartbeat) =>
            {
                for (int copy = 0; vehicle.Index == 0 && vehicle.Now < 90_000_000 && copy < copies; copy++)
                {
                    vehicle.Transceiver.Send(heartbeat, vehicle.Transceiver.FreeFromNs);
                }
            },
        };
        TestRoad road = Three(lossDb: 23 - NoiseDbm - 2).Set("heartbeats.rate_hz=100", "duration_ms=100")
            .Use(script.Part).RunToEnd();

        Assert.Equal((9, 21), (Field(road, "heartbeats.sent"), Field(road, "heartbeats.unsent")));
        Assert.Equal(2 * 9, Field(road, "heartbeats.reception_by_distance.0.due"));
        Assert.Equal(ratio, Field(road, "heartbeats.reception_by_distance.0.ratio"));
    }

    [Fact]
    public void A_protocol_that_avoids_the_slots_it_has_heard_has_one_digest_on_any_partitions()
    {
        TestRoad Road(int partitions)
        {
            TestRoad road = QuietRoad("packet")
                .Set("vehicles.highway={count: 30, length_m: 300}", "heartbeats.rate_hz=100", "duration_ms=200")
                .Use(
                    Part.Scheme<PartSettings>(
                        "reserving", _ => Listening with { CarriesHeartbeats = true }, _ => new Reserving()));
            road.Partitions = partitions;
            return road.RunToEnd();
        }

        TestRoad whole = Road(1);

        // 30 vehicles that drew blindly among 80 places would collide in 1 − (79/80)^29 = 31% of their packets.
        Transmission[] late = [.. whole.Transmissions.Where(sent => sent.StartNs > 100_000_000)];
        int colliding = late.GroupBy(sent => (sent.StartNs, sent.SubChannels)).Where(place => place.Count() > 1)
            .Sum(place => place.Count());
        Assert.InRange(late.Length, 250, 300);
        Assert.InRange(colliding, 0, late.Length / 10);
        Assert.Equal(whole.Digest, Road(4).Digest);
    }

    // B's packet ends at 2.5 ms, and is known 0.1 ms later. A's began at 1 ms, and is forgotten 3 ms later.
    [Theory]
    [InlineData(2.599, 0, new[] { 0 })]
    [InlineData(2.6, 0, new[] { 0, 1 })]
    [InlineData(2.6, 50, new[] { 0 })]
    [InlineData(4.001, 0, new[] { 1 })]
    public void A_radio_recalls_what_it_knows_by_now_and_has_not_forgotten(double atMs, int slowUs, int[] senders)
    {
        IReadOnlyList<Reception> headers = [];
        IReadOnlyList<PowerReading> readings = [];
        var script = new Script(new(Slots) { RecallNs = 3_000_000 })
        {
            Start = vehicle =>
            {
                if (vehicle.Index < 2)
                {
                    var packet = new Packet { Header = new[] { (byte)vehicle.Index }, SubChannels = new(1, 1) };
                    vehicle.Transceiver.Send(packet, (vehicle.Index + 1) * 1_000_000);
                    return;
                }

                vehicle.At(atMs, () => headers = vehicle.Transceiver.RecallHeaders(0, long.MaxValue));
                vehicle.At(atMs, () => readings = vehicle.Transceiver.RecallPower(0, long.MaxValue));
            },
        };
        Three(lossDb: 83).Use(script.Part).Inject($"{{kind: slow-processing, delay_us: {slowUs}}}").RunToEnd();

        Assert.Empty(script.Heard);
        Assert.Equal(senders, headers.Select(header => (int)header.Header.Span[0]));
        Assert.Equal(senders.Select(sender => (sender + 1) * 1_000_000L), readings.Select(reading => reading.StartNs));
        Assert.All(headers, header => Assert.Equal(-60, header.PowerDbm, 0.01));
        Assert.All(readings, reading => Assert.Equal(-60, reading.PowerDbm[1], 0.01));
        Assert.All(readings, reading => Assert.Equal(NoiseDbm, reading.PowerDbm[0], 0.01));
    }

    // A and B send on different sub-channels of one slot. At a loss of 130 dB a header is 5 dB under the noise.
    [Theory]
    [InlineData(83, false, 2, 1)]
    [InlineData(130, false, 0, 1)]
    [InlineData(83, true, 0, 0)]
    public void A_radio_recalls_nothing_that_it_could_not_hear(double lossDb, bool isDeaf, int headers, int readings)
    {
        (int Headers, int Readings)[] recalled = [(-1, -1), (-1, -1), (-1, -1)];
        var script = new Script(new(Slots) { RecallNs = 20_000_000 })
        {
            Start = vehicle =>
            {
                VehicleRadio radio = vehicle.Transceiver;
                var packet = new Packet { Header = new byte[1], SubChannels = new(vehicle.Index, 1) };
                _ = vehicle.Index < 2 && radio.Send(packet, 1_000_000);
                vehicle.At(5, () => recalled[vehicle.Index] =
                    (radio.RecallHeaders(0, vehicle.Now).Count, radio.RecallPower(0, vehicle.Now).Count));
            },
        };
        string band = isDeaf ? "control" : "service";
        Three(lossDb).Use(script.Part).Inject($"{{kind: deaf, vehicles: [C], band: {band}}}").RunToEnd();

        Assert.Equal([(0, 0), (0, 0), (headers, readings)], recalled);
    }

    [Fact]
    public void A_header_is_recalled_only_once_it_has_been_decoded()
    {
        List<int> recalled = [];
        var script = new Script(new(Slots) { RecallNs = 20_000_000 })
        {
            Start = vehicle =>
            {
                VehicleRadio radio = vehicle.Transceiver;
                if (vehicle.Index == 0)
                {
                    radio.Send(new() { Header = new byte[1] }, 1_000_000);
                    return;
                }

                vehicle.At(2 + (2 * vehicle.Index), () => recalled.Add(radio.RecallHeaders(0, vehicle.Now).Count));
            },
        };
        Three(lossDb: 83).Set("radio.decode_us=3000").Use(script.Part).RunToEnd();

        Assert.Equal([0, 1], recalled);
    }

    [Fact]
    public void A_restarted_vehicle_recalls_nothing_from_before()
    {
        List<int> recalled = [];
        var script = new Script(new(Slots) { RecallNs = 20_000_000 })
        {
            Start = vehicle =>
            {
                if (vehicle.Index == 0)
                {
                    vehicle.Transceiver.Send(new() { Header = new byte[1] }, 1_000_000);
                    return;
                }

                VehicleRadio radio = vehicle.Transceiver;
                vehicle.At(9 + vehicle.Index, () => recalled.Add(radio.RecallHeaders(0, vehicle.Now).Count));
            },
        };
        Three(lossDb: 83).Use(script.Part).Inject("{kind: crash, vehicles: [C], at_ms: 3, restart_ms: 4}").RunToEnd();

        Assert.Equal([1, 0], recalled);
    }

    private TestRoad Three(double lossDb) =>
        QuietRoad().Set($"propagation={{model: fixed, loss_db: {lossDb}}}").Place("A", 0).Place("B", 10).Place("C", 20);

    /// <summary>
    /// Keeps one of 80 places in each 10 ms, and now and then moves to one on which it has measured nothing.
    /// </summary>
    private sealed class Reserving : VehicleProtocol
    {
        private const long PeriodNs = 10_000_000;

        private readonly Dictionary<int, long> _busyAtNs = [];
        private int? _place;

        public override void OnWarning(WarningMessage warning)
        {
        }

        public override void OnPower(PowerReading reading)
        {
            foreach ((int subChannel, _) in reading.PowerDbm.Index().Where(entry => entry.Item > NoiseDbm + 3))
            {
                _busyAtNs[(int)(reading.StartNs % PeriodNs / Slots.PacketNs * 4) + subChannel] = reading.StartNs;
            }
        }

        public override void OnHeartbeat(Packet heartbeat)
        {
            if (_place is null || (NowNs < 80_000_000 && Random.Next(3) == 0))
            {
                int[] free = [.. Enumerable.Range(0, 80).Where(place => _busyAtNs.GetValueOrDefault(place, -PeriodNs * 2) < NowNs - (PeriodNs * 3 / 2))];
                _place = free[Random.Next(free.Length)];
            }

            long startNs = (NowNs / PeriodNs * PeriodNs) + (_place.Value / 4 * Slots.PacketNs);
            Radio.Send(
                heartbeat with { SubChannels = new(_place.Value % 4, 1) },
                startNs < NowNs ? startNs + PeriodNs : startNs);
        }
    }
}
