using NetTopologySuite;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Polygonize;

namespace Emulation.World;

/// <summary>Works out which walls a polygon file's outlines stand for.</summary>
internal static class BuildingFootprints
{
    // The ends of a line that were meant to meet may have been rounded apart.
    private const double ClosingGapM = 0.1;

    // The newer overlay copes with walls that all but coincide, on which the default one throws.
    private static readonly GeometryFactory Shapes =
        new NtsGeometryServices(GeometryOverlay.NG).CreateGeometryFactory();

    /// <summary>As many buildings as there are outlines. An outline that stands alone keeps its very numbers.</summary>
    public static Building[] Resolve(Outline[] outlines)
    {
        List<Footprint> areas = [];
        List<Geometry> lines = [];
        foreach (Outline outline in outlines.Where(outline => outline.Kind != OutlineKind.Roof))
        {
            if (outline.Kind == OutlineKind.Area || IsClosed(outline.Corners))
            {
                areas.Add(new Footprint(outline.Corners, Shapes));
            }
            else
            {
                lines.Add(Shapes.CreateLineString(Footprint.Points(outline.Corners)));
            }
        }

        Building[] freeWalls = lines.Count == 0 ? [] : JoinLines(lines, areas);
        List<Building> standing = [.. FootprintOverlaps.Resolve(areas), .. freeWalls];
        int withoutWalls = Math.Max(0, outlines.Length - standing.Count);
        return [.. standing, .. Enumerable.Repeat(Building.WithoutWalls, withoutWalls)];
    }

    private static bool IsClosed(Building line) =>
        line.XM.Length > 2 && double.Hypot(line.XM[0] - line.XM[^1], line.YM[0] - line.YM[^1]) <= ClosingGapM;

    // A map may draw one outline as several lines. Adds those to the areas, and returns the lines that are left.
    private static Building[] JoinLines(List<Geometry> lines, List<Footprint> areas)
    {
        // A ring that crosses itself is wanted too: a footprint mends it.
        Polygonizer joiner = new() { IsCheckingRingsValid = false };
        joiner.Add([.. lines.DistinctBy(line => line.Normalized().AsText())]);
        foreach (Polygon polygon in joiner.GetPolygons().Order().Cast<Polygon>())
        {
            Coordinate[] ring = polygon.ExteriorRing.Coordinates;
            Building outline = new([.. ring.Select(point => point.X)], [.. ring.Select(point => point.Y)]);
            areas.Add(new Footprint(outline, Shapes));
        }

        // A line with two loose ends is listed twice.
        IEnumerable<Geometry> open = [.. joiner.GetDangles().Distinct(), .. joiner.GetCutEdges()];
        return [.. open.Order()
            .Select(line => Building.OfPaths([line.Coordinates.Select(point => (point.X, point.Y))]))];
    }
}
