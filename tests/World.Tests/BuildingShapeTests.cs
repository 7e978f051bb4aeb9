using CsCheck;
using Emulation.Core.Scenarios;
using static Emulation.World.Tests.Files;
using static Emulation.World.Tests.Roads;

namespace Emulation.World.Tests;

public class BuildingShapeTests
{
    private const string Outer = "<poly type='building' shape='100,-50 200,-50 200,50 100,50'/>";
    private const string Yard = "<poly type='building' shape='120,-30 180,-30 180,30 120,30'/>";
    private const string YardTurned = "<poly type='building' shape='120,30 180,30 180,-30 120,-30 120,30'/>";

    // The link runs along y = 0, from x = 0 to 300.
    [Theory]
    [InlineData(Outer + Yard, 4, 40)]
    [InlineData(YardTurned + Outer, 4, 40)]
    [InlineData(Outer + Yard + Outer + YardTurned, 4, 40)]
    [InlineData(Outer + Yard + "<poly type='building' shape='140,-5 150,-5 150,5 140,5'/>", 6, 50)]
    [InlineData(Outer + Yard + "<poly type='building' shape='120,-5 130,-5 130,5 120,5'/>", 6, 50)]
    [InlineData(Outer + Outer, 2, 100)]
    [InlineData(Outer + "<poly type='building' shape='100.5,-49.5 199.5,-49.5 199.5,49.5 100.5,49.5'/>", 2, 100)]
    [InlineData(Outer + "<poly type='building' shape='100,-5 130,-5 130,5 100,5'/>", 2, 100)]
    [InlineData(Outer + "<poly type='building' shape='190,-5 230,-5 230,5 190,5'/>", 2, 130)]
    [InlineData(Outer + "<poly type='building' shape='200,-5 230,-5 230,5 200,5'/>", 4, 130)]
    [InlineData(Yard + "<poly type='building.roof' shape='100,-50 200,-50 200,50 100,50'/>", 2, 60)]
    [InlineData(Outer + "<poly type='building.carport' shape='120,-30 180,-30 180,30 120,30'/>", 2, 100)]
    [InlineData("<poly type='building' shape='1,-5 9,-5 9,5'><param key='building' value='roof'/></poly>", 0, 0)]
    [InlineData(Outer + "<poi><param key='building' value='roof'/></poi>", 2, 100)]
    [InlineData("<poly type='building' fill='0' shape='100,-5 100,-50 200,-50 200,50 100,50 100,5'/>", 1, 0)]
    [InlineData("<poly type='building' fill='0' shape='100,-5 100,5'/>", 1, 0)]
    [InlineData("<poly type='building' fill='false' shape='100,-50 200,-50 200,50 100,50 100.01,-50'/>", 2, 99.995)]
    [InlineData(
        "<poly type='building' fill='0' shape='100,-50 200,-50 200,50'/>"
            + "<poly type='building' fill='0' shape='100,-50 100,50 200,50'/>" + Yard,
        4,
        40)]
    [InlineData("<poly type='building' shape='100,-30 100,10 200,-30 200,10'/>", 4, 50)]
    public void A_link_meets_the_walls_that_the_outlines_stand_for(string polygons, int walls, double insideM)
    {
        IReadOnlyList<Building> buildings = Load(polygons);

        Assert.Equal(polygons.Split("<poly").Length - 1, buildings.Count);
        Assert.Equal((9 * walls) + (0.4 * insideM), LossDb(buildings, At(0, 0), At(1, 300)), 1e-6);
    }

    [Theory]
    [InlineData(130, 170, 0)]
    [InlineData(130, 190, 9 + 4)]
    [InlineData(130, 300, 18 + 8)]
    public void A_yard_is_open_ground(double fromM, double toM, double lossDb) =>
        Assert.Equal(lossDb, LossDb(Load(Outer + Yard), At(0, fromM), At(1, toM)), 1e-9);

    [Fact]
    public void Overlapping_blocks_lose_what_their_union_loses() =>
        Gen.Select(Gen.Int[0, 40], Gen.Int[1, 12]).Array[1, 8].Sample(
        blocks =>
        {
            // West walls are on even metres and east walls on odd ones, so none just touch. All share their south wall.
            (int West, int East)[] spans =
                [.. blocks.Select(block => (2 * block.Item1, (2 * (block.Item1 + block.Item2)) + 1))];
            bool[] isInside =
                [.. Enumerable.Range(-1, 120).Select(x => spans.Any(span => span.West <= x && x < span.East))];
            int walls = isInside.Zip(isInside.Skip(1)).Count(pair => pair.First != pair.Second);
            string polygons = string.Concat(spans.Select((span, i) =>
                $"<poly type='building' shape='{span.West},-5 {span.East},-5 "
                + $"{span.East},{5 + i} {span.West},{5 + i}'/>"));

            Assert.Equal((9 * walls) + (0.4 * isInside.Count(inside => inside)), LossDb(
                Load(polygons), At(0, -9), At(1, 300)), 1e-9);
        },
        seed: "0000000000aa",
        iter: 200,
        threads: 1);

    [Fact]
    public void Tangled_outlines_never_crash_or_count_ground_twice() =>
        Gen.Select(Gen.Bool, Gen.Select(Gen.Int[0, 3], Gen.Int[0, 3]).Array[3, 6]).Array[1, 8].Sample(
            outlines =>
            {
                IReadOnlyList<Building> buildings = Load(string.Concat(outlines.Select(outline =>
                {
                    string shape =
                        string.Join(' ', outline.Item2.Select(corner => $"{corner.Item1 * 10},{corner.Item2 * 10}"));
                    return $"<poly type='building' fill='{outline.Item1}' shape='{shape}'/>";
                })));

                Assert.Equal(outlines.Length, buildings.Count);
                double insideShare =
                    buildings.Sum(building => building.Cut(new(0, 13, 0, 0), new(30, 14, 0, 0)).InsideShare);
                Assert.InRange(insideShare, 0, 1.01);
            },
            seed: "53KJr1OWm1L1",
            iter: 500,
            threads: 1);

    [Fact]
    public void A_map_gets_a_ring_for_each_yard_and_no_area_for_a_free_wall()
    {
        IReadOnlyList<Building> buildings = Load(Outer + Yard + "<poly type='building' fill='0' shape='0,0 9,0 9,9'/>");

        Assert.Equal([10_000, -3600, 0], buildings.SelectMany(building => building.Rings()).Select(SignedAreaM2));

        static double SignedAreaM2((double XM, double YM)[] ring) =>
            ring.Zip([.. ring[1..], ring[0]])
                .Sum(wall => (wall.First.XM * wall.Second.YM) - (wall.Second.XM * wall.First.YM)) / 2;
    }

    [Theory]
    [InlineData("building", "520,190 530,190 530,210", null)]
    [InlineData("building", "40550,30200 40560,30200 40560,30220", "the nearest is 50 km from")]
    [InlineData("building", "520,500 530,500 530,510", "the nearest is 300 m from")]
    [InlineData("building.roof", "520,190 530,190 530,210", "none of those in propagation.buildings has walls")]
    public void Buildings_that_cannot_meet_the_vehicles_draw_a_caution(string type, string shape, string? caution)
    {
        Road road = Trace(Fcd("0: a 500 200, b 550 200"));

        var census = WorldCensus.Of(road, Buildings($"<a><poly type='{type}' shape='{shape}'/></a>", road), Second);

        Assert.Equal((2, 1), (census.Vehicles, census.Buildings));
        Assert.Equal(caution is null ? 0 : 1, census.Cautions.Count);
        Assert.All(census.Cautions, sentence => Assert.Contains(caution!, sentence));
    }

    [Fact]
    public void Vehicles_may_drive_to_the_buildings_during_the_run()
    {
        Road road =
            RoadLoader.Load(new() { Highway = new() { Count = 2, LengthM = 10, Lanes = 2, SpeedKmh = 36 } }, Second);
        Building[] buildings = [Block(100, 1, 110, 2)];

        Assert.Single(WorldCensus.Of(road, buildings, 9 * Second).Cautions);
        Assert.Empty(WorldCensus.Of(road, buildings, 11 * Second).Cautions);
    }

    private static IReadOnlyList<Building> Load(string polygons) =>
        Buildings($"<additional>{polygons}</additional>", Empty);

    private static double LossDb(IReadOnlyList<Building> buildings, Node a, Node b) =>
        Model(new() { Model = PathLossModel.Fixed, LossDb = 0 }, 0, [.. buildings]).LossDb(a, b);
}
