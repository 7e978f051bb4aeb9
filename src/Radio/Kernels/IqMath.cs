using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>Vector arithmetic on samples. Lengths are multiples of 16.</summary>
internal static unsafe class IqMath
{
    public static double Norm(this Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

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

    /// <summary>
    /// Adds amplitude·e^(j2π(turnsAtZero + turnsPerSample·n)) for n from <paramref name="first"/> up to
    /// <paramref name="end"/>, which may be any positions. This loop is where interrupts are superposed.
    /// </summary>
    [MethodImpl(Hot)]
    public static void AddTone(Iq to, int first, int end, float amplitude, double turnsAtZero, double turnsPerSample)
    {
        if (first >= end)
        {
            return;
        }

        int start = first & -Lanes, last = (end - 1) & -Lanes;
        ArgumentOutOfRangeException.ThrowIfNegative(start | (to.Length - Lanes - last));
        Floats turns = Fma(Floats.Indices, All(Wrap(turnsPerSample)), All(Wrap(turnsAtZero + (turnsPerSample * start))));
        Phasor(turns, out Floats ar, out Floats ai);
        Phasor(All(Wrap(turnsPerSample * Lanes)), out Floats sr, out Floats si);
        ar *= amplitude;
        ai *= amplitude;
        fixed (float* toRe = to.Re, toIm = to.Im)
        {
            float* re = toRe + start, im = toIm + start, stop = toRe + last;
            Floats inside = Vector512.GreaterThanOrEqual(Floats.Indices, All(first - start));
            if (re < stop)
            {
                Accumulate(re, im, ar & inside, ai & inside);
                Multiply(ref ar, ref ai, sr, si);
                re += Lanes;
                im += Lanes;
                inside = Floats.AllBitsSet;
            }

            // Four phasors a vector apart advance together, since one alone would wait on its own multiplications.
            Floats s2r = sr, s2i = si, br = ar, bi = ai, cr = ar, ci = ai;
            Multiply(ref s2r, ref s2i, sr, si);
            Multiply(ref br, ref bi, sr, si);
            Multiply(ref cr, ref ci, s2r, s2i);
            Floats s4r = s2r, s4i = s2i, dr = br, di = bi;
            Multiply(ref dr, ref di, s2r, s2i);
            Multiply(ref s4r, ref s4i, s2r, s2i);
            for (; re + (4 * Lanes) <= stop; re += 4 * Lanes, im += 4 * Lanes)
            {
                Accumulate(re, im, ar, ai);
                Accumulate(re + Lanes, im + Lanes, br, bi);
                Accumulate(re + (2 * Lanes), im + (2 * Lanes), cr, ci);
                Accumulate(re + (3 * Lanes), im + (3 * Lanes), dr, di);
                Multiply(ref ar, ref ai, s4r, s4i);
                Multiply(ref br, ref bi, s4r, s4i);
                Multiply(ref cr, ref ci, s4r, s4i);
                Multiply(ref dr, ref di, s4r, s4i);
            }

            for (; re < stop; re += Lanes, im += Lanes)
            {
                Accumulate(re, im, ar, ai);
                (ar, ai, br, bi, cr, ci) = (br, bi, cr, ci, dr, di);
            }

            inside &= Vector512.LessThan(Floats.Indices, All(end - last));
            Accumulate(re, im, ar & inside, ai & inside);
        }
    }

    [MethodImpl(Inline)]
    private static void Accumulate(float* toRe, float* toIm, Floats re, Floats im)
    {
        Store(toRe, Load(toRe) + re);
        Store(toIm, Load(toIm) + im);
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
