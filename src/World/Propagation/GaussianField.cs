using System.Runtime.Intrinsics;
using Emulation.Core;

namespace Emulation.World;

/// <summary>
/// A standard normal value for every pair of places. When the ends move by Δa and Δb, its correlation is
/// exp(−(Δa + Δb) / decorrelation), whether the same vehicles moved or others stand there.
/// </summary>
internal sealed class GaussianField
{
    private readonly double _decorrelationM;
    private readonly Sinusoids[] _waves;
    private readonly Vector256<double>[] _phases;

    public GaussianField(ulong key, double decorrelationM)
    {
        RandomStream random = new(key);
        _decorrelationM = decorrelationM;

        // Each wave takes one slice of the spectrum at each end; the odd stride pairs slow slices with fast ones.
        _waves = Sinusoids.Create(Draw, n => Draw(((13 * n) + 7) % Sinusoids.Count));
        _phases = [.. _waves.Select(_ => Sinusoids.Phases(random.NextUInt64()))];

        // An exponential correlation in the plane has the share 1 − 1/√(1 + (kD)²) of its power below wavenumber k.
        (double, double) Draw(int slice)
        {
            double above = (slice + 1 - random.NextDouble()) / Sinusoids.Count;
            return (Math.Sqrt((1 / (above * above)) - 1) / (Math.Tau * decorrelationM), random.NextDouble());
        }
    }

    public double At(in Link link)
    {
        (Pose a, Pose b) = (link.A, link.B);
        Vector256<double> sum = default;
        for (int i = 0; i < _waves.Length; i++)
        {
            // Both ways round, so that it does not matter which vehicle stands at which place.
            ref readonly Sinusoids waves = ref _waves[i];
            sum += Sinusoids.Cos(waves.Turns(a.XM, a.YM, b.XM, b.YM) + _phases[i]) + Sinusoids.Cos(waves.Turns(b.XM, b.YM, a.XM, a.YM) + _phases[i]);
        }

        // The two ways are correlated on a short link, which would otherwise raise the variance.
        double apart = link.TrueDistanceM / _decorrelationM;
        return Sinusoids.Sum(sum) / Math.Sqrt(Sinusoids.Count * (apart > 10 ? 1 : 1 + Math.Exp(-2 * apart)));
    }
}
