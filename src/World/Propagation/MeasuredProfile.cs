using System.Numerics;
using System.Runtime.Intrinsics;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>
/// The fading of a measured delay profile. The first tap is static. Each later one is Rayleigh, with the half of a
/// Jakes spectrum that lies between 0 and its shift. The shifts hold the speeds of the measurement, so this fading
/// follows the clock and not the vehicles.
/// </summary>
internal sealed class MeasuredProfile
{
    private const int Lanes = 4;

    // Waves that arrive evenly over a quarter of a circle give half a Jakes spectrum.
    private const double TurnsBetweenWaves = 0.25 / Sinusoids.Count;

    private readonly MeasuredTap[] _taps;

    public MeasuredProfile(DelayProfile profile)
    {
        _taps = DelayProfiles.Of(profile);
        double staticShare = Units.FromDb(_taps[0].PowerDb) / _taps.Sum(tap => Units.FromDb(tap.PowerDb));
        MarginDb = Units.ToDb(staticShare + ((1 - staticShare) * Fading.RareRayleighPower));
    }

    /// <summary>The gain that at most one link in 1,000 exceeds.</summary>
    public double MarginDb { get; }

    /// <summary>A tap at a time, with a mean power of 1. The key sets its phases.</summary>
    public Ray At(long timeNs, int tap, ulong tapKey)
    {
        var random = new RandomStream(tapKey);
        if (tap == 0)
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * random.NextDouble());
            return new Ray(new Complex(cos, sin), DopplerHz: 0);
        }

        return Scattered(_taps[tap].DopplerHz, timeNs * 1e-9, ref random);
    }

    private static Ray Scattered(double shiftHz, double timeS, ref RandomStream random)
    {
        Vector256<double> firstWaves = Vector256.Create(0.0, 1, 2, 3) + Vector256.Create(random.NextDouble());
        Vector256<double> real = default;
        Vector256<double> imaginary = default;
        Vector256<double> realRate = default;
        Vector256<double> imaginaryRate = default;
        for (int wave = 0; wave < Sinusoids.Count; wave += Lanes)
        {
            Vector256<double> directions = (firstWaves + Vector256.Create((double)wave)) * TurnsBetweenWaves;
            Vector256<double> shiftsHz = Sinusoids.Cos(directions) * shiftHz;
            Vector256<double> turns = (shiftsHz * timeS) + Sinusoids.Phases(random.NextUInt64());
            Vector256<double> cos = Sinusoids.Cos(turns);
            Vector256<double> sin = Sinusoids.Cos(turns - Vector256.Create(0.25));
            real += cos;
            imaginary += sin;
            realRate += cos * shiftsHz;
            imaginaryRate += sin * shiftsHz;
        }

        var sum = new Complex(Sinusoids.Sum(real), Sinusoids.Sum(imaginary));
        double turning = (Sinusoids.Sum(realRate) * sum.Real) + (Sinusoids.Sum(imaginaryRate) * sum.Imaginary);
        double instantHz = turning / (Fading.Power(sum) + double.Epsilon);

        // The instantaneous frequency has no bound in a deep fade, but does not last there.
        double heldHz = Math.Clamp(instantHz, Math.Min(0, shiftHz), Math.Max(0, shiftHz));
        return new Ray(sum / Math.Sqrt(Sinusoids.Count), heldHz);
    }
}
