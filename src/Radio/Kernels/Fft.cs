using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>
/// An in-place, unscaled single-precision transform of 32 points or more. Passes over whole vectors decimate in
/// frequency down to blocks, which <see cref="FftBlocks"/> finishes in registers. The spectrum stays in that
/// scrambled order, since filtering does not care: <see cref="PositionOf"/> finds a bin.
/// </summary>
internal sealed unsafe class Fft
{
    private const int Block = FftBlocks.Block;

    private static readonly ConcurrentDictionary<int, Fft> Plans = new();

    private readonly (int Span, IqBuffer Twiddles)[] _radix4;
    private readonly FftBlocks _blocks;

    private Fft(int size)
    {
        if (size < Block || !BitOperations.IsPow2(size))
        {
            throw new ArgumentOutOfRangeException(nameof(size), size, "The size must be a power of two from 32.");
        }

        Size = size;
        var passes = new List<(int, IqBuffer)>();
        int span = size;
        for (; span >= 4 * Block; span /= 4)
        {
            // For each vector of a quarter: its three twiddle vectors, side by side.
            int length = span;
            passes.Add((span, IqBuffer.From(3 * span / 4, i =>
                Root(((i / (3 * Lanes) * Lanes) + (i % Lanes)) * (1 + (i / Lanes % 3)), length))));
        }

        _radix4 = [.. passes];
        _blocks = new(size, doubled: span > Block);
    }

    public int Size { get; }

    public static Fft OfSize(int size) => Plans.GetOrAdd(size, static n => new Fft(n));

    /// <summary>A twiddle factor: e^(−j2π·power/order).</summary>
    public static Complex Root(int power, int order) => IqMath.FromTurns(-(double)power / order);

    /// <summary>Where <see cref="Forward"/> leaves a bin, and where <see cref="Inverse"/> expects it. Bins may be negative.</summary>
    public int PositionOf(int bin)
    {
        int reversed = 0;
        for (int bit = 1; bit < Size; bit <<= 1)
        {
            reversed = (reversed << 1) | ((bin & bit) != 0 ? 1 : 0);
        }

        return (reversed & -Block) + ((reversed & (Block - 1)) >> 1) + (Lanes * (reversed & 1));
    }

    /// <summary>The spectrum which, given to <see cref="InverseOfProduct"/>, correlates with <paramref name="template"/>.</summary>
    public IqBuffer MatchedFilter(Iq template)
    {
        var filter = new IqBuffer(Size);
        template.CopyTo(filter.All);
        ToMatchedFilter(filter.All);
        return filter;
    }

    /// <summary>The same in place, for a template that is padded with zeros.</summary>
    public void ToMatchedFilter(Iq template)
    {
        Forward(template);
        for (int i = 0; i < Size; i++)
        {
            template.Re[i] /= Size;
            template.Im[i] /= -Size;
        }
    }

    [MethodImpl(Hot)]
    public void Forward(Iq data)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(data.Length, Size);
        fixed (float* re = data.Re, im = data.Im)
        {
            foreach ((int span, IqBuffer twiddles) in _radix4)
            {
                ForwardRadix4(re, im, Size, span, twiddles.Re, twiddles.Im);
            }

            _blocks.Forward(re, im);
        }
    }

    public void Inverse(Iq data) => InverseOfProduct(data, null, data);

    /// <summary>Writes the inverse transform of <paramref name="spectrum"/> times <paramref name="filter"/>.</summary>
    public void InverseOfProduct(Iq spectrum, IqBuffer? filter, Iq result) => InverseVia(spectrum, filter, result, result);

    /// <summary>
    /// Overlap-save with a template a quarter as long as the block, which is overwritten. Only the three quarters that
    /// do not wrap around reach <paramref name="lags"/>, in the last pass, so that may be far out of the cache.
    /// </summary>
    public void Correlate(Iq block, IqBuffer filter, Iq lags)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Size, 4 * Block);
        ArgumentOutOfRangeException.ThrowIfNotEqual(lags.Length, 3 * Size / 4);
        Forward(block);
        InverseVia(block, filter, block, lags);
    }

    [MethodImpl(Hot)]
    private void InverseVia(Iq spectrum, IqBuffer? filter, Iq work, Iq result)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(spectrum.Length, Size);
        ArgumentOutOfRangeException.ThrowIfNotEqual(work.Length, Size);
        fixed (float* re = work.Re, im = work.Im, fromRe = spectrum.Re, fromIm = spectrum.Im, toRe = result.Re, toIm = result.Im)
        {
            _blocks.Inverse(fromRe, fromIm, filter, re, im);
            for (int pass = _radix4.Length - 1; pass >= 0; pass--)
            {
                (int span, IqBuffer twiddles) = _radix4[pass];
                bool last = pass == 0;
                InverseRadix4(re, im, last ? toRe : re, last ? toIm : im, last ? result.Length : Size, span, twiddles.Re, twiddles.Im);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void ForwardRadix4(float* re, float* im, int size, int span, float* twiddleRe, float* twiddleIm)
    {
        nint q = span / 4;
        for (nint start = 0; start < size; start += span)
        {
            float* wr = twiddleRe, wi = twiddleIm, r = re + start, i = im + start;
            for (float* end = r + q; r < end; r += Lanes, i += Lanes, wr += 3 * Lanes, wi += 3 * Lanes)
            {
                Floats ar = Load(r), br = Load(r + q), cr = Load(r + (2 * q)), dr = Load(r + (3 * q));
                Floats ai = Load(i), bi = Load(i + q), ci = Load(i + (2 * q)), di = Load(i + (3 * q));
                Floats sr = ar + cr, si = ai + ci, tr = ar - cr, ti = ai - ci;
                Floats ur = br + dr, ui = bi + di, vr = br - dr, vi = bi - di;
                Store(r, sr + ur);
                Store(i, si + ui);
                StoreProduct(r + q, i + q, sr - ur, si - ui, wr + Lanes, wi + Lanes);
                StoreProduct(r + (2 * q), i + (2 * q), tr + vi, ti - vr, wr, wi);
                StoreProduct(r + (3 * q), i + (3 * q), tr - vi, ti + vr, wr + (2 * Lanes), wi + (2 * Lanes));
            }
        }
    }

    [MethodImpl(Hot)]
    private static void InverseRadix4(float* re, float* im, float* toRe, float* toIm, int wanted, int span, float* twiddleRe, float* twiddleIm)
    {
        nint q = span / 4;
        for (nint start = 0; start < wanted; start += span)
        {
            float* wr = twiddleRe, wi = twiddleIm, r = re + start, i = im + start, x = toRe + start, y = toIm + start;
            for (float* end = r + q; r < end; r += Lanes, i += Lanes, x += Lanes, y += Lanes, wr += 3 * Lanes, wi += 3 * Lanes)
            {
                Floats ar = Load(r), br = Load(r + q), cr = Load(r + (2 * q)), dr = Load(r + (3 * q));
                Floats ai = Load(i), bi = Load(i + q), ci = Load(i + (2 * q)), di = Load(i + (3 * q));
                MultiplyConjugate(ref br, ref bi, Load(wr + Lanes), Load(wi + Lanes));
                MultiplyConjugate(ref cr, ref ci, Load(wr), Load(wi));
                MultiplyConjugate(ref dr, ref di, Load(wr + (2 * Lanes)), Load(wi + (2 * Lanes)));
                Floats sr = ar + br, si = ai + bi, ur = ar - br, ui = ai - bi;
                Floats tr = cr + dr, ti = ci + di, vr = di - ci, vi = cr - dr;
                Store(x, sr + tr);
                Store(y, si + ti);
                Store(x + q, ur + vr);
                Store(y + q, ui + vi);
                Store(x + (2 * q), sr - tr);
                Store(y + (2 * q), si - ti);
                if (span <= wanted)
                {
                    Store(x + (3 * q), ur - vr);
                    Store(y + (3 * q), ui - vi);
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static void StoreProduct(float* toRe, float* toIm, Floats re, Floats im, float* byRe, float* byIm)
    {
        Multiply(ref re, ref im, Load(byRe), Load(byIm));
        Store(toRe, re);
        Store(toIm, im);
    }
}
