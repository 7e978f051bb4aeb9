namespace Emulation.Radio;

/// <summary>The share of a path's amplitude that the first stage shows at a distance from its delay.</summary>
internal static class PeakShape
{
    /// <summary>At a whole lag. The chirp fills the band evenly, so its peak is a sinc.</summary>
    public static double AtLag(double distanceLags) =>
        Math.Abs(distanceLags) < 1e-6 ? 1 : double.SinPi(distanceLags) / (Math.PI * distanceLags);

    /// <summary>
    /// What a neighbouring test adds to the chance of the best one, from 1 where both show the same power. The sixth
    /// power of their ratio follows the mean of the larger of two correlated normal values.
    /// </summary>
    public static double SecondChance(double powerRatio)
    {
        double cube = powerRatio * powerRatio * powerRatio;
        return cube * cube;
    }

    /// <summary>At a <see cref="HalfLag"/>, scaled so that white noise is as strong there as at a whole lag.</summary>
    public static double AtHalfLag(double distanceLags)
    {
        double inner = AtLag(distanceLags - 0.5) + AtLag(distanceLags + 0.5);
        double outer = AtLag(distanceLags - 1.5) + AtLag(distanceLags + 1.5);
        return (inner + (HalfLag.OuterWeight * outer)) / Math.Sqrt(HalfLag.NoiseGain);
    }

    /// <summary>
    /// The white noise that shows as much in the first stage as another interrupt of unit power, whose blocks start
    /// some lags away. Each block of the window holds the end of one of its blocks and the start of the next.
    /// </summary>
    public static double AsNoise(double distanceLags, int n)
    {
        double lags = distanceLags - (n * Math.Floor(distanceLags / n));
        double turn = double.SinPi(lags / n);
        if (Math.Abs(turn) < 1e-6)
        {
            return n;
        }

        double longer = double.SinPi(lags * (n - lags) / n) / turn;
        double shorter = double.SinPi(lags * lags / n) / turn;
        return ((longer * longer) + (shorter * shorter)) / n;
    }
}
