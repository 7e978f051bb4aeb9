using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>The innermost stages of an <see cref="Fft"/>: five constant-geometry (Pease) stages on each block of 32, in registers.</summary>
internal sealed unsafe class FftBlocks
{
    public const int Block = 2 * Lanes;

    private const int BlockStages = 5;

    private readonly int _size;
    private readonly IqBuffer? _radix2;
    private readonly IqBuffer _blockTwiddles;

    /// <summary>For a transform whose outer passes leave blocks of 32 or, if <paramref name="doubled"/>, of 64.</summary>
    public FftBlocks(int size, bool doubled)
    {
        _size = size;
        _radix2 = doubled ? IqBuffer.From(Block, i => Fft.Root(i, 2 * Block)) : null;
        _blockTwiddles = IqBuffer.From((BlockStages - 1) * Lanes, i => Fft.Root((i % Lanes) >> (i / Lanes) << (i / Lanes), Block));
    }

    // With 32 registers two blocks go side by side, each filling the other's waits. The arithmetic is the same.
    private bool InPairs => Avx512F.IsSupported && _size > Block;

    [MethodImpl(Inline)]
    public void Forward(float* re, float* im)
    {
        if (InPairs)
        {
            ForwardPairs(re, im);
            return;
        }

        if (_radix2 is not null)
        {
            Radix2(re, im, _size, _radix2.Re, _radix2.Im, forward: true);
        }

        ForwardBlocks(re, im, _size, _blockTwiddles.Re, _blockTwiddles.Im);
    }

    /// <summary>Starts from a spectrum, times <paramref name="filter"/> if there is one.</summary>
    [MethodImpl(Inline)]
    public void Inverse(float* fromRe, float* fromIm, IqBuffer? filter, float* re, float* im)
    {
        if (InPairs)
        {
            InversePairs(fromRe, fromIm, filter, re, im);
            return;
        }

        InverseBlocks(fromRe, fromIm, filter, re, im);
        if (_radix2 is not null)
        {
            Radix2(re, im, _size, _radix2.Re, _radix2.Im, forward: false);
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
        for (nint k = 0; k < _size; k += Block)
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
        for (float* end = re + _size; re < end; re += 2 * Block, im += 2 * Block)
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
        for (nint k = 0, size = _size; k < size; k += 2 * Block)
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
}
