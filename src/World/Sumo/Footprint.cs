using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace Emulation.World;

/// <summary>The ground that a closed outline covers, while yards are cut from it and overlaps added.</summary>
internal sealed class Footprint
{
    private const int MostWallsTried = 32;

    private readonly Building _outline;
    private readonly GeometryFactory _shapes;

    // Made on demand: it is several times the outline's size, and most buildings stand alone.
    private Geometry? _shape;
    private bool _isChanged;

    public Footprint(Building outline, GeometryFactory shapes)
    {
        _outline = outline;
        _shapes = shapes;
        Geometry shape = Draw();
        Bounds = shape.EnvelopeInternal;
        if (!shape.IsValid)
        {
            shape = GeometryFixer.Fix(shape);
            Shape = shape;
        }

        AreaM2 = shape.Area;
    }

    public Envelope Bounds { get; }

    /// <summary>The area as drawn, before any change.</summary>
    public double AreaM2 { get; }

    public Geometry Shape
    {
        get => _shape ??= Draw();
        set
        {
            // A sliver can collapse into a line, with which no further overlay works.
            _shape = _shapes.CreateMultiPolygon([.. Polygons(value)]);
            _isChanged = true;
        }
    }

    public static Coordinate[] Points(Building outline) =>
        [.. outline.XM.Zip(outline.YM, (x, y) => new Coordinate(x, y))];

    /// <summary>
    /// Whether the line of one of its walls parts it from another outline, give or take a margin. That settles most
    /// neighbours in a terrace far sooner than an overlay.
    /// </summary>
    public bool HasWallBetween(Footprint other, double marginM)
    {
        double[] xM = _outline.XM;
        double[] yM = _outline.YM;
        for (int i = 0; i < Math.Min(xM.Length, MostWallsTried); i++)
        {
            int next = (i + 1) % xM.Length;
            double lengthM = double.Hypot(xM[next] - xM[i], yM[next] - yM[i]);
            if (lengthM == 0)
            {
                continue;
            }

            double normalX = (yM[next] - yM[i]) / lengthM;
            double normalY = (xM[i] - xM[next]) / lengthM;
            (double fromM, double toM) = Along(normalX, normalY);
            (double otherFromM, double otherToM) = other.Along(normalX, normalY);
            if (Math.Min(toM, otherToM) - Math.Max(fromM, otherFromM) <= marginM)
            {
                return true;
            }
        }

        return false;
    }

    public Building ToBuilding()
    {
        if (!_isChanged)
        {
            return _outline;
        }

        List<Coordinate[]> rings = [];
        foreach (Polygon polygon in Polygons(Shape))
        {
            rings.Add(Turned(polygon.Shell, counterClockwise: true));
            rings.AddRange(polygon.Holes.Select(yard => Turned(yard, counterClockwise: false)));
        }

        return Building.OfPaths(rings.Select(ring => ring.Select(point => (point.X, point.Y))));
    }

    private static IEnumerable<Polygon> Polygons(Geometry shape) =>
        PolygonExtracter.GetPolygons(shape).Where(part => !part.IsEmpty).Cast<Polygon>();

    private static Coordinate[] Turned(LinearRing ring, bool counterClockwise) =>
        Orientation.IsCCW(ring.Coordinates) == counterClockwise
            ? ring.Coordinates
            : [.. Enumerable.Reverse(ring.Coordinates)];

    // The stretch that the outline covers in a direction.
    private (double FromM, double ToM) Along(double directionX, double directionY)
    {
        double fromM = double.PositiveInfinity;
        double toM = double.NegativeInfinity;
        for (int i = 0; i < _outline.XM.Length; i++)
        {
            double placeM = (_outline.XM[i] * directionX) + (_outline.YM[i] * directionY);
            fromM = Math.Min(fromM, placeM);
            toM = Math.Max(toM, placeM);
        }

        return (fromM, toM);
    }

    private Polygon Draw()
    {
        Coordinate[] points = Points(_outline);
        return _shapes.CreatePolygon([.. points, points[0]]);
    }
}
