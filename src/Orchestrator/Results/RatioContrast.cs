using Emulation.Core;
using MathNet.Numerics.Distributions;

namespace Emulation.Orchestrator;

/// <summary>One trial's share of a ratio of sums, such as its lost deliveries and those that were due.</summary>
internal readonly record struct Fraction(double Top, double Bottom);

/// <summary>An estimate, with its 95% interval if the trials are enough for one.</summary>
internal readonly record struct Estimate(double Value, (double Low, double High)? Interval);

/// <summary>
/// How a ratio of sums differs between two studies, by the delta method with the trial as the unit. Where trials of one
/// number share their random draws, what they have in common cancels.
/// </summary>
internal sealed class RatioContrast
{
    // With fewer trials that count, the scatter between them says too little.
    private const int LeastTrials = 10;

    public RatioContrast(
        IReadOnlyDictionary<int, Fraction> first, IReadOnlyDictionary<int, Fraction> second, bool paired)
    {
        var a = new Side(first);
        var b = new Side(second);
        First = a.Ratio;
        Second = b.Ratio;
        if (a.Ratio is not { } ratioA || b.Ratio is not { } ratioB)
        {
            return;
        }

        double difference = ratioB - ratioA;
        Scatter? scatter = ScatterOf(a, 1, b, 1, paired);
        Difference = new(difference, scatter?.HalfWidth is { } half ? (difference - half, difference + half) : null);
        PValue = scatter?.PValueOf(difference);
        if (ratioA > 0)
        {
            // On the logarithm, so that swapping the studies inverts the interval.
            double ratio = ratioB / ratioA;
            bool hasBoth = Math.Min(a.Counting, b.Counting) >= LeastTrials;
            double? logHalf = hasBoth ? ScatterOf(a, 1 / ratioA, b, 1 / ratioB, paired)?.HalfWidth : null;
            Ratio = new(ratio, logHalf is { } log ? (ratio * Math.Exp(-log), ratio * Math.Exp(log)) : null);
        }
    }

    /// <summary>Null if its bottom is 0.</summary>
    public double? First { get; }

    /// <inheritdoc cref="First"/>
    public double? Second { get; }

    /// <summary>The second less the first.</summary>
    public Estimate? Difference { get; }

    /// <summary>The second over the first.</summary>
    public Estimate? Ratio { get; }

    /// <summary>Whether the difference's interval excludes 0. Null without one.</summary>
    public bool? Differs => Difference?.Interval is var (low, high) ? low > 0 || high < 0 : null;

    /// <summary>How often chance alone gives so large a difference, either way. Null without an interval.</summary>
    public double? PValue { get; }

    private static Scatter? ScatterOf(Side a, double scaleA, Side b, double scaleB, bool paired)
    {
        // A study that has seen no loss has no scatter, and must be long enough to have seen the other's.
        bool IsLongEnough(Side side, Side other) =>
            side.Counting >= LeastTrials || (double)side.Trials * other.Counting / other.Trials >= LeastTrials;
        if (!IsLongEnough(a, b) || !IsLongEnough(b, a) || Math.Min(a.Trials, b.Trials) < LeastTrials)
        {
            return null;
        }

        double ownA = scaleA * scaleA * a.Variance;
        double ownB = scaleB * scaleB * b.Variance;
        double variance = ownA + ownB;
        if (paired && CountUnequalPairs(a, b) >= LeastTrials)
        {
            double covariance = a.Pulls.Sum(trial => trial.Value * b.Pulls.GetValueOrDefault(trial.Key));
            variance = Math.Max(0, variance - (2 * scaleA * scaleB * covariance));
        }

        // The shorter study may have missed rare, large losses. Its trials scatter at least as the longer one's do.
        if (a.Trials < b.Trials)
        {
            variance += Math.Max(0, (ownB * b.Trials / a.Trials) - ownA);
        }
        else if (b.Trials < a.Trials)
        {
            variance += Math.Max(0, (ownA * a.Trials / b.Trials) - ownB);
        }

        int freedom = Math.Max(LeastTrials, Math.Min(a.Counting, b.Counting)) - 1;
        return new Scatter(Math.Sqrt(variance), freedom);
    }

    // A few of these say little about how much pairs differ, so the studies then count as unpaired.
    private static int CountUnequalPairs(Side a, Side b) =>
        a.Fractions.Count(trial => b.Fractions.TryGetValue(trial.Key, out Fraction other) && other != trial.Value);

    private readonly record struct Scatter(double StandardError, int Freedom)
    {
        public double HalfWidth => Student.Quantile975(Freedom) * StandardError;

        public double PValueOf(double difference) =>
            difference == 0 ? 1 : 2 * StudentT.CDF(0, 1, Freedom, -Math.Abs(difference) / StandardError);
    }

    private sealed class Side
    {
        public Side(IReadOnlyDictionary<int, Fraction> trials)
        {
            double bottom = trials.Values.Sum(trial => trial.Bottom);
            Fractions = trials;
            Counting = trials.Values.Count(trial => trial.Top > 0);
            Ratio = bottom > 0 ? trials.Values.Sum(trial => trial.Top) / bottom : null;
            double unbiased = Math.Sqrt(Trials / Math.Max(1, Trials - 1.0));
            Pulls = trials.ToDictionary(
                trial => trial.Key,
                trial => unbiased * (trial.Value.Top - ((Ratio ?? 0) * trial.Value.Bottom)) / bottom);
        }

        public IReadOnlyDictionary<int, Fraction> Fractions { get; }

        public int Trials => Fractions.Count;

        public double Variance => Pulls.Values.Sum(pull => pull * pull);

        /// <summary>The trials that add to the top.</summary>
        public int Counting { get; }

        public double? Ratio { get; }

        /// <summary>How far each trial moves the ratio.</summary>
        public Dictionary<int, double> Pulls { get; }
    }
}
