using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>
/// An in-place, unscaled single-precision transform of 32 points or more. Passes over whole vectors decimate in
/// frequency down to blocks of 32, which five constant-geometry (Pease) stages finish in registers. The spectrum
/// stays in that scrambled order, since filtering does not care: <see cref="PositionOf"/> finds a bin.
/// </summary>
internal sealed unsafe class Fft
{
    private const int Block = 2 * Lanes;
    private const int BlockStages = 5;

    private static readonly ConcurrentDictionary<int, Fft> Plans = new();

    private readonly (int Span, IqBuffer Twiddles)[] _radix4;
    private readonly IqBuffer? _radix2;
    private readonly IqBuffer _blockTwiddles;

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
        _radix2 = span > Block ? IqBuffer.From(Block, i => Root(i, 2 * Block)) : null;
        _blockTwiddles = IqBuffer.From((BlockStages - 1) * Lanes, i => Root((i % Lanes) >> (i / Lanes) << (i / Lanes), Block));
    }

    public int Size { get; }

    // With 32 registers two blocks go side by side, each filling the other's waits. The arithmetic is the same.
    private bool InPairs => Avx512F.IsSupported && Size > Block;

    public static Fft OfSize(int size) => Plans.GetOrAdd(size, static n => new Fft(n));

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
        Forward(filter.All);
        for (int i = 0; i < Size; i++)
        {
            filter[i] = Complex.Conjugate(filter[i]) / Size;
        }

        return filter;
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

            if (InPairs)
            {
                ForwardPairs(re, im);
                return;
            }

            if (_radix2 is not null)
            {
                Radix2(re, im, Size, _radix2.Re, _radix2.Im, forward: true);
            }

            ForwardBlocks(re, im, Size, _blockTwiddles.Re, _blockTwiddles.Im);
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
            if (InPairs)
            {
                InversePairs(fromRe, fromIm, filter, re, im);
            }
            else
            {
                InverseBlocks(fromRe, fromIm, filter, re, im);
                if (_radix2 is not null)
                {
                    Radix2(re, im, Size, _radix2.Re, _radix2.Im, forward: false);
                }
            }

            for (int pass = _radix4.Length - 1; pass >= 0; pass--)
            {
                (int span, IqBuffer twiddles) = _radix4[pass];
                bool last = pass == 0;
                InverseRadix4(re, im, last ? toRe : re, last ? toIm : im, last ? result.Length : Size, span, twiddles.Re, twiddles.Im);
            }
        }
    }

    private static Complex Root(int power, int order)
    {
        (double sin, double cos) = double.SinCosPi(-2.0 * power / order);
        return new(cos, sin);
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

    [MethodImpl(Hot)]
    private static void Radix2(float* re, float* im, int size, float* twiddleRe, float* twiddleIm, bool forward)
    {
        for (int start = 0; start < size; start += 2 * Block)
        {
            for (int k = 0; k < Block; k += Lanes)
            {
                float* r = re + start + k, i = im + start + k;
                Floats ar = Load(r), ai = Load(i), br = Load(r + Block), bi = Load(i + Block);
                if (!forward)
                {
                    MultiplyConjugate(ref br, ref bi, Load(twiddleRe + k), Load(twiddleIm + k));
                }

                Butterfly(ref ar, ref ai, ref br, ref bi);
                if (forward)
                {
                    Multiply(ref br, ref bi, Load(twiddleRe + k), Load(twiddleIm + k));
                }

                Store(r, ar);
                Store(i, ai);
                Store(r + Block, br);
                Store(i + Block, bi);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void ForwardBlocks(float* re, float* im, int size, float* wr, float* wi)
    {
        for (float* end = re + size; re < end; re += Block, im += Block)
        {
            Floats ar = Load(re), ai = Load(im), br = Load(re + Lanes), bi = Load(im + Lanes);
            for (int w = 0; w < (BlockStages - 1) * Lanes; w += Lanes)
            {
                ForwardStage(ref ar, ref ai, ref br, ref bi, Load(wr + w), Load(wi + w));
            }

            Store(re, ar + br);
            Store(im, ai + bi);
            Store(re + Lanes, ar - br);
            Store(im + Lanes, ai - bi);
        }
    }

    [MethodImpl(Hot)]
    private void InverseBlocks(float* fromRe, float* fromIm, IqBuffer? filter, float* re, float* im)
    {
        float* wr = _blockTwiddles.Re, wi = _blockTwiddles.Im;
        for (nint k = 0; k < Size; k += Block)
        {
            Floats ar = Load(fromRe + k), ai = Load(fromIm + k), br = Load(fromRe + k + Lanes), bi = Load(fromIm + k + Lanes);
            if (filter is not null)
            {
                Multiply(ref ar, ref ai, Load(filter.Re + k), Load(filter.Im + k));
                Multiply(ref br, ref bi, Load(filter.Re + k + Lanes), Load(filter.Im + k + Lanes));
            }

            Butterfly(ref ar, ref ai, ref br, ref bi);
            for (int w = (BlockStages - 2) * Lanes; w >= 0; w -= Lanes)
            {
                InverseStage(ref ar, ref ai, ref br, ref bi, Load(wr + w), Load(wi + w));
            }

            Store(re + k, ar);
            Store(im + k, ai);
            Store(re + k + Lanes, br);
            Store(im + k + Lanes, bi);
        }
    }

    [MethodImpl(Hot)]
    private void ForwardPairs(float* re, float* im)
    {
        float* wr = _blockTwiddles.Re, wi = _blockTwiddles.Im;
        IqBuffer? radix2 = _radix2;
        for (float* end = re + Size; re < end; re += 2 * Block, im += 2 * Block)
        {
            Floats* r = (Floats*)re, i = (Floats*)im;
            Floats ar = r[0], br = r[1], cr = r[2], dr = r[3], ai = i[0], bi = i[1], ci = i[2], di = i[3];
            if (radix2 is not null)
            {
                Butterfly(ref ar, ref ai, ref cr, ref ci);
                Butterfly(ref br, ref bi, ref dr, ref di);
                Multiply(ref cr, ref ci, Load(radix2.Re), Load(radix2.Im));
                Multiply(ref dr, ref di, Load(radix2.Re + Lanes), Load(radix2.Im + Lanes));
            }

            for (nint w = 0; w < (BlockStages - 1) * Lanes; w += Lanes)
            {
                Floats byRe = Load(wr + w), byIm = Load(wi + w);
                ForwardStage(ref ar, ref ai, ref br, ref bi, byRe, byIm);
                ForwardStage(ref cr, ref ci, ref dr, ref di, byRe, byIm);
            }

            (r[0], r[1], r[2], r[3]) = (ar + br, ar - br, cr + dr, cr - dr);
            (i[0], i[1], i[2], i[3]) = (ai + bi, ai - bi, ci + di, ci - di);
        }
    }

    [MethodImpl(Hot)]
    private void InversePairs(float* fromRe, float* fromIm, IqBuffer? filter, float* re, float* im)
    {
        float* wr = _blockTwiddles.Re, wi = _blockTwiddles.Im;
        IqBuffer? radix2 = _radix2;
        for (nint k = 0, size = Size; k < size; k += 2 * Block)
        {
            Floats* r = (Floats*)(fromRe + k), i = (Floats*)(fromIm + k);
            Floats ar = r[0], br = r[1], cr = r[2], dr = r[3], ai = i[0], bi = i[1], ci = i[2], di = i[3];
            if (filter is not null)
            {
                Floats* byRe = (Floats*)(filter.Re + k), byIm = (Floats*)(filter.Im + k);
                Multiply(ref ar, ref ai, byRe[0], byIm[0]);
                Multiply(ref br, ref bi, byRe[1], byIm[1]);
                Multiply(ref cr, ref ci, byRe[2], byIm[2]);
                Multiply(ref dr, ref di, byRe[3], byIm[3]);
            }

            Butterfly(ref ar, ref ai, ref br, ref bi);
            Butterfly(ref cr, ref ci, ref dr, ref di);
            for (nint w = (BlockStages - 2) * Lanes; w >= 0; w -= Lanes)
            {
                Floats byRe = Load(wr + w), byIm = Load(wi + w);
                InverseStage(ref ar, ref ai, ref br, ref bi, byRe, byIm);
                InverseStage(ref cr, ref ci, ref dr, ref di, byRe, byIm);
            }

            if (radix2 is not null)
            {
                MultiplyConjugate(ref cr, ref ci, Load(radix2.Re), Load(radix2.Im));
                MultiplyConjugate(ref dr, ref di, Load(radix2.Re + Lanes), Load(radix2.Im + Lanes));
                Butterfly(ref ar, ref ai, ref cr, ref ci);
                Butterfly(ref br, ref bi, ref dr, ref di);
            }

            Floats* x = (Floats*)(re + k), y = (Floats*)(im + k);
            (x[0], x[1], x[2], x[3], y[0], y[1], y[2], y[3]) = (ar, br, cr, dr, ai, bi, ci, di);
        }
    }

    [MethodImpl(Inline)]
    private static void ForwardStage(ref Floats ar, ref Floats ai, ref Floats br, ref Floats bi, Floats byRe, Floats byIm)
    {
        Butterfly(ref ar, ref ai, ref br, ref bi);
        Multiply(ref br, ref bi, byRe, byIm);
        Zip(ref ar, ref br);
        Zip(ref ai, ref bi);
    }

    [MethodImpl(Inline)]
    private static void InverseStage(ref Floats ar, ref Floats ai, ref Floats br, ref Floats bi, Floats byRe, Floats byIm)
    {
        Unzip(ref ar, ref br);
        Unzip(ref ai, ref bi);
        MultiplyConjugate(ref br, ref bi, byRe, byIm);
        Butterfly(ref ar, ref ai, ref br, ref bi);
    }

    [MethodImpl(Inline)]
    private static void Butterfly(ref Floats ar, ref Floats ai, ref Floats br, ref Floats bi)
    {
        (ar, br) = (ar + br, ar - br);
        (ai, bi) = (ai + bi, ai - bi);
    }

    [MethodImpl(Inline)]
    private static void StoreProduct(float* toRe, float* toIm, Floats re, Floats im, float* byRe, float* byIm)
    {
        Multiply(ref re, ref im, Load(byRe), Load(byIm));
        Store(toRe, re);
        Store(toIm, im);
    }
}
