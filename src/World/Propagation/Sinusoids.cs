using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Emulation.World;

/// <summary>
/// Plane waves over the positions of both ends of a link, four to a vector. Their sums are random processes that can
/// be read anywhere, in any order. The vectors have one width and no fused operations, so all processors agree.
/// </summary>
internal readonly record struct Sinusoids(Vector256<double> Ax, Vector256<double> Ay, Vector256<double> Bx, Vector256<double> By)
{
    public const int Count = 32;

    /// <summary>All <see cref="Count"/> waves, from each one's spatial frequency and direction at either end.</summary>
    public static Sinusoids[] Create(Func<int, (double PerM, double Turns)> atA, Func<int, (double PerM, double Turns)> atB)
    {
        Span<double> parts = stackalloc double[16];
        var groups = new Sinusoids[Count / 4];
        for (int n = 0; n < Count; n++)
        {
            int lane = n % 4;
            (parts[lane], parts[4 + lane]) = Cartesian(atA(n));
            (parts[8 + lane], parts[12 + lane]) = Cartesian(atB(n));
            groups[n / 4] = new(Load(parts), Load(parts[4..]), Load(parts[8..]), Load(parts[12..]));
        }

        return groups;
    }

    /// <summary>Phases in turns at two positions, or their rates at two velocities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Turns(double ax, double ay, double bx, double by) => (Ax * ax) + (Ay * ay) + ((Bx * bx) + (By * by));

    /// <summary>Four phases in turns, from 64 random bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Phases(ulong bits) =>
        ((Vector256.Create(bits << 36, bits << 20, bits << 4, bits >> 12) & Vector256.Create(0xFFFFUL << 36)) | Vector256<double>.One.AsUInt64()).AsDouble();

    /// <summary>cos(2π·turns) to 1e-9.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Cos(Vector256<double> turns)
    {
        // The Taylor series of sin x, for the x within a quarter turn of 0 that has this sine.
        Vector256<double> x = (Vector256.Create(0.25) - Vector256.Abs(turns - Vector256.Round(turns))) * Math.Tau;
        Vector256<double> x2 = x * x;
        Vector256<double> sum = (x2 * (1.0 / 6_227_020_800)) - Vector256.Create(1.0 / 39_916_800);
        sum = (sum * x2) + Vector256.Create(1.0 / 362_880);
        sum = (sum * x2) - Vector256.Create(1.0 / 5040);
        sum = (sum * x2) + Vector256.Create(1.0 / 120);
        sum = (sum * x2) - Vector256.Create(1.0 / 6);
        return x + (sum * x2 * x);
    }

    /// <summary>Adds the lanes in a fixed order, which <c>Vector256.Sum</c> does not promise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector256<double> lanes) => lanes[0] + lanes[1] + (lanes[2] + lanes[3]);

    private static Vector256<double> Load(ReadOnlySpan<double> values) => Vector256.Create(values);

    private static (double X, double Y) Cartesian((double PerM, double Turns) wave)
    {
        (double sin, double cos) = double.SinCosPi(2 * wave.Turns);
        return (wave.PerM * cos, wave.PerM * sin);
    }
}
