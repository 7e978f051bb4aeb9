using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>Synthesises complex tones by repeated rotation.</summary>
internal static unsafe class Tone
{
    /// <summary>
    /// Adds amplitude·e^(j2π(turnsAtZero + turnsPerSample·n)) for n from <paramref name="first"/> up to
    /// <paramref name="end"/>, which may be any positions. This loop is where interrupts are superposed.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Add(Iq to, int first, int end, float amplitude, double turnsAtZero, double turnsPerSample)
    {
        if (first >= end)
        {
            return;
        }

        int start = first & -Lanes, last = (end - 1) & -Lanes;
        ArgumentOutOfRangeException.ThrowIfNegative(start | (to.Length - Lanes - last));
        Floats turns = Fma(Floats.Indices, All(Wrap(turnsPerSample)), All(Wrap(turnsAtZero + (turnsPerSample * start))));
        Floats stepTurns = All(Wrap(turnsPerSample * Lanes)), ar, ai, sr, si;
        if (Avx512F.IsSupported)
        {
            Phasor(turns, out ar, out ai);
            Phasor(stepTurns, out sr, out si);
        }
        else
        {
            ((ar, ai), (sr, si)) = (NarrowPhasor(turns), NarrowPhasor(stepTurns));
        }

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
            if (Avx512F.IsSupported)
            {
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
            }
            else
            {
                Floats* phasors = stackalloc Floats[8];
                (phasors[0], phasors[1], phasors[2], phasors[3]) = (ar, br, cr, dr);
                (phasors[4], phasors[5], phasors[6], phasors[7]) = (ai, bi, ci, di);
                nint count = (nint)(stop - re) & -(4 * Lanes);
                RunHalf(re, im, count, (Vector256<float>*)phasors, s4r.GetLower(), s4i.GetLower());
                RunHalf(re + (2 * Lanes), im + (2 * Lanes), count, (Vector256<float>*)(phasors + 2), s4r.GetLower(), s4i.GetLower());
                (ar, br, cr, dr) = (phasors[0], phasors[1], phasors[2], phasors[3]);
                (ai, bi, ci, di) = (phasors[4], phasors[5], phasors[6], phasors[7]);
                re += count;
                im += count;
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

    // Sixteen narrow registers hold only two of the four phasors, so each pair takes its own pass. The arithmetic is the same.
    [MethodImpl(Hot)]
    private static void RunHalf(float* re, float* im, nint count, Vector256<float>* phasors, Vector256<float> stepRe, Vector256<float> stepIm)
    {
        Vector256<float> r0 = phasors[0], r1 = phasors[1], r2 = phasors[2], r3 = phasors[3], i0 = phasors[8], i1 = phasors[9], i2 = phasors[10], i3 = phasors[11];
        for (nint n = 0; n < count; n += 4 * Lanes)
        {
            Vector256<float>* toRe = (Vector256<float>*)(re + n), toIm = (Vector256<float>*)(im + n);
            Advance(toRe, toIm, ref r0, ref i0, stepRe, stepIm);
            Advance(toRe + 1, toIm + 1, ref r1, ref i1, stepRe, stepIm);
            Advance(toRe + 2, toIm + 2, ref r2, ref i2, stepRe, stepIm);
            Advance(toRe + 3, toIm + 3, ref r3, ref i3, stepRe, stepIm);
        }

        (phasors[0], phasors[1], phasors[2], phasors[3], phasors[8], phasors[9], phasors[10], phasors[11]) = (r0, r1, r2, r3, i0, i1, i2, i3);
    }

    [MethodImpl(Inline)]
    private static void Advance(
        Vector256<float>* toRe, Vector256<float>* toIm, ref Vector256<float> re, ref Vector256<float> im, Vector256<float> stepRe, Vector256<float> stepIm)
    {
        *toRe += re;
        *toIm += im;
        (re, im) = (Vector256.FusedMultiplyAdd(-im, stepIm, re * stepRe), Vector256.FusedMultiplyAdd(re, stepIm, im * stepRe));
    }

    // Out of line on narrow vectors, where two inlined copies would exhaust the compiler's inlining budget.
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static (Floats Re, Floats Im) NarrowPhasor(Floats turns)
    {
        Phasor(turns, out Floats re, out Floats im);
        return (re, im);
    }

    [MethodImpl(Inline)]
    private static void Accumulate(float* toRe, float* toIm, Floats re, Floats im)
    {
        Store(toRe, Load(toRe) + re);
        Store(toIm, Load(toIm) + im);
    }
}
