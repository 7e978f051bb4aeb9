using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>Vector arithmetic on samples. Lengths are multiples of 16.</summary>
internal static unsafe class IqMath
{
    [MethodImpl(Inline)]
    public static double Norm(this Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>a·b. The compiler leaves <see cref="Complex"/>'s own operator as a call.</summary>
    [MethodImpl(Inline)]
    public static Complex Times(this Complex a, Complex b) => new((a.Real * b.Real) - (a.Imaginary * b.Imaginary), (a.Imaginary * b.Real) + (a.Real * b.Imaginary));

    /// <inheritdoc cref="Times"/>
    [MethodImpl(Inline)]
    public static Complex Scaled(this Complex a, double b) => new(a.Real * b, a.Imaginary * b);

    public static double Turns(this Complex value) => value.Phase / Math.Tau;

    public static Complex FromTurns(double turns)
    {
        (double sin, double cos) = double.SinCosPi(2 * turns);
        return new(cos, sin);
    }

    /// <summary>Σ a·conj(b).</summary>
    [MethodImpl(Hot)]
    public static Complex Correlate(Iq a, Iq b)
    {
        CheckLengths(a, b);
        Floats rr = default, ii = default, ir = default, ri = default;
        fixed (float* ar = a.Re, ai = a.Im, br = b.Re, bi = b.Im)
        {
            for (nint n = 0; n < a.Length; n += Lanes)
            {
                Floats xr = Load(ar + n), xi = Load(ai + n), yr = Load(br + n), yi = Load(bi + n);
                rr = Fma(xr, yr, rr);
                ii = Fma(xi, yi, ii);
                ir = Fma(xi, yr, ir);
                ri = Fma(xr, yi, ri);
            }
        }

        return new(Sum(rr + ii), Sum(ir - ri));
    }

    public static double Energy(Iq samples) => Correlate(samples, samples).Real;

    /// <summary>to += gain·from.</summary>
    [MethodImpl(Hot)]
    public static void AddScaled(Iq from, Complex gain, Iq to)
    {
        CheckLengths(from, to);
        Floats gr = All((float)gain.Real), gi = All((float)gain.Imaginary);
        fixed (float* fr = from.Re, fi = from.Im, tr = to.Re, ti = to.Im)
        {
            for (nint n = 0; n < from.Length; n += Lanes)
            {
                Floats xr = Load(fr + n), xi = Load(fi + n);
                Store(tr + n, Fnma(xi, gi, Fma(xr, gr, Load(tr + n))));
                Store(ti + n, Fma(xr, gi, Fma(xi, gr, Load(ti + n))));
            }
        }
    }

    /// <summary>to += a·b.</summary>
    [MethodImpl(Hot)]
    public static void AddProduct(Iq a, Iq b, Iq to)
    {
        CheckLengths(a, b);
        CheckLengths(a, to);
        fixed (float* ar = a.Re, ai = a.Im, br = b.Re, bi = b.Im, tr = to.Re, ti = to.Im)
        {
            for (nint n = 0; n < a.Length; n += Lanes)
            {
                Floats re = Load(ar + n), im = Load(ai + n);
                Multiply(ref re, ref im, Load(br + n), Load(bi + n));
                Store(tr + n, Load(tr + n) + re);
                Store(ti + n, Load(ti + n) + im);
            }
        }
    }

    /// <summary>to[n] = from[n]·e^(j2π·turnsPerSample·n).</summary>
    [MethodImpl(Hot)]
    public static void Rotate(Iq from, double turnsPerSample, Iq to)
    {
        CheckLengths(from, to);
        Phasor(Floats.Indices * Wrap(turnsPerSample), out Floats wr, out Floats wi);
        Complex step = FromTurns(turnsPerSample * Lanes);
        Floats sr = All((float)step.Real), si = All((float)step.Imaginary);
        fixed (float* fr = from.Re, fi = from.Im, tr = to.Re, ti = to.Im)
        {
            for (nint n = 0; n < from.Length; n += Lanes)
            {
                Floats re = Load(fr + n), im = Load(fi + n);
                Multiply(ref re, ref im, wr, wi);
                Store(tr + n, re);
                Store(ti + n, im);
                Multiply(ref wr, ref wi, sr, si);
            }
        }
    }

    /// <summary>to[n] = Σ taps[k]·from[n + k], for real taps.</summary>
    [MethodImpl(Hot)]
    public static void Filter(Iq from, ReadOnlySpan<float> taps, Iq to)
    {
        CheckLengths(from.Slice(taps.Length - 1, to.Length), to);
        fixed (float* fr = from.Re, fi = from.Im, tr = to.Re, ti = to.Im)
        {
            for (nint n = 0; n < to.Length; n += Lanes)
            {
                Floats re = default, im = default;
                for (int k = 0; k < taps.Length; k++)
                {
                    Floats tap = All(taps[k]);
                    re = Fma(tap, Load(fr + n + k), re);
                    im = Fma(tap, Load(fi + n + k), im);
                }

                Store(tr + n, re);
                Store(ti + n, im);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void CheckLengths(Iq a, Iq b)
    {
        if (a.Length != b.Length || a.Length % Lanes != 0)
        {
            throw new ArgumentException("Lengths must be equal, and multiples of 16.");
        }
    }
}
