namespace Emulation.World.Tests;

internal static class Statistics
{
    /// <summary>Kolmogorov-Smirnov: a sample from the distribution exceeds 1.95/√n one time in 1,000.</summary>
    public static void AssertDistribution(IEnumerable<double> sample, Func<double, double> cdf)
    {
        double[] sorted = [.. sample.Order()];
        double distance = sorted.Select((x, i) => Math.Abs(cdf(x) - ((i + 0.5) / sorted.Length))).Max();
        Assert.InRange(distance, 0, 1.95 / Math.Sqrt(sorted.Length));
    }

    public static double Correlation(IEnumerable<(double, double)> pairs)
    {
        (double First, double Second)[] all = [.. pairs];
        return MathNet.Numerics.Statistics.Correlation.Pearson(all.Select(pair => pair.First), all.Select(pair => pair.Second));
    }
}
