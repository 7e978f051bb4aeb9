namespace Emulation.World;

/// <summary>A rectangle along the axes.</summary>
internal readonly record struct Box(double MinX, double MinY, double MaxX, double MaxY)
{
    public static Box Empty => new(double.PositiveInfinity, double.PositiveInfinity, double.NegativeInfinity, double.NegativeInfinity);

    public bool IsEmpty => MinX > MaxX;

    public double Diagonal => double.Hypot(MaxX - MinX, MaxY - MinY);

    public Box With(double x, double y) => new(Math.Min(MinX, x), Math.Min(MinY, y), Math.Max(MaxX, x), Math.Max(MaxY, y));

    public Box With(in Pose pose) => With(pose.XM, pose.YM);

    public Box With(in Box other) => With(other.MinX, other.MinY).With(other.MaxX, other.MaxY);

    /// <summary>The shortest distance between two boxes, which is 0 where they meet.</summary>
    public double Distance(in Box other) => double.Hypot(
        Math.Max(0, Math.Max(MinX - other.MaxX, other.MinX - MaxX)),
        Math.Max(0, Math.Max(MinY - other.MaxY, other.MinY - MaxY)));
}
