using Emulation.Core;
using Emulation.Schemes;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

/// <summary>LTE-V2X and NR-V2X among vehicles that hear each other equally well, so any overlap destroys.</summary>
public class SidelinkSpec : RoadSpec
{
    private const long NrSlotNs = 500_000;

    [Theory]
    [InlineData("lte-v2x", -110, false)]
    [InlineData("nr-v2x", -110, false)]
    [InlineData("nr-v2x", 0, true)]
    public void A_vehicle_avoids_the_reservations_that_it_heard_above_the_threshold(
        string scheme, int thresholdDbm, bool intrudes)
    {
        const long PeriodNs = 20_000_000;
        TestRoad road = Crowd(scheme, vehicles: 12)
            .Set("heartbeats.rate_hz=50", "sidelink.heartbeats={period_ms: 20, window_ms: 10}", "duration_ms=3000")
            .Set($"sidelink.rsrp_threshold_dbm={thresholdDbm}", "sidelink.re_evaluation=false")
            .RunToEnd();

        ILookup<long, Transmission> byStart = road.Transmissions.ToLookup(sent => sent.StartNs);
        Transmission[] fresh =
        [
            .. road.Transmissions.Where(sent =>
                sent.StartNs > 2 * PeriodNs && byStart[sent.StartNs - PeriodNs].All(old => old.Source != sent.Source)),
        ];
        bool Intrudes(Transmission sent) =>
            byStart[sent.StartNs - PeriodNs].Where(old => old.SubChannels == sent.SubChannels).ToList() is [var alone]
            && new ControlInformation(alone.Header.Span).Repeats;

        // A counter of 25 to 75 periods ends about once a second.
        Assert.InRange(fresh.Length, 20, 45);
        Assert.Equal(intrudes, fresh.Any(Intrudes));
    }

    // Dynamic heartbeats are never announced, and semi-persistent ones nearly always.
    [Theory]
    [InlineData("re_evaluation", "dynamic", "re_evaluations")]
    [InlineData("pre_emption", "semi-persistent", "pre_emptions")]
    public void A_heartbeat_leaves_a_resource_that_a_warning_reserves_after_it_was_chosen(
        string key, string scheduling, string figure)
    {
        TestRoad Road(bool isOn) => Crowd("nr-v2x", vehicles: 10)
            .Set("heartbeats.rate_hz=50", $"sidelink.heartbeats={{period_ms: 20, scheduling: {scheduling}}}")
            .Set("sidelink.warnings={transmissions: 3, over_heartbeats_db: 200}", $"sidelink.{key}={isOn}")
            .Set("emergencies=[{at_ms: 50, vehicles: [v0], times: 80, every_ms: 13}]")
            .RunToEnd();

        TestRoad without = Road(isOn: false);
        TestRoad with = Road(isOn: true);

        // A heartbeat at the very end of its window has nowhere else to go.
        int intruders = HeartbeatsOnHeardReservations(without);
        Assert.InRange(intruders, 8, 60);
        Assert.InRange(HeartbeatsOnHeardReservations(with), 0, intruders / 5);
        Assert.Equal(0, Field(without, $"parts.nr-v2x.{figure}"));
        Assert.InRange(Field(with, $"parts.nr-v2x.{figure}"), intruders / 3, 60);
    }

    // Ten senders in 15 slots of 5 sub-channels. Each expected loss is the inclusion-exclusion formula's, and each
    // tolerance is three standard errors of 2,000 warnings that are lost in pairs.
    [Theory]
    [InlineData(1, 0.1138, 0.030)]
    [InlineData(2, 0.0447, 0.020)]
    public void On_an_idle_pool_a_silent_listener_loses_what_the_formula_says(int copies, double loss, double tolerance)
    {
        TestRoad road = Crowd("nr-v2x", vehicles: 11)
            .Set("sidelink={bandwidth_mhz: 20, sub_channel_rbs: 10, emissions: false, re_evaluation: false}")
            .Set("sidelink.heartbeats.scheduling=dynamic", $"access.copies={copies}")
            .Set("emergencies=[{count: 10, around: v0, times: 200, every_ms: 12.1}]")
            .RunToEnd();

        Delivery[] heard = [.. road.Deliveries.Where(delivery => delivery.Receiver == "v10")];
        Assert.Equal(2000, heard.Length);
        Assert.Equal(loss, heard.Count(delivery => !delivery.Delivered) / 2000.0, tolerance);
    }

    // With the threshold out of reach no reservation counts, so only measured power can keep LTE's 30 vehicles apart.
    // Drawing blindly among 200 resources, 1 − (199/200)^29 = 14% of the heartbeats would collide.
    [Fact]
    public void Lte_moves_to_where_it_has_measured_the_least_power()
    {
        TestRoad road = Crowd("lte-v2x", vehicles: 30)
            .Set("heartbeats.rate_hz=10", "sidelink.rsrp_threshold_dbm=0", "warm_up_ms=1500", "duration_ms=3000")
            .RunToEnd();

        Transmission[] scored = [.. road.Transmissions.Where(sent => sent.StartNs >= 0)];
        int alone = scored.CountBy(sent => (sent.StartNs, sent.SubChannels)).Count(place => place.Value == 1);
        Assert.InRange(alone, 0.93 * scored.Length, scored.Length);
    }

    // Ten vehicles send 400 heartbeats. A counter lasts 10 on average, and is renewed five times if it is kept at 0.8.
    [Theory]
    [InlineData(0, 38, 52)]
    [InlineData(0.8, 10, 24)]
    public void A_kept_resource_is_not_selected_again(double keep, int least, int most)
    {
        TestRoad road = Crowd("nr-v2x", vehicles: 10)
            .Set("heartbeats.rate_hz=10", $"sidelink.heartbeats.keep_probability={keep}", "duration_ms=4000")
            .RunToEnd();

        Assert.InRange(Field(road, "parts.nr-v2x.selections"), least, most);
    }

    // Slots are counted from the one in which the warning is generated.
    [Theory]
    [InlineData("nr-v2x", "numerology: 0", 1_000_000, 3, 9)]
    [InlineData("nr-v2x", "numerology: 2", 250_000, 9, 39)]
    [InlineData("lte-v2x", "release: 15", 1_000_000, 4, 9)]
    [InlineData("lte-v2x", "release: 14, t1_slots: 1", 1_000_000, 1, 20)]
    public void A_warning_uses_its_whole_window_and_nothing_else(
        string scheme, string keys, long slotNs, int first, int last)
    {
        TestRoad road = Crowd(scheme, vehicles: 1)
            .Set($"sidelink={{{keys}, heartbeats: {{scheduling: dynamic}}}}", "access.copies=2", "duration_ms=4500")
            .Set("emergencies=[{at_ms: 0.1, times: 150, every_ms: 30}]")
            .RunToEnd();

        long[] slots = [.. road.Transmissions.Select(sent => sent.StartNs % 30_000_000 / slotNs)];
        Assert.Equal((300, first, last), (slots.Length, slots.Min(), slots.Max()));
    }

    // The first is what WiLabV2Xsim's formula gives for two sub-channels of 25 blocks. For the second, 10 of 51 blocks
    // leak their floor of −25 − 10 log 5.1 dB, and on the far side their image of −25 dB into 9 of 10 blocks.
    [Fact]
    public void Emissions_follow_the_standards_masks()
    {
        InBandEmissions lte = LteV2x.EmissionsOf(LteV2x.PoolOf(new()));
        var nr = new InBandEmissions(NrV2x.PoolOf(new() { BandwidthMhz = 20, SubChannelRbs = 10 }));

        Assert.Equal(-22.4, Units.ToDb(lte.ShareOn(new(0, 1), 1)), 0.1);
        Assert.Equal(Units.FromDb(-32.076) + (0.9 * Units.FromDb(-25)), nr.ShareOn(new(0, 1), 4), 1e-6);
    }

    [Fact]
    public void The_threshold_rises_in_steps_of_3_dB_until_a_fifth_remains()
    {
        var candidates = new Candidates(firstSlot: 10, lastSlot: 19, width: 1, subChannels: 1, periodSlots: 0);
        for (int slot = 10; slot < 20; slot++)
        {
            candidates.MarkReserved(new(slot, new(0, 1)), excessDb: 2 * (slot - 9));
        }

        candidates.MarkUnheard(10);
        candidates.Exclude(remainingPercent: 20);

        Assert.Equal(6, candidates.RaisedDb);
        Assert.Equal([11, 12], candidates.Remaining.Select(resource => resource.Slot));
    }

    // Those that began on a resource that a warning had reserved in time: 5 slots to react, and 1 of sensing lag.
    private static int HeartbeatsOnHeardReservations(TestRoad road)
    {
        ILookup<long, Transmission> bySlot = road.Transmissions.ToLookup(sent => sent.StartNs / NrSlotNs);
        HashSet<long> reserved = [];
        foreach (Transmission[] together in bySlot.Select(slot => slot.ToArray()))
        {
            if (together is [{ Kind: TransmissionKind.Warning } warning])
            {
                var control = new ControlInformation(warning.Header.Span);
                var own = new Resource(warning.StartNs / NrSlotNs, warning.SubChannels);
                for (int i = 0; i < control.OtherCount; i++)
                {
                    long slot = control.Other(i, own).Slot;
                    reserved.UnionWith(slot - own.Slot > 5 + 1 ? [slot] : []);
                }
            }
        }

        return reserved.Sum(slot => bySlot[slot].Count(sent => sent.Kind == TransmissionKind.Heartbeat));
    }

    private TestRoad Crowd(string scheme, int vehicles) => QuietRoad("packet")
        .Set($"vehicles.highway={{count: {vehicles}, length_m: 100, lanes: 1, speed_kmh: 0}}")
        .Set("propagation={model: fixed, loss_db: 80}", $"access.scheme={scheme}");
}
