namespace Emulation.World;

/// <summary>A building's outline. The last corner joins the first.</summary>
internal sealed record Building(double[] XM, double[] YM)
{
    public Box Bounds() => XM.Zip(YM).Aggregate(Box.Empty, (box, corner) => box.With(corner.First, corner.Second));

    /// <summary>How many walls the line between two points crosses, and what share of it lies inside.</summary>
    public (int Walls, double InsideShare) Cut(in Pose from, in Pose to)
    {
        (double dx, double dy) = (to.XM - from.XM, to.YM - from.YM);
        (double x0, double y0) = (XM[^1] - from.XM, YM[^1] - from.YM);
        double side0 = (dx * y0) - (dy * x0);
        (int walls, double inside) = (0, 0);
        for (int i = 0; i < XM.Length; i++)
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

        // A line that only touches a corner passes it.
        return Math.Abs(inside) < 1e-9 ? (0, 0) : (walls, Math.Abs(inside));
    }
}
