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

    public override double MarginDb => Units.ToDb(RareRayleighPower * _far.Ratio(RareRayleighPower));

    public override Ray At(in Link link, ulong tapKey, Ray? direct)
    {
        (Complex gain, Complex rateHz) = ScatterRings.At(link, tapKey);
        return Turning(link, gain, rateHz) with { Gain = gain * Math.Sqrt(RanksFor(link).Ratio(Power(gain))) };
    }

    public override double PowerAt(in Link link, ulong tapKey)
    {
        double rayleighPower = base.PowerAt(link, tapKey);
        return rayleighPower * RanksFor(link).Ratio(rayleighPower);
    }

    private GammaRanks RanksFor(in Link link) => link.DistanceM < NearM ? _near : _far;

    // The map from exponential to gamma power is nearly straight on logarithmic axes, so a short table holds it. The
    // leading bits of a power are its place in the table, which saves taking a logarithm.
    private sealed class GammaRanks(double m)
    {
        private const int FirstOctave = -18;
        private const int LastOctave = 5;
        private const int StepBits = 5;
        private const int FractionBits = 52 - StepBits;
        private const int Steps = (LastOctave - FirstOctave) << StepBits;
        private const long FirstBits = (1023L + FirstOctave) << 52;

        private readonly double[] _ratios =
            [.. Enumerable.Range(0, Steps + 1).Select(step => ExactRatio(m, PowerAtStep(step)))];

        /// <summary>The factor on a Rayleigh power.</summary>
        public double Ratio(double power)
        {
            long place = BitConverter.DoubleToInt64Bits(power) - FirstBits;
            if (place < 0)
            {
                // In deep fades the gamma power goes as the m-th root of the exponential one.
                return _ratios[0] * Math.Pow((power + double.Epsilon) / PowerAtStep(0), (1 / m) - 1);
            }

            int step = (int)Math.Min(place >> FractionBits, Steps - 1);
            double fraction = (place - ((long)step << FractionBits)) * (1.0 / (1L << FractionBits));
            return _ratios[step] + (fraction * (_ratios[step + 1] - _ratios[step]));
        }

        private static double PowerAtStep(int step) =>
            BitConverter.Int64BitsToDouble(FirstBits + ((long)step << FractionBits));

        private static double ExactRatio(double m, double power) =>
            SpecialFunctions.GammaLowerRegularizedInv(m, 1 - Math.Exp(-power)) / m / power;
    }
}
