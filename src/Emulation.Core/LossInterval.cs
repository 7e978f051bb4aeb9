using MathNet.Numerics;

namespace Emulation.Core;

/// <summary>
/// A loss rate and its interval over trials. Losses within a trial are correlated, so the trial is the unit.
/// The sums are integers: the order of the trials cannot change the result.
/// </summary>
/// <param name="mostDue">
/// The most that one trial can have due, if that may be more than any trial so far has had.
/// </param>
internal sealed class LossTally(long mostDue = 0)
{
    private const double Tail = 0.025;
    private const double TailSigmas = 1.959963984540054;

    // With fewer, the scatter between trials says little about the trials not seen.
    private const int LeastLossyTrials = 10;

    private Int128 _lostSquared;
    private Int128 _lostTimesDue;
    private Int128 _dueSquared;

    /// <summary>Trials in which something was due. The others say nothing about the rate.</summary>
    public long Trials { get; private set; }

    /// <summary>Those that lost something.</summary>
    public long LossyTrials { get; private set; }

    public long Lost { get; private set; }

    public long Due { get; private set; }

    /// <summary>The size that the interval gives to a trial that has not been seen.</summary>
    public long MostDue { get; private set; } = mostDue;

    /// <summary>Lost over due, or 0 while nothing was due.</summary>
    public double Rate => Due == 0 ? 0 : (double)Lost / Due;

    /// <summary>The standard error of <see cref="Rate"/>, or NaN below two trials. It misleads when losses are few.</summary>
    public double StandardError => Trials < 2 ? double.NaN : Math.Sqrt(Scatter(Rate) * Trials / (Trials - 1)) / Due;

    /// <summary>The fewest trials, none with a loss, whose upper bound falls below <paramref name="rate"/>.</summary>
    public static double TrialsToBound(double rate) => Math.Ceiling(Math.Log(Tail) / Math.Log(1 - rate));

    /// <summary>Counts one trial, or <paramref name="trials"/> that ended alike.</summary>
    public void Add(long lost, long due, long trials = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(lost);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(lost, due);
        Trials += due > 0 ? trials : 0;
        MostDue = Math.Max(MostDue, trials > 0 ? due : 0);
        LossyTrials += lost > 0 ? trials : 0;
        Lost += lost * trials;
        Due += due * trials;
        _lostSquared += (Int128)lost * lost * trials;
        _lostTimesDue += (Int128)lost * due * trials;
        _dueSquared += (Int128)due * due * trials;
    }

    /// <summary>
    /// Clopper-Pearson, extended to trials that lose a part of what is due. Each end weights the trials at random
    /// (a flat Dirichlet) together with one unseen trial of the largest size, which loses nothing for the lower end and
    /// everything for the upper. That allows for an avalanche too rare to have shown yet. For equal trials without loss
    /// it gives 1 − 0.025^(1/trials).
    /// </summary>
    public (double Low, double High) Interval95()
    {
        if (Trials == 0)
        {
            return (0, 1);
        }

        if (Lost == 0)
        {
            return (0, 1 - SeenShare());
        }

        return Lost == Due ? (SeenShare(), 1) : (Math.Min(Rate, End(upper: false)), Math.Max(Rate, End(upper: true)));
    }

    /// <summary>
    /// From the scatter between trials alone: Student's t on the rate's logarithm. It allows for no trial unlike those
    /// seen. Null while too few have lost anything.
    /// </summary>
    public (double Low, double High)? ObservedInterval95()
    {
        if (LossyTrials < LeastLossyTrials)
        {
            return null;
        }

        double factor = Math.Exp(Student.Quantile975(LossyTrials - 1) * StandardError / Rate);
        return (Rate / factor, Math.Min(1, Rate * factor));
    }

    /// <summary>
    /// The share of the weight that the seen trials keep in all but the tail of the draws. Their weighted sum is taken
    /// as a gamma variable of the same mean and variance, which is exact for equal trials and errs on the safe side
    /// otherwise.
    /// </summary>
    private double SeenShare()
    {
        double typicalDue = (double)_dueSquared / Due;
        double equalTrials = Due / typicalDue;
        double ofEqualTrials = Math.Pow(Tail, 1 / equalTrials);
        return ofEqualTrials / (ofEqualTrials + ((1 - ofEqualTrials) * MostDue / typicalDue));
    }

    /// <summary>A quantile of the beta distribution that has the mean and variance of the reweighted ratio.</summary>
    private double End(bool upper)
    {
        double unseenDue = MostDue;
        double unseenLost = upper ? unseenDue : 0;
        double due = Due + unseenDue;
        double mean = (Lost + unseenLost) / due;
        double variance = (Scatter(mean) + Math.Pow(unseenLost - (mean * unseenDue), 2)) / (due * due) * (Trials + 1) / (Trials + 2);
        double size = Math.Max(1, (mean * (1 - mean) / variance) - 1);
        double a = mean * size, b = (1 - mean) * size;
        if (Math.Min(a, b) > 1000)
        {
            // Cornish-Fisher: here the incomplete beta function is slow and loses digits.
            double skew = 2 * (b - a) * Math.Sqrt(size + 1) / ((size + 2) * Math.Sqrt(a * b));
            return mean + (Math.Sqrt(variance) * ((upper ? TailSigmas : -TailSigmas) + (skew * ((TailSigmas * TailSigmas) - 1) / 6)));
        }

        // Bisection, because the library's inverse has an absolute tolerance and rates go far below it.
        double low = 0, high = 1;
        for (int step = 0; step < 200 && high - low > 1e-12 * high; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = SpecialFunctions.BetaRegularized(a, b, middle) < (upper ? 1 - Tail : Tail) ? (middle, high) : (low, middle);
        }

        return upper ? high : low;
    }

    /// <summary>Σ (lost − rate·due)² over the trials.</summary>
    private double Scatter(double rate) =>
        Math.Max(0, (double)_lostSquared - (2 * rate * (double)_lostTimesDue) + (rate * rate * (double)_dueSquared));
}
