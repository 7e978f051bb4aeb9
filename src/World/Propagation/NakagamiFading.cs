using System.Collections.Concurrent;
using System.Numerics;
using Emulation.Core;
using MathNet.Numerics;

namespace Emulation.World;

/// <summary>
/// Nakagami-m fading for any m: each Rayleigh power is replaced by the gamma-distributed one of the same rank, which
/// keeps the phase and the timing of the fades.
/// </summary>
internal sealed class NakagamiFading(double? m) : Fading
{
    private const double NearM = 80;

    private static readonly ConcurrentDictionary<double, GammaRanks> Tables = [];

    private readonly GammaRanks _near = Tables.GetOrAdd(m ?? 1.5, shape => new(shape));
    private readonly GammaRanks _far = Tables.GetOrAdd(m ?? 0.75, shape => new(shape));

    public override double MarginDb => Units.ToDb(RareRayleighPower * Math.Pow(_far.Scale(RareRayleighPower), 2));

    public override Ray At(in Link link, ulong tapKey, Ray? direct)
    {
        (Complex gain, Complex rateHz) = ScatterRings.At(link, tapKey);
        return Turning(link, gain, rateHz) with { Gain = gain * (link.DistanceM < NearM ? _near : _far).Scale(Power(gain)) };
    }

    // The map from exponential to gamma power is nearly straight on logarithmic axes, so a short table holds it.
    private sealed class GammaRanks(double m)
    {
        private const double FirstLog = -12;
        private const int StepsPerLog = 16;
        private const int Steps = 15 * StepsPerLog;

        private readonly double[] _logRatios = [.. Enumerable.Range(0, Steps + 1).Select(i => LogRatio(m, FirstLog + ((double)i / StepsPerLog)))];

        /// <summary>The factor on an amplitude that has this Rayleigh power.</summary>
        public double Scale(double power)
        {
            double place = (Math.Log(power + double.Epsilon) - FirstLog) * StepsPerLog;
            int i = Math.Clamp((int)place, 0, Steps - 1);
            return Math.Exp((_logRatios[i] + ((place - i) * (_logRatios[i + 1] - _logRatios[i]))) / 2);
        }

        private static double LogRatio(double m, double logPower) =>
            Math.Log(SpecialFunctions.GammaLowerRegularizedInv(m, 1 - Math.Exp(-Math.Exp(logPower))) / m) - logPower;
    }
}
