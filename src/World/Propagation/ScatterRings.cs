using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;

namespace Emulation.World;

/// <summary>
/// The double-ring model: each end is surrounded by scatterers, and the sum of their waves is complex normal with
/// the correlation J0(2πΔa/λ)·J0(2πΔb/λ). It follows positions, so it stays continuous when a vehicle changes speed.
/// Phases need double precision until their whole turns are dropped, and single precision after that.
/// </summary>
internal static class ScatterRings
{
    private static readonly double Scale = 1 / Math.Sqrt(Sinusoids.Count);

    // Even spacing round both rings, in a lattice, gives even a single link nearly the right correlation.
    private static readonly Sinusoids[] Waves =
        Sinusoids.Create(n => (1, (double)n / Sinusoids.Count), n => (1, 7.0 * n / Sinusoids.Count));

    /// <summary>The sum of the waves, of mean power 1. The key turns the rings and sets the phases.</summary>
    public static Complex GainAt(in Link link, ulong key)
    {
        RandomStream random = new(key);
        (Pose a, Pose b) = TurnedEnds(link, ref random);
        Vector256<float> real = default;
        Vector256<float> imaginary = default;
        for (int group = 0; group < Waves.Length; group += 2)
        {
            Vector256<float> turns = Phases(group, a, b, ref random);
            real += Cos(turns);
            imaginary += Sin(turns);
        }

        return Total(real, imaginary);
    }

    /// <summary>The same sum, and its rate of change over 2πj.</summary>
    public static (Complex Gain, Complex RateHz) At(in Link link, ulong key)
    {
        RandomStream random = new(key);
        (Pose a, Pose b) = TurnedEnds(link, ref random);
        Vector256<float> real = default;
        Vector256<float> imaginary = default;
        Vector256<float> realRate = default;
        Vector256<float> imaginaryRate = default;
        for (int group = 0; group < Waves.Length; group += 2)
        {
            Vector256<float> turns = Phases(group, a, b, ref random);
            Vector256<float> speeds = Vector256.Narrow(
                Waves[group].Turns(a.VxMps, a.VyMps, b.VxMps, b.VyMps),
                Waves[group + 1].Turns(a.VxMps, a.VyMps, b.VxMps, b.VyMps));
            Vector256<float> cos = Cos(turns);
            Vector256<float> sin = Sin(turns);
            real += cos;
            imaginary += sin;
            realRate += cos * speeds;
            imaginaryRate += sin * speeds;
        }

        return (Total(real, imaginary), Total(realRate, imaginaryRate));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Pose A, Pose B) TurnedEnds(in Link link, ref RandomStream random)
    {
        double turnsA = random.NextDouble();
        double turnsB = random.NextDouble();
        Vector256<double> turn =
            Sinusoids.Cos(Vector256.Create(turnsA, turnsA - 0.25, turnsB, turnsB - 0.25)) * link.WavesPerM;
        return (Turned(link.A, turn[0], turn[1]), Turned(link.B, turn[2], turn[3]));
    }

    // Turned and scaled to wavelengths.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pose Turned(in Pose pose, double cos, double sin) => new(
        (cos * pose.XM) - (sin * pose.YM),
        (sin * pose.XM) + (cos * pose.YM),
        (cos * pose.VxMps) - (sin * pose.VyMps),
        (sin * pose.VxMps) + (cos * pose.VyMps));

    // Those of two groups of waves, within half a turn of 0.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Phases(int group, in Pose a, in Pose b, ref RandomStream random)
    {
        Vector256<double> first = Waves[group].Turns(a.XM, a.YM, b.XM, b.YM) + Sinusoids.Phases(random.NextUInt64());
        Vector256<double> next = Waves[group + 1].Turns(a.XM, a.YM, b.XM, b.YM) + Sinusoids.Phases(random.NextUInt64());
        return Vector256.Narrow(first - Vector256.Round(first), next - Vector256.Round(next));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Cos(Vector256<float> turns) =>
        SinNearZero(Vector256.Create(0.25f) - Vector256.Abs(turns));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Sin(Vector256<float> turns)
    {
        // The sine is symmetric about a quarter turn, and odd.
        Vector256<float> quarter = Vector256.Create(0.25f);
        Vector256<float> sign = turns & Vector256.Create(-0f);
        return SinNearZero(quarter - Vector256.Abs(Vector256.Abs(turns) - quarter)) ^ sign;
    }

    // The Taylor series, which is good to 4e-6 within a quarter turn.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> SinNearZero(Vector256<float> turns)
    {
        Vector256<float> x = turns * MathF.Tau;
        Vector256<float> x2 = x * x;
        Vector256<float> sum = (x2 * (1f / 362_880)) - Vector256.Create(1f / 5040);
        sum = (sum * x2) + Vector256.Create(1f / 120);
        sum = (sum * x2) - Vector256.Create(1f / 6);
        return x + (sum * x2 * x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Total(Vector256<float> real, Vector256<float> imaginary) =>
        new(Scale * Sum(real), Scale * Sum(imaginary));

    // In a fixed order, which Vector256.Sum does not promise.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Sum(Vector256<float> lanes)
    {
        Vector128<float> half = lanes.GetLower() + lanes.GetUpper();
        return half[0] + half[1] + (half[2] + half[3]);
    }
}
