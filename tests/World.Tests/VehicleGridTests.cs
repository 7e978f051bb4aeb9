using CsCheck;
using Emulation.Core;

namespace Emulation.World.Tests;

public class VehicleGridTests
{
    [Fact]
    public void It_finds_every_present_vehicle_in_reach_once_and_no_other_kind() => Gen.ULong.Sample(
        key =>
        {
            RandomStream random = new(key);
            Road road = Roads.Erratic(ref random, 200);
            int[] mine = [.. Enumerable.Range(0, road.Count).Where(v => v % 3 > 0)];
            VehicleGrid grid = new(road, mine);
            List<int> found = [-1];
            long timeNs = 0;
            for (int query = 0; query < 60; query++)
            {
                timeNs = Math.Max(0, timeNs + random.NextBelow(300_000_000) - 100_000_000);
                Pose centre = Roads.Anywhere(ref random);
                double radiusM = query % 10 == 0 ? double.PositiveInfinity : 600 * random.NextDouble();
                grid.Near(centre.XM, centre.YM, radiusM, timeNs, found);

                HashSet<int> present = [.. mine.Where(v => road.IsPresent(v, timeNs))];
                Assert.Distinct(found);
                Assert.Subset(present, found.ToHashSet());
                Assert.Superset(present.Where(v => road.PoseAt(v, timeNs).DistanceM(centre) <= radiusM).ToHashSet(), found.ToHashSet());
            }
        },
        seed: "0000000000aa",
        iter: 30);

    [Fact]
    public void Its_answer_does_not_grow_with_the_road()
    {
        Road road = RoadLoader.Load(new() { Highway = new() { Count = 50_000, LengthM = 100_000 } }, 1);
        List<int> found = [];

        new VehicleGrid(road, [.. Enumerable.Range(0, road.Count)]).Near(50_000, 0, 300, 0, found);

        Assert.InRange(found.Count, 299, 310);
    }
}
