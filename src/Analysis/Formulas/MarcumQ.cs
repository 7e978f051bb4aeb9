using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Emulation.Analysis.Formulas;

/// <summary>The first-order Marcum Q-function. Each tail is summed on its own, so it keeps its digits down to 1e-290.</summary>
public static class MarcumQ
{
    /// <summary>Beyond this distance between the arguments, exp(−(a − b)²/2) is less than the smallest double.</summary>
    private const double UnderflowDistance = 39;

    /// <summary>Q1(a, b): the probability that a Rician variable with offset a and unit scale exceeds b.</summary>
    public static double Q1(double a, double b) => Mixture(a, b, SpecialFunctions.GammaUpperRegularized, a > b);

    /// <summary>1 − Q1(a, b), without the cancellation of that subtraction.</summary>
    public static double Complement(double a, double b) => Mixture(a, b, SpecialFunctions.GammaLowerRegularized, b > a);

    /// <summary>A noncentral χ² is a Poisson mixture of central ones. Every term is positive.</summary>
    private static double Mixture(double a, double b, Func<double, double, double> gammaTail, bool likely)
    {
        if (!(a >= 0 && b >= 0) || Math.Min(a, b) > 1e4)
        {
            throw new ArgumentOutOfRangeException(a >= 0 ? nameof(b) : nameof(a), "Both must be at least 0, and one at most 10,000.");
        }

        if (Math.Abs(a - b) > UnderflowDistance)
        {
            return likely ? 1 : 0;
        }

        double mean = a * a / 2, limit = b * b / 2;
        if (mean == 0)
        {
            return gammaTail(1, limit);
        }

        // The terms peak at a²/2 for the likely tail and at ab/2 for the unlikely one.
        double peak = likely ? mean : a * b / 2;
        double reach = 40 + (10 * Math.Sqrt(peak));
        double sum = 0;
        for (int j = (int)Math.Max(0, peak - reach); j <= peak + reach; j++)
        {
            sum += Poisson.PMF(mean, j) * gammaTail(j + 1, limit);
        }

        return Math.Min(1, sum);
    }
}
