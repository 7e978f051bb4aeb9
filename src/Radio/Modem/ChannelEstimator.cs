using System.Numerics;
using System.Runtime.CompilerServices;
using static Emulation.Radio.WarningPacket;

namespace Emulation.Radio;

/// <summary>
/// Turns the preamble's noisy value on each subcarrier into a channel estimate. It takes out the mean delay, then
/// averages neighbours over the width that best predicts each subcarrier from the others: all of them on a flat
/// channel, few under multipath.
/// </summary>
internal static class ChannelEstimator
{
    private static ReadOnlySpan<int> HalfWidths => [UsedSubcarriers, 16, 6, 2, 1];

    /// <summary>Smooths in place, and returns the preamble's SINR: the part that neighbours predict over the part they do not.</summary>
    public static double Smooth(Span<Complex> channel) => Smooth(channel, out _);

    /// <summary>Also gives the energy of the part that they do not predict.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Smooth(Span<Complex> channel, out double noiseEnergy)
    {
        Span<Complex> ramp = stackalloc Complex[UsedSubcarriers], sums = stackalloc Complex[UsedSubcarriers + 1];
        double slope = TurnsPerSubcarrier(channel, 8, 0);
        slope = TurnsPerSubcarrier(channel, 28, slope);
        Complex step = IqMath.FromTurns(slope), phasor = 1;
        sums[0] = 0;
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            ramp[used] = phasor;
            channel[used] = channel[used].Times(Complex.Conjugate(phasor));
            sums[used + 1] = sums[used] + channel[used];
            phasor = phasor.Times(Bin(used) == -1 ? step.Times(step) : step);
        }

        int best = 0;
        double leastError = double.PositiveInfinity;
        foreach (int halfWidth in HalfWidths)
        {
            double error = 0;
            for (int used = 0; used < UsedSubcarriers; used++)
            {
                (int from, int to) = Neighbours(used, halfWidth);
                Complex predicted = (sums[to] - sums[from] - channel[used]).Scaled(1.0 / (to - from - 1));
                error += (channel[used] - predicted).Norm();
            }

            (best, leastError) = error < leastError ? (halfWidth, error) : (best, leastError);
        }

        double energy = 0;
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            (int from, int to) = Neighbours(used, best);
            energy += channel[used].Norm();
            channel[used] = (sums[to] - sums[from]).Scaled(1.0 / (to - from)).Times(ramp[used]);
        }

        noiseEnergy = leastError;
        return (energy / leastError) - 1;
    }

    [MethodImpl(Simd.Inline)]
    private static (int From, int To) Neighbours(int used, int halfWidth) =>
        (Math.Max(0, used - halfWidth), Math.Min(UsedSubcarriers, used + halfWidth + 1));

    // The phase step between subcarriers a distance apart on the same side of the unused centre, taken near a guess.
    [MethodImpl(Simd.Hot)]
    private static double TurnsPerSubcarrier(ReadOnlySpan<Complex> channel, int distance, double guess)
    {
        const int Half = UsedSubcarriers / 2;
        Complex sum = 0;
        for (int used = 0; used + distance < Half; used++)
        {
            sum += channel[used + distance].Times(Complex.Conjugate(channel[used]))
                + channel[Half + used + distance].Times(Complex.Conjugate(channel[Half + used]));
        }

        return guess + ((sum * IqMath.FromTurns(-guess * distance)).Turns() / distance);
    }
}
