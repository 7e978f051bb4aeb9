using Emulation.Core;
using Emulation.Schemes;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class VemacSpec : RoadSpec
{
    private const long SlotNs = 1_000_000;

    [Fact]
    public void Newcomers_that_draw_one_slot_find_no_acknowledgement_and_draw_again()
    {
        TestRoad road = WhereAAndBDrawAlike(road =>
            road.Set("duration_ms=100").Place("A", 0).Place("B", 0).Place("W", 0, headingDeg: 270));

        Assert.InRange(Field(road, "parts.vemac.access_collisions"), 2, 20);
        Assert.Equal(3, Field(road, "parts.vemac.slots_acquired"));
        Assert.Equal(0, Field(road, "parts.vemac.merging_collisions"));
        Assert.Equal([0, 1], new[] { SlotOf(road.SentBy("A")[^1]), SlotOf(road.SentBy("B")[^1]) }.Order());
        Assert.All(road.SentBy("W"), sent => Assert.InRange(SlotOf(sent), 2, 3));
    }

    // At 100 m/s, A comes within the 750 m at which it hears W after about 100 ms. W hears only B in their slot.
    [Fact]
    public void An_owner_that_drives_within_two_hops_of_another_gives_up_its_slot()
    {
        TestRoad road = WhereAAndBDrawAlike(road => road.Set("duration_ms=300")
            .Place("A", 440, speedKmh: 360).Place("B", 1500).Place("W", 1200, headingDeg: 270));

        Transmission moved = road.SentBy("A").First(sent => SlotOf(sent) != SlotOf(road.SentBy("A")[0]));
        Assert.Equal(1, Field(road, "parts.vemac.merging_collisions"));
        Assert.Equal(0, Field(road, "parts.vemac.access_collisions"));
        Assert.InRange(StartMs(moved), 70, 130);
        Assert.Single(road.SentBy("B").Select(SlotOf).Distinct());
    }

    // Ten vehicles and 20 slots, with an oncoming vehicle whose header tells them all the outcome within the frame.
    // The exact shares follow from the occupancy distribution. The tolerances are three standard errors of 60 groups.
    [Fact]
    public void Acquisition_follows_the_occupancy_formula()
    {
        const int Groups = 60;
        IEnumerable<string> vehicles = Enumerable.Range(0, 11 * Groups).Select(i =>
            $"{{id: v{i}, x_m: {i / 11 * 10_000}, heading_deg: {(i % 11 == 10 ? 270 : 90)}}}");
        TestRoad road = Vemac(slots: 40)
            .Set($"vehicles.list=[{string.Join(", ", vehicles)}]", "duration_ms=160")
            .RunToEnd();

        double ShareAlone(int frame) => road.Transmissions
            .Where(sent => sent.StartNs / (40 * SlotNs) == frame && sent.Source % 11 != 10)
            .CountBy(sent => (sent.Source / 11, sent.StartNs))
            .Count(slot => slot.Value == 1) / (10.0 * Groups);
        Assert.Equal(0, ShareAlone(0));
        Assert.Equal(0.6302, ShareAlone(1), 0.075);
        Assert.Equal(0.9204, ShareAlone(2), 0.050);
        Assert.Equal(0.9906, ShareAlone(3), 0.020);
    }

    [Theory]
    [InlineData("auto", 2)]
    [InlineData("3", 3)]
    public void A_full_set_leaves_a_vehicle_silent_unless_it_may_borrow(string afterFrames, int sending)
    {
        TestRoad road = Vemac(slots: 4).Set($"vemac.borrow_after_frames={afterFrames}", "duration_ms=400")
            .Place("A", 0).Place("B", 0).Place("W", 0, headingDeg: 270).Place("C", 0)
            .Inject("{kind: crash, vehicles: [C], at_ms: 0, restart_ms: 200}")
            .RunToEnd();

        Assert.Equal(sending, road.Transmissions.DistinctBy(sent => sent.Source).Count(sent => sent.Source != 2));
    }

    // A slot of 0.9 ms must begin within 9.1 of the frame's 100 ms. The tolerance is three standard errors.
    [Theory]
    [InlineData("own-slot", 0.091)]
    [InlineData("extra-slot", 0.091)]
    [InlineData("unconfirmed", 1)]
    public void Only_an_unconfirmed_warning_is_usually_in_time(string policy, double delivered)
    {
        TestRoad road = Vemac(slots: 100).Set($"vemac.warnings={policy}", "warm_up_ms=500")
            .Set("emergencies=[{vehicles: [A], times: 500, every_ms: 13.7}]")
            .Place("A", 0).Place("B", 50, headingDeg: 270)
            .RunToEnd();

        Assert.Equal(delivered, road.Deliveries.Count(delivery => delivery.Delivered) / 500.0, 0.04);
        Assert.All(road.Deliveries, delivery => Assert.True(delivery.Cause is null or LossCause.Deadline));
    }

    // A and B own two of their direction's four slots, so their warnings meet in every second draw of the other two.
    [Fact]
    public void Warnings_that_collide_in_an_extra_slot_draw_again_until_they_part()
    {
        int[] tries = [.. Enumerable.Range(1, 8).Select(seed =>
        {
            TestRoad road = Vemac(slots: 8)
                .Set($"seed={seed}", "vemac.warnings=extra-slot", "warm_up_ms=200", "warnings.deadline_ms=200")
                .Place("A", 0).Place("B", 0).Place("W", 50, headingDeg: 270).Warn("A", 0).Warn("B", 0)
                .RunToEnd();
            long[] ofA = [.. road.SentBy("A", TransmissionKind.Warning).Select(sent => sent.StartNs)];
            long[] ofB = [.. road.SentBy("B", TransmissionKind.Warning).Select(sent => sent.StartNs)];

            Assert.Equal(ofA[..^1], ofB[..^1]);
            Assert.NotEqual(ofA[^1], ofB[^1]);
            Assert.All(road.Deliveries, delivery => Assert.True(delivery.Delivered));
            return ofA.Length;
        })];

        Assert.Contains(tries, count => count > 1);
    }

    [Theory]
    [InlineData(null, false, new[] { 7, 8, 9 })]
    [InlineData(null, true, new[] { 7, 8, 9 })]
    [InlineData(90.0, false, new[] { 0, 1, 2 })]
    [InlineData(270.0, false, new[] { 3, 4, 5, 6 })]
    [InlineData(270.0, true, new[] { 0, 1, 2, 3, 4, 5, 6 })]
    public void The_last_slots_are_for_those_that_never_move(double? headingDeg, bool borrows, int[] slots)
    {
        var frame = new Frame(new VemacSettings { Slots = 10, RoadsideSlots = 3 });

        Assert.Equal(slots, frame.SetOf(headingDeg, borrows));
    }

    private static int SlotOf(Transmission sent) => (int)(sent.StartNs / SlotNs % 4);

    private TestRoad Vemac(int slots) => QuietRoad("packet").Set("access.scheme=vemac", $"vemac.slots={slots}");

    // Each direction has two slots, so every second seed does.
    private TestRoad WhereAAndBDrawAlike(Func<TestRoad, TestRoad> place) => Enumerable.Range(1, 20)
        .Select(seed => place(Vemac(slots: 4).Set($"seed={seed}")).RunToEnd())
        .First(road => road.SentBy("A")[0].StartNs == road.SentBy("B")[0].StartNs);
}
