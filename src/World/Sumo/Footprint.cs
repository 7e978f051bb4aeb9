using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace Emulation.World;

/// <summary>The ground that a closed outline covers, while yards are cut from it and overlaps added.</summary>
internal sealed class Footprint
{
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
            _shape = value;
            _isChanged = true;
        }
    }

    public static Coordinate[] Points(Building outline) => [.. outline.XM.Zip(outline.YM, (x, y) => new Coordinate(x, y))];

    public Building ToBuilding()
    {
        if (!_isChanged)
        {
            return _outline;
        }

        List<Coordinate[]> rings = [];
        foreach (Polygon polygon in PolygonExtracter.GetPolygons(Shape).Where(part => !part.IsEmpty).Cast<Polygon>())
        {
            rings.Add(Turned(polygon.Shell, counterClockwise: true));
            rings.AddRange(polygon.Holes.Select(yard => Turned(yard, counterClockwise: false)));
        }

        return Building.OfPaths(rings.Select(ring => ring.Select(point => (point.X, point.Y))));
    }

    private static Coordinate[] Turned(LinearRing ring, bool counterClockwise) =>
        Orientation.IsCCW(ring.Coordinates) == counterClockwise ? ring.Coordinates : [.. Enumerable.Reverse(ring.Coordinates)];

    private Polygon Draw()
    {
        Coordinate[] points = Points(_outline);
        return _shapes.CreatePolygon([.. points, points[0]]);
    }
}
