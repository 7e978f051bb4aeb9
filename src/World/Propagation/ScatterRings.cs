using System.Numerics;
using System.Runtime.Intrinsics;
using Emulation.Core;

namespace Emulation.World;

/// <summary>
/// The double-ring model: each end is surrounded by scatterers, and the sum of their waves is complex normal with
/// the correlation J0(2πΔa/λ)·J0(2πΔb/λ). It follows positions, so it stays continuous when a vehicle changes speed.
/// </summary>
internal static class ScatterRings
{
    // Even spacing round both rings, in a lattice, gives even a single link nearly the right correlation.
    private static readonly Sinusoids[] Waves = Sinusoids.Create(n => (1, (double)n / Sinusoids.Count), n => (1, 7.0 * n / Sinusoids.Count));

    /// <summary>The sum of the waves, of mean power 1, and its rate of change over 2πj. The key turns the rings and sets the phases.</summary>
    public static (Complex Gain, Complex RateHz) At(in Link link, ulong key)
    {
        RandomStream random = new(key);
        (double turnsA, double turnsB) = (random.NextDouble(), random.NextDouble());
        Vector256<double> turn = Sinusoids.Cos(Vector256.Create(turnsA, turnsA - 0.25, turnsB, turnsB - 0.25)) * link.WavesPerM;
        (Pose a, Pose b) = (Turned(link.A, turn[0], turn[1]), Turned(link.B, turn[2], turn[3]));
        Vector256<double> real = default, imaginary = default, realRate = default, imaginaryRate = default;
        foreach (ref readonly Sinusoids waves in Waves.AsSpan())
        {
            Vector256<double> turns = waves.Turns(a.XM, a.YM, b.XM, b.YM) + Sinusoids.Phases(random.NextUInt64());
            Vector256<double> speeds = waves.Turns(a.VxMps, a.VyMps, b.VxMps, b.VyMps);
            Vector256<double> cos = Sinusoids.Cos(turns);
            Vector256<double> sin = Sinusoids.Cos(turns - Vector256.Create(0.25));
            real += cos;
            imaginary += sin;
            realRate += cos * speeds;
            imaginaryRate += sin * speeds;
        }

        double scale = 1 / Math.Sqrt(Sinusoids.Count);
        return (
            new Complex(Sinusoids.Sum(real), Sinusoids.Sum(imaginary)) * scale,
            new Complex(Sinusoids.Sum(realRate), Sinusoids.Sum(imaginaryRate)) * scale);
    }

    // Turned and scaled to wavelengths.
    private static Pose Turned(in Pose pose, double cos, double sin) => new(
        (cos * pose.XM) - (sin * pose.YM),
        (sin * pose.XM) + (cos * pose.YM),
        (cos * pose.VxMps) - (sin * pose.VyMps),
        (sin * pose.VxMps) + (cos * pose.VyMps));
}
