using System.Numerics;
using System.Runtime.CompilerServices;

namespace Emulation.World;

/// <summary>
/// max(x, 1)^−p for one p, several times faster than <see cref="Math.Pow"/>. Only plain sums and products are used,
/// lane by lane, so the bits do not depend on the processor's vector width.
/// </summary>
internal sealed class InversePower
{
    private const int MantissaBits = 52;
    private const int SliceBits = 7;
    private const int Entries = 1 << SliceBits;
    private const long OneBits = 1023L << MantissaBits;

    private readonly Table _ofOctave;
    private readonly Table _ofSlice;
    private readonly Table _sliceInverse;
    private readonly double _c1, _c2, _c3, _c4;

    public InversePower(double p)
    {
        for (int i = 0; i < Entries; i++)
        {
            double sliceMiddle = 1 + ((i + 0.5) / Entries);
            (_ofOctave[i], _ofSlice[i], _sliceInverse[i]) = (Math.Pow(2, -p * i), Math.Pow(sliceMiddle, -p), 1 / sliceMiddle);
        }

        _c1 = -p;
        _c2 = _c1 * (-p - 1) / 2;
        _c3 = _c2 * (-p - 2) / 3;
        _c4 = _c3 * (-p - 3) / 4;
    }

    /// <summary>Splits x into 2^octave · slice · (1 + r), for two tables and a binomial series in |r| &lt; 1/256.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(double x)
    {
        long bits = Math.Clamp(BitConverter.DoubleToInt64Bits(x) - OneBits, 0, ((long)Entries << MantissaBits) - 1);
        int octave = (int)(bits >> MantissaBits) & (Entries - 1);
        int slice = (int)(bits >> (MantissaBits - SliceBits)) & (Entries - 1);
        double r = (BitConverter.Int64BitsToDouble((bits & ((1L << MantissaBits) - 1)) | OneBits) * _sliceInverse[slice]) - 1;
        double r2 = r * r;
        return _ofOctave[octave] * _ofSlice[slice] * (1 + (_c1 * r) + (r2 * (_c2 + (_c3 * r) + (_c4 * r2))));
    }

    /// <summary>Replaces each x with scale · max(x, 1)^−p, in single precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<float> values, float scale)
    {
        int width = Vector<float>.Count;
        for (; values.Length >= width; values = values[width..])
        {
            (Of(new Vector<float>(values)) * scale).CopyTo(values);
        }

        // The rest takes the same route, so that a value's place in the span makes no difference.
        Span<float> padded = stackalloc float[width];
        values.CopyTo(padded);
        (Of(new Vector<float>(padded)) * scale).CopyTo(padded);
        padded[..values.Length].CopyTo(values);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> Of(Vector<float> x)
    {
        const int SqrtHalfBits = 0x3F3504F3;
        const float Ln2 = 0.69314718056f;
        Vector<float> one = Vector<float>.One;

        // x = 2^octave · m with m within √2 of 1, and ln m = 2 artanh((m − 1)/(m + 1)).
        Vector<int> bits = Vector.Max(Vector.AsVectorInt32(x), Vector.AsVectorInt32(one));
        Vector<int> octave = (bits - new Vector<int>(SqrtHalfBits)) >> 23;
        Vector<float> m = Vector.AsVectorSingle(bits - (octave << 23));
        Vector<float> s = (m - one) / (m + one);
        Vector<float> s2 = s * s;
        Vector<float> log2M = s * (2 / Ln2) * (one + (s2 * ((one / 3) + (s2 * ((one / 5) + (s2 * (1f / 7)))))));

        Vector<float> power = Vector.Max((Vector.ConvertToSingle(octave) + log2M) * (float)_c1, new(-125));
        Vector<float> whole = Vector.Floor(power + new Vector<float>(0.5f));
        Vector<float> t = (power - whole) * Ln2;
        Vector<float> exp = one + (t * (one + (t * ((one / 2) + (t * ((one / 6) + (t * ((one / 24) + (t * ((one / 120) + (t * (1f / 720))))))))))));
        return Vector.AsVectorSingle(Vector.AsVectorInt32(exp) + (Vector.ConvertToInt32(whole) << 23));
    }

    [InlineArray(Entries)]
    private struct Table
    {
        private double _first;
    }
}
