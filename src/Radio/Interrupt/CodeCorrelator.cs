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

    private readonly int _length;
    private readonly Terms _plusPlus;
    private readonly Terms _minusMinus;
    private readonly Terms _plusMinus;
    private readonly Terms _minusPlus;

    public CodeCorrelator(float[] first, float[] second)
    {
        _length = first.Length;
        _plusPlus = new Terms(_length, q => first[q] > 0 && second[q] > 0);
        _minusMinus = new Terms(_length, q => first[q] < 0 && second[q] < 0);
        _plusMinus = new Terms(_length, q => first[q] > 0 && second[q] < 0);
        _minusPlus = new Terms(_length, q => first[q] < 0 && second[q] > 0);
    }

    /// <summary>first[r] = Σ code[q]·column[r + q], and the same for the second code.</summary>
    /// <remarks>The column is zero from <paramref name="depth"/> on.</remarks>
    [MethodImpl(Hot)]
    public void Correlate(Floats* column, int outputs, int depth, Floats* first, Floats* second)
    {
        for (int r = 0; r < outputs; r += Group)
        {
            int terms = Math.Clamp(depth - r, 0, _length);
            SignedSum(column + r, _plusPlus.Before(terms), _minusMinus.Before(terms), first + r);
            SignedSum(column + r, _plusMinus.Before(terms), _minusPlus.Before(terms), second + r);
            for (int i = r; i < r + Group; i++)
            {
                (first[i], second[i]) = (first[i] + second[i], first[i] - second[i]);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void SignedSum(Floats* column, ReadOnlySpan<int> plus, ReadOnlySpan<int> minus, Floats* sums)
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
    private static void SumFour(Floats* column, ReadOnlySpan<int> plus, ReadOnlySpan<int> minus, Floats* sums)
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
    private static void SumEight(Floats* column, ReadOnlySpan<int> plus, ReadOnlySpan<int> minus, Floats* sums)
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

    /// <summary>The places in the codes that have one pair of signs.</summary>
    private sealed class Terms
    {
        private readonly int[] _places;
        private readonly int[] _countsBefore;

        public Terms(int length, Func<int, bool> belongs)
        {
            _places = [.. Enumerable.Range(0, length).Where(belongs)];
            _countsBefore = [.. Enumerable.Range(0, length + 1).Select(end => _places.Count(place => place < end))];
        }

        [MethodImpl(Inline)]
        public ReadOnlySpan<int> Before(int end) => _places.AsSpan(0, _countsBefore[end]);
    }
}
