using CsCheck;
using Emulation.Core;
using Emulation.Core.Scenarios;
using static Emulation.World.Tests.Files;
using static Emulation.World.Tests.Roads;

namespace Emulation.World.Tests;

public class BuildingTests
{
    private const string Location = """<location netOffset="-404000.00,-5795000.00" projParameter="+proj=utm +zone=33 +ellps=WGS84 +units=m"/>""";
    private const string InMetres = """<poly type="building" shape="535.42,328.82 560,330 560,350"/>""";
    private const string InUtm =
        """<poly type="building" shape="404535.42,5795328.82 404560,5795330 404560,5795350"/>""";
    private const string InDegrees = """<poly type="building" shape="13.600000,52.300000 13.600400,52.300000 13.600400,52.300200"/>""";

    private static readonly PropagationSpec Lossless = new() { Model = PathLossModel.Fixed, LossDb = 0 };

    [Theory]
    [InlineData(0, 5, 300, 5, 18 + (0.4 * 100))]
    [InlineData(0, 5, 150, 5, 9 + (0.4 * 50))]
    [InlineData(110, 5, 120, 5, 0.4 * 10)]
    [InlineData(0, 30, 300, 30, 36 + (0.4 * 40))]
    [InlineData(128, -50, 128, 90, 18 + (0.4 * 10))]
    [InlineData(0, 5, 99, 5, 0)]
    [InlineData(0, 50, 300, 50, 0)]
    [InlineData(90, 10, 110, -10, 0)]
    public void A_link_loses_9_dB_a_wall_and_04_dB_a_metre(double ax, double ay, double bx, double by, double lossDb)
    {
        Building horseshoe = new([100, 200, 200, 180, 180, 120, 120, 100], [0, 0, 40, 40, 10, 10, 40, 40]);

        Assert.Equal(lossDb, Model(Lossless, 0, horseshoe).LossDb(At(0, ax, ay), At(1, bx, by)), 1e-9);
    }

    [Fact]
    public void The_urban_model_changes_its_law_instead_of_counting_walls() => Assert.Equal(
        110.0605,
        Model(new() { Model = PathLossModel.Tr37885Urban, ShadowingDb = 0 }, 0, Block(10, -5, 30, 5), Block(50, -5, 70, 5)).LossDb(At(0, 0), At(1, 100), 5e9),
        1e-4);

    [Fact]
    public void The_index_misses_no_building() => Gen.ULong.Sample(
        key =>
        {
            RandomStream random = new(key);
            Building[] town = [.. Enumerable.Range(0, 200).Select(_ => Anywhere(ref random)).Select(p => Block(p.XM, p.YM, p.XM + p.VxMps, p.YM + p.VyMps))];
            LinkModel model = Model(Lossless, 0, town);
            for (int i = 0; i < 50; i++)
            {
                (Pose a, Pose b) = (Anywhere(ref random), Anywhere(ref random));
                b = i % 10 == 0 ? b with { XM = a.XM } : b;
                double expectedDb = town.Select(building => building.Cut(a, b)).Sum(cut => (9 * cut.Walls) + (0.4 * cut.InsideShare * a.DistanceM(b)));
                Assert.Equal(expectedDb, model.LossDb(new(0, a), new(1, b)), 1e-6);
            }
        },
        seed: "0000000000aa",
        iter: 30);

    [Fact]
    public void Only_buildings_are_read_from_a_polygon_file()
    {
        Building building = Assert.Single(Buildings(
            """
            <shapes>
                <poly type="leisure.park" shape="0,0 9,0 9,9"/>
                <poi type="building" x="1" y="1"/>
                <poly type="building.wall" shape="0,0 9,0"/>
                <poly type="Building.yes" shape=" 1,2,0 30.5, 2,0  30.5,40,0"><param key="k" value="v"/></poly>
            </shapes>
            """,
            Empty));

        Assert.Equal([1, 30.5, 30.5], building.XM);
        Assert.Equal([2, 2, 40], building.YM);
    }

    // The vehicle stands on the building's first corner: 13.6° E, 52.3° N.
    [Theory]
    [InlineData("535.42 328.82", InMetres)]
    [InlineData("535.42 328.82", Location + InDegrees)]
    [InlineData("535.42 328.82", Location + InUtm)]
    [InlineData("404535.42 5795328.82", InUtm)]
    [InlineData("404535.42 5795328.82", InDegrees)]
    [InlineData("404535.42 5795328.82", Location + InMetres)]
    [InlineData("404535.42 5795328.82", Location + InDegrees)]
    [InlineData("404535.42 5795328.82", InMetres + "<location netOffset='-404000,-5795000' projParameter='!'/>")]
    [InlineData("13.60000001 52.3", InUtm)]
    [InlineData("13.60000001 52.3", Location + InUtm)]
    [InlineData("13.60000001 52.3", InDegrees)]
    [InlineData("13.60000001 52.3", Location + InMetres)]
    [InlineData("13.60000001 52.3", """<poly type="building" geo="1" shape="13.6,52.3 13.601,52.3 13.6,52.301"/>""")]
    public void Buildings_share_the_coordinates_of_the_trace(string vehicle, string polygons)
    {
        Road road = Trace(Fcd($"0: a {vehicle}"));
        Building building = Buildings($"<additional>{polygons}</additional>", road)[0];

        Assert.Equal(0, road.PoseAt(0, 0).DistanceM(new(building.XM[0], building.YM[0], 0, 0)), 0.01);
    }

    [Theory]
    [InlineData("500 300", InDegrees, "the buildings are in degrees but the vehicles are not")]
    [InlineData("13.600001 52.3", InMetres, "the buildings are in metres but the vehicles are not")]
    [InlineData("404535 5795328", InMetres, "km from the vehicles")]
    [InlineData("0 0", "<poly type='water' shape='0,0 1,1 1,0'/>", "no buildings")]
    [InlineData("0 0", "\n<poly type='building'/>", ":2: shape is missing")]
    [InlineData("0 0", "<poly type='building' shape='0,0 1 2,2'/>", "'1' in shape is not a point")]
    [InlineData("0 0", "<poly type='building' shape='0,0 9e6,0 0,9e6'/>", "larger than the limit")]
    [InlineData("0 0", InMetres + "<!-- ", "truncated")]
    public void A_polygon_file_that_cannot_be_used_is_refused(string vehicle, string polygons, string message) =>
        Assert.Contains(message, Refusal(() => Buildings($"<additional>{polygons}</additional>", Trace(Fcd($"0: a {vehicle}")))));
}
