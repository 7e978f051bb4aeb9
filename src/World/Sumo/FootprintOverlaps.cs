using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;

namespace Emulation.World;

/// <summary>
/// Settles footprints that cover the same ground. A polygon file has no holes, so polyconvert writes a yard as a
/// second building inside the first. Other footprints that overlap are parts or copies of one building.
/// </summary>
internal sealed class FootprintOverlaps
{
    // Walls nearer than this are one wall, drawn twice or rounded apart.
    private const double SameWallM = 0.1;

    // An outline that leaves less than this around it, on average, is a copy of the outer one.
    private const double ThinnestWingM = 1;

    private const double InsideShare = 0.95;

    private readonly STRtree<Footprint> _index = new();
    private readonly Dictionary<Footprint, int> _rank = [];
    private readonly HashSet<Footprint> _yards = [];

    // Each footprint that was merged into another, and that other.
    private readonly Dictionary<Footprint, Footprint> _mergedInto = [];

    /// <summary>The buildings that are left, in their order.</summary>
    public static IEnumerable<Building> Resolve(List<Footprint> footprints)
    {
        FootprintOverlaps overlaps = new();
        overlaps.Settle(
            [.. footprints.Where(footprint => footprint.AreaM2 > 0).OrderByDescending(footprint => footprint.AreaM2)]);
        return footprints.Where(overlaps.Stands).Select(footprint => footprint.ToBuilding());
    }

    private static bool Overlap(Geometry one, Geometry other)
    {
        Geometry shared = one.Intersection(other);
        double meanWidthM = shared.Area > 0 ? 2 * shared.Area / shared.Length : 0;
        return meanWidthM > SameWallM;
    }

    private static bool Surrounds(Footprint outer, Footprint inner) =>
        outer.AreaM2 - inner.AreaM2 >= ThinnestWingM * outer.Shape.Length
        && outer.Shape.Intersection(inner.Shape).Area >= InsideShare * inner.AreaM2;

    private bool Stands(Footprint footprint) => !_yards.Contains(footprint) && !_mergedInto.ContainsKey(footprint);

    private void Settle(Footprint[] largestFirst)
    {
        foreach (Footprint footprint in largestFirst)
        {
            _rank.Add(footprint, _rank.Count);
            _index.Insert(footprint.Bounds, footprint);
        }

        // Every yard is found before any shape changes.
        Dictionary<Footprint, Footprint[]> overlapped = [];
        foreach (Footprint footprint in largestFirst)
        {
            Footprint[] larger = LargerOverlapping(footprint);
            if (larger.Length > 0)
            {
                overlapped.Add(footprint, larger);
                NoteIfYard(footprint, larger);
            }
        }

        foreach (Footprint yard in largestFirst.Where(_yards.Contains))
        {
            CutYard(yard, overlapped[yard]);
        }

        foreach (Footprint part in largestFirst.Where(overlapped.ContainsKey).Where(Stands))
        {
            Merge(part, overlapped[part]);
        }
    }

    // Smallest first.
    private Footprint[] LargerOverlapping(Footprint footprint) =>
    [
        .. _index.Query(footprint.Bounds)
            .Where(other => _rank[other] < _rank[footprint] && !footprint.HasWallBetween(other, SameWallM))
            .Where(other => Overlap(other.Shape, footprint.Shape))
            .OrderByDescending(other => _rank[other]),
    ];

    // What stands in a yard is a house again, and what shares a wall with the outline around it is a part of it.
    private void NoteIfYard(Footprint footprint, Footprint[] larger)
    {
        Footprint? around = Array.Find(larger, other => Surrounds(other, footprint));
        if (around is not null && !_yards.Contains(around)
            && !around.Shape.Boundary.IsWithinDistance(footprint.Shape, SameWallM))
        {
            _yards.Add(footprint);
        }
    }

    private void CutYard(Footprint yard, Footprint[] larger)
    {
        foreach (Footprint building in larger.Where(Stands).Where(building => building.Bounds.Covers(yard.Bounds)))
        {
            building.Shape = building.Shape.Difference(yard.Shape);
        }
    }

    private void Merge(Footprint part, Footprint[] larger)
    {
        foreach (Footprint other in larger.Where(other => !_yards.Contains(other)))
        {
            Footprint one = Whole(other);
            Footprint another = Whole(part);

            // A house in a yard overlapped the outline as drawn, but no longer does.
            if (one != another && Overlap(one.Shape, another.Shape))
            {
                one.Shape = one.Shape.Union(another.Shape);
                _mergedInto.Add(another, one);
            }
        }
    }

    private Footprint Whole(Footprint part)
    {
        while (_mergedInto.TryGetValue(part, out Footprint? whole))
        {
            part = whole;
        }

        return part;
    }
}
