using System.Numerics;
using System.Runtime.Intrinsics;
using Emulation.Core;

namespace Emulation.World;

/// <summary>
/// The double-ring model: each end is surrounded by scatterers, and the sum of their waves is complex normal with
/// the correlation J0(2πΔa/λ)·J0(2πΔb/λ). It follows positions, so it stays continuous when a vehicle changes speed.
/// </summary>
internal sealed class ScatterRings
{
    private readonly Sinusoids[] _waves;

    public ScatterRings(ulong key)
    {
        RandomStream random = new(key);
        (double turnA, double turnB) = (random.NextDouble(), random.NextDouble());

        // Even spacing round both rings, in a lattice, gives even a single link nearly the right correlation.
        _waves = Sinusoids.Create(n => (1, turnA + ((double)n / Sinusoids.Count)), n => (1, turnB + (7.0 * n / Sinusoids.Count)));
    }

    /// <summary>The sum of the waves, of mean power 1, and its rate of change over 2πj. The key sets their phases.</summary>
    public (Complex Gain, Complex RateHz) At(in Link link, ulong key)
    {
        (Pose a, Pose b, double wavesPerM) = (link.A, link.B, link.WavesPerM);
        RandomStream random = new(key);
        Vector256<double> real = default, imaginary = default, realRate = default, imaginaryRate = default;
        foreach (ref readonly Sinusoids waves in _waves.AsSpan())
        {
            Vector256<double> turns = (waves.Turns(a.XM, a.YM, b.XM, b.YM) * wavesPerM) + Sinusoids.Phases(random.NextUInt64());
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
            new Complex(Sinusoids.Sum(realRate), Sinusoids.Sum(imaginaryRate)) * (scale * wavesPerM));
    }
}
