using System.Numerics;

namespace Emulation.Analysis.Formulas;

/// <summary>What the correlator makes of Q Zadoff-Chu blocks of N samples, of noise and of Wi-Fi.</summary>
public static class InterruptCorrelation
{
    /// <summary>The paper's sample rate in the 5.8 GHz band.</summary>
    public const double SampleRateHz = 150e6;

    /// <summary>
    /// Proposition 1: |y[ℓ]| = 2·|sin(πMℓ²/N) / sin(πMℓ/N)| between two blocks of opposite sign.
    /// Between blocks of the same sign it is zero.
    /// </summary>
    /// <param name="lag">ℓ, from 1 to N − 1.</param>
    /// <param name="n">The block length N.</param>
    /// <param name="root">The Zadoff-Chu root, coprime to N. The paper calls it both J and M.</param>
    public static double SideLobe(int lag, int n, int root = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(lag);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(lag, n);
        if (BigInteger.GreatestCommonDivisor(root, n) != 1)
        {
            throw new ArgumentException("The root must be coprime to the block length.", nameof(root));
        }

        long step = (long)root * lag % n;
        return 2 * Math.Abs(double.SinPi((double)(step * lag % n) / n) / double.SinPi((double)step / n));
    }

    /// <summary>Lemma 2: white noise of unit power leaves the correlator with variance NQ.</summary>
    public static double NoiseVariance(int n, int q)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(n);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(q);
        return (double)n * q;
    }

    /// <summary>
    /// Lemma 3: σx², the correlator's variance under OFDM of unit power, for root 1. This is the form that the paper's
    /// appendix derives; the statement of the lemma has a stray factor and a misplaced conjugate.
    /// </summary>
    /// <param name="n">The block length N.</param>
    /// <param name="q">The number of blocks Q.</param>
    /// <param name="subcarriers">The interferer's transform size M.</param>
    /// <param name="oversampling">F: the receiver's sample rate over the interferer's bandwidth.</param>
    public static double WifiVariance(int n, int q, int subcarriers = 64, double oversampling = 7.5)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(subcarriers);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(oversampling);

        // The double sum over n and n′ is the squared magnitude of a single sum.
        double energy = 0;
        for (int k = 0; k < subcarriers; k++)
        {
            Complex sum = 0;
            for (long i = 0; i < n; i++)
            {
                double halfTurns = ((double)(i * (i + (n % 2))) / n) + (2 * k * i / (oversampling * subcarriers));
                sum += Complex.FromPolarCoordinates(1, Math.PI * halfTurns);
            }

            energy += sum.Magnitude * sum.Magnitude;
        }

        return NoiseVariance(n, q) * energy / ((double)n * subcarriers);
    }

    /// <summary>
    /// How far a carrier offset lowers the correlation peak at the true lag, in dB (the Dirichlet kernel over NQ samples).
    /// It is infinite where the carrier turns a whole number of times during the signal.
    /// </summary>
    public static double CoherentLossDb(double offsetHz, int n, int q, double sampleRateHz = SampleRateHz)
    {
        double samples = NoiseVariance(n, q);
        double turns = offsetHz / sampleRateHz;
        return double.IsInteger(turns) ? 0 : -20 * Math.Log10(Math.Abs(double.SinPi(turns * samples) / (samples * double.SinPi(turns))));
    }
}
