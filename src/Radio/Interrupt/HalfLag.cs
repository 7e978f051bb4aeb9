using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>
/// The first stage halfway between two lags, interpolated from the four nearest. A signal that arrives there shows
/// 41% of its power at either lag, and 90% in this sum.
/// </summary>
internal static unsafe class HalfLag
{
    /// <summary>The weight of the outer two lags, that of the inner two being 1: sinc(3/2) over sinc(1/2).</summary>
    public const float OuterWeight = -1f / 3;

    /// <summary>The sum's power under white noise of unit power.</summary>
    public const double NoiseGain = 2 * (1 + (OuterWeight * OuterWeight));

    /// <summary>The gain for a tone, counted from the band's middle, if white noise keeps its power.</summary>
    public static double Response(double turnsPerLag) =>
        2 * (double.CosPi(turnsPerLag) + (OuterWeight * double.CosPi(3 * turnsPerLag))) / Math.Sqrt(NoiseGain);

    /// <summary>
    /// Replaces each of 16 lags by the value 1.5 lags before it, so that no later sample is needed, in each of
    /// <paramref name="rows"/> rows. <paramref name="earlier"/> holds the 16 lags before, and gets those replaced.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Interpolate(Floats* earlier, Floats* lags, int rows)
    {
        Floats* both = stackalloc Floats[2];
        for (nint row = 0; row < rows; row++)
        {
            Floats current = lags[row];
            Floats oneBack, twoBack, threeBack;
            if (Avx512F.IsSupported)
            {
                Vector512<int> before = earlier[row].AsInt32();
                oneBack = Avx512F.AlignRight32(current.AsInt32(), before, Lanes - 1).AsSingle();
                twoBack = Avx512F.AlignRight32(current.AsInt32(), before, Lanes - 2).AsSingle();
                threeBack = Avx512F.AlignRight32(current.AsInt32(), before, Lanes - 3).AsSingle();
            }
            else
            {
                both[0] = earlier[row];
                both[1] = current;
                oneBack = Load((float*)both + Lanes - 1);
                twoBack = Load((float*)both + Lanes - 2);
                threeBack = Load((float*)both + Lanes - 3);
            }

            // The band lies to one side of zero frequency, so neighbouring lags of a peak differ in sign.
            lags[row] = Fma(threeBack - current, All(OuterWeight), oneBack - twoBack);
            earlier[row] = current;
        }
    }
}
