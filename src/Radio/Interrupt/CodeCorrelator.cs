using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>
/// The second stage, equation (4), for two ±1 codes at once. Terms are grouped by their pair of signs, so each is
/// loaded and added once for both codes, with no multiplication.
/// </summary>
internal sealed unsafe class CodeCorrelator
{
    /// <summary>Outputs come in groups of this many, and inputs must be readable for a whole last group.</summary>
    public const int Group = 8;

    private readonly int[] _plusPlus;
    private readonly int[] _minusMinus;
    private readonly int[] _plusMinus;
    private readonly int[] _minusPlus;

    public CodeCorrelator(float[] first, float[] second)
    {
        int[] Where(int a, int b) => [.. Enumerable.Range(0, first.Length).Where(q => first[q] == a && second[q] == b)];
        (_plusPlus, _minusMinus, _plusMinus, _minusPlus) = (Where(1, 1), Where(-1, -1), Where(1, -1), Where(-1, 1));
    }

    /// <summary>first[r] = Σ code[q]·column[r + q], and the same for the second code.</summary>
    [MethodImpl(Hot)]
    public void Correlate(Floats* column, int outputs, Floats* first, Floats* second)
    {
        for (int r = 0; r < outputs; r += Group)
        {
            SignedSum(column + r, _plusPlus, _minusMinus, first + r);
            SignedSum(column + r, _plusMinus, _minusPlus, second + r);
            for (int i = r; i < r + Group; i++)
            {
                (first[i], second[i]) = (first[i] + second[i], first[i] - second[i]);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void SignedSum(Floats* column, int[] plus, int[] minus, Floats* sums)
    {
        if (Avx512F.IsSupported)
        {
            SumEight(column, plus, minus, sums);
            return;
        }

        // Eight whole sums would not fit sixteen narrow registers.
        SumFour(column, plus, minus, sums);
        SumFour(column + 4, plus, minus, sums + 4);
    }

    [MethodImpl(Hot)]
    private static void SumFour(Floats* column, int[] plus, int[] minus, Floats* sums)
    {
        Floats s0 = default, s1 = default, s2 = default, s3 = default;
        foreach (int q in plus)
        {
            Floats* v = column + q;
            (s0, s1, s2, s3) = (s0 + v[0], s1 + v[1], s2 + v[2], s3 + v[3]);
        }

        foreach (int q in minus)
        {
            Floats* v = column + q;
            (s0, s1, s2, s3) = (s0 - v[0], s1 - v[1], s2 - v[2], s3 - v[3]);
        }

        (sums[0], sums[1], sums[2], sums[3]) = (s0, s1, s2, s3);
    }

    [MethodImpl(Hot)]
    private static void SumEight(Floats* column, int[] plus, int[] minus, Floats* sums)
    {
        Floats s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
        foreach (int q in plus)
        {
            Floats* v = column + q;
            (s0, s1, s2, s3) = (s0 + v[0], s1 + v[1], s2 + v[2], s3 + v[3]);
            (s4, s5, s6, s7) = (s4 + v[4], s5 + v[5], s6 + v[6], s7 + v[7]);
        }

        foreach (int q in minus)
        {
            Floats* v = column + q;
            (s0, s1, s2, s3) = (s0 - v[0], s1 - v[1], s2 - v[2], s3 - v[3]);
            (s4, s5, s6, s7) = (s4 - v[4], s5 - v[5], s6 - v[6], s7 - v[7]);
        }

        (sums[0], sums[1], sums[2], sums[3]) = (s0, s1, s2, s3);
        (sums[4], sums[5], sums[6], sums[7]) = (s4, s5, s6, s7);
    }
}
