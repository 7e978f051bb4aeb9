global using Floats = System.Runtime.Intrinsics.Vector512<float>;

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

[module: SkipLocalsInit]

namespace Emulation.Radio;

/// <summary>
/// The sixteen-lane operations that the kernels are written in. On narrower processors the runtime splits each into
/// halves or quarters. The arithmetic and its order stay the same, so every width gives the same bits.
/// </summary>
internal static unsafe class Simd
{
    public const int Lanes = 16;
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For kernels, which must not start in the runtime's unoptimised tier.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    [MethodImpl(Inline)]
    public static Floats Load(float* at) => *(Floats*)at;

    [MethodImpl(Inline)]
    public static void Store(float* at, Floats value) => *(Floats*)at = value;

    [MethodImpl(Inline)]
    public static Floats All(float value) => Vector512.Create(value);

    /// <summary>a·b + c, rounded once.</summary>
    [MethodImpl(Inline)]
    public static Floats Fma(Floats a, Floats b, Floats c) => Vector512.FusedMultiplyAdd(a, b, c);

    /// <summary>c − a·b, rounded once. The compiler would spend an instruction on the sign.</summary>
    [MethodImpl(Inline)]
    public static Floats Fnma(Floats a, Floats b, Floats c) =>
        Avx512F.IsSupported ? Avx512F.FusedMultiplyAddNegated(a, b, c) : Vector512.FusedMultiplyAdd(-a, b, c);

    [MethodImpl(Inline)]
    public static Floats Norm(Floats re, Floats im) => Fma(re, re, im * im);

    [MethodImpl(Inline)]
    public static void Multiply(ref Floats re, ref Floats im, Floats byRe, Floats byIm)
    {
        Floats product = Fnma(im, byIm, re * byRe);
        im = Fma(re, byIm, im * byRe);
        re = product;
    }

    [MethodImpl(Inline)]
    public static void MultiplyConjugate(ref Floats re, ref Floats im, Floats byRe, Floats byIm)
    {
        Floats product = Fma(im, byIm, re * byRe);
        im = Fnma(re, byIm, im * byRe);
        re = product;
    }

    /// <summary>The sum of the lanes in a fixed order, which the runtime's own sum does not promise.</summary>
    [MethodImpl(Inline)]
    public static float Sum(Floats value)
    {
        Vector256<float> half = value.GetLower() + value.GetUpper();
        Vector128<float> quarter = half.GetLower() + half.GetUpper();
        return (quarter[0] + quarter[2]) + (quarter[1] + quarter[3]);
    }

    [MethodImpl(Inline)]
    public static float Largest(Floats value)
    {
        Vector256<float> half = Vector256.MaxNative(value.GetLower(), value.GetUpper());
        Vector128<float> quarter = Vector128.MaxNative(half.GetLower(), half.GetUpper());
        return float.MaxNative(float.MaxNative(quarter[0], quarter[1]), float.MaxNative(quarter[2], quarter[3]));
    }

    /// <summary>e^(j2π·turns), to about 5e-7.</summary>
    [MethodImpl(Inline)]
    public static void Phasor(Floats turns, out Floats re, out Floats im)
    {
        // Taylor series of the half angle, which stays within ±π/2, and then the double-angle identities.
        Floats x = (turns - Vector512.Round(turns)) * All(MathF.PI);
        Floats x2 = x * x;
        Floats sin = Fma(x2, All(-1f / 39916800), All(1f / 362880));
        sin = Fma(sin, x2, All(-1f / 5040));
        sin = Fma(sin, x2, All(1f / 120));
        sin = Fma(sin, x2, All(-1f / 6));
        sin = Fma(sin * x2, x, x);
        Floats cos = Fma(x2, All(-1f / 3628800), All(1f / 40320));
        cos = Fma(cos, x2, All(-1f / 720));
        cos = Fma(cos, x2, All(1f / 24));
        cos = Fma(cos, x2, All(-1f / 2));
        cos = Fma(cos, x2, All(1));
        Floats twice = sin + sin;
        re = Fnma(twice, sin, All(1));
        im = twice * cos;
    }

    /// <summary>The part of a phase that matters, taken in double precision before it becomes a float.</summary>
    [MethodImpl(Inline)]
    public static float Wrap(double turns) => (float)(turns - Math.Round(turns));

    /// <summary>The perfect shuffle of 32 values: a0 b0 a1 b1 … a15 b15.</summary>
    [MethodImpl(Inline)]
    public static void Zip(ref Floats a, ref Floats b)
    {
        Floats low;
        if (Avx512F.IsSupported)
        {
            low = Avx512F.PermuteVar16x32x2(a, Vector512.Create(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23), b);
            b = Avx512F.PermuteVar16x32x2(a, Vector512.Create(8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), b);
        }
        else
        {
            low = Interleave(a.GetLower(), b.GetLower());
            b = Interleave(a.GetUpper(), b.GetUpper());
        }

        a = low;
    }

    /// <summary>Undoes <see cref="Zip"/>.</summary>
    [MethodImpl(Inline)]
    public static void Unzip(ref Floats a, ref Floats b)
    {
        Floats even;
        if (Avx512F.IsSupported)
        {
            even = Avx512F.PermuteVar16x32x2(a, Vector512.Create(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30), b);
            b = Avx512F.PermuteVar16x32x2(a, Vector512.Create(1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31), b);
        }
        else
        {
            even = Vector512.Create(Evens(a), Evens(b));
            b = Vector512.Create(Odds(a), Odds(b));
        }

        a = even;
    }

    [MethodImpl(Inline)]
    private static Floats Interleave(Vector256<float> a, Vector256<float> b)
    {
        if (Avx2.IsSupported)
        {
            Vector256<float> low = Avx.UnpackLow(a, b), high = Avx.UnpackHigh(a, b);
            return Vector512.Create(Avx.Permute2x128(low, high, 0x20), Avx.Permute2x128(low, high, 0x31));
        }

        return Vector512.Create(
            (Vector256.WidenLower(a.AsUInt32()) | (Vector256.WidenLower(b.AsUInt32()) << 32)).AsSingle(),
            (Vector256.WidenUpper(a.AsUInt32()) | (Vector256.WidenUpper(b.AsUInt32()) << 32)).AsSingle());
    }

    [MethodImpl(Inline)]
    private static Vector256<float> Evens(Floats v) => Avx2.IsSupported
        ? Avx2.Permute4x64(Avx.Shuffle(v.GetLower(), v.GetUpper(), 0x88).AsDouble(), 0xD8).AsSingle()
        : Vector256.Narrow(v.GetLower().AsUInt64(), v.GetUpper().AsUInt64()).AsSingle();

    [MethodImpl(Inline)]
    private static Vector256<float> Odds(Floats v) => Avx2.IsSupported
        ? Avx2.Permute4x64(Avx.Shuffle(v.GetLower(), v.GetUpper(), 0xDD).AsDouble(), 0xD8).AsSingle()
        : Vector256.Narrow(v.GetLower().AsUInt64() >> 32, v.GetUpper().AsUInt64() >> 32).AsSingle();
}
