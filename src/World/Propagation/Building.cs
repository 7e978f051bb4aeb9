namespace Emulation.World;

/// <summary>
/// A building's walls, as two arrays that a journal can store. They take one of three forms:
/// <list type="bullet">
/// <item>The corners of one outline, of which the last joins the first.</item>
/// <item>Paths, each after a NaN. One that ends where it began is a ring, and a yard's ring runs against the outer
/// one. Any other path is a free-standing wall.</item>
/// <item>Empty, for a roof or an outline that became part of another building. It still counts as read.</item>
/// </list>
/// </summary>
internal sealed record Building(double[] XM, double[] YM)
{
    public static Building WithoutWalls { get; } = new([], []);

    public bool HasWalls => XM.Length > 0;

    private bool IsOneOutline => HasWalls && !double.IsNaN(XM[0]);

    public static Building OfPaths(IEnumerable<IEnumerable<(double XM, double YM)>> paths)
    {
        (double XM, double YM)[] points = [.. paths.SelectMany(path => path.Prepend((double.NaN, double.NaN)))];
        return new Building([.. points.Select(point => point.XM)], [.. points.Select(point => point.YM)]);
    }

    public Box Bounds()
    {
        Box box = Box.Empty;
        for (int i = 0; i < XM.Length; i++)
        {
            box = double.IsNaN(XM[i]) ? box : box.With(XM[i], YM[i]);
        }

        return box;
    }

    /// <summary>Closed figures to fill by the non-zero rule. A free-standing wall runs there and back.</summary>
    public IEnumerable<(double XM, double YM)[]> Rings()
    {
        (double, double)[] points = [.. XM.Zip(YM)];
        if (IsOneOutline)
        {
            yield return points;
            yield break;
        }

        for (int first = 1; first < XM.Length; first = PathEnd(first) + 1)
        {
            (double, double)[] path = points[first..PathEnd(first)];
            yield return path[0] == path[^1] ? path : [.. path, .. Enumerable.Reverse(path)];
        }
    }

    /// <summary>How many walls the line between two points crosses, and what share of it lies inside.</summary>
    public (int Walls, double InsideShare) Cut(in Pose from, in Pose to)
    {
        if (IsOneOutline)
        {
            (int crossed, double share) = CutPath(XM.Length - 1, 0, XM.Length, from, to);
            return UnlessGrazing(crossed, share);
        }

        int freeWalls = 0;
        int ringWalls = 0;
        double inside = 0;
        int first = 1;
        while (first < XM.Length)
        {
            int end = PathEnd(first);
            (int crossed, double share) = CutPath(first, first + 1, end, from, to);
            if (XM[first] == XM[end - 1] && YM[first] == YM[end - 1])
            {
                ringWalls += crossed;
                inside += share;
            }
            else
            {
                freeWalls += crossed;
            }

            first = end + 1;
        }

        (int walls, double insideShare) = UnlessGrazing(ringWalls, inside);
        return (walls + freeWalls, insideShare);
    }

    // A line that only touches a corner passes it.
    private static (int Walls, double InsideShare) UnlessGrazing(int walls, double signedShare) =>
        Math.Abs(signedShare) < 1e-9 ? (0, 0) : (walls, Math.Abs(signedShare));

    private int PathEnd(int first)
    {
        int end = first;
        while (end < XM.Length && !double.IsNaN(XM[end]))
        {
            end++;
        }

        return end;
    }

    // Follows the walls from the corner `start` through the corners from `next` up to but excluding `end`.
    private (int Walls, double SignedShare) CutPath(int start, int next, int end, in Pose from, in Pose to)
    {
        (double dx, double dy) = (to.XM - from.XM, to.YM - from.YM);
        (double x0, double y0) = (XM[start] - from.XM, YM[start] - from.YM);
        double side0 = (dx * y0) - (dy * x0);
        (int walls, double inside) = (0, 0);
        for (int i = next; i < end; i++)
        {
            (double x1, double y1) = (XM[i] - from.XM, YM[i] - from.YM);
            double side1 = (dx * y1) - (dy * x1);
            if (side0 > 0 != side1 > 0)
            {
                // Entries and exits cross in opposite senses, so their signed places add up to the length inside.
                double along = ((x0 * y1) - (y0 * x1)) / (side1 - side0);
                walls += along is > 0 and < 1 ? 1 : 0;
                inside += (side1 > 0 ? 1 : -1) * Math.Clamp(along, 0, 1);
            }

            (x0, y0, side0) = (x1, y1, side1);
        }

        return (walls, inside);
    }
}
