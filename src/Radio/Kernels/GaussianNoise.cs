using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>Circular complex Gaussian noise in which a sample depends only on the key and its position.</summary>
internal static unsafe class GaussianNoise
{
    // Each stretch of 4096 samples hashes its counter under a fresh 64-bit key.
    private const int StretchBits = 12;

    /// <summary>Adds noise of power <paramref name="amplitude"/>². The position and length are multiples of 16.</summary>
    [MethodImpl(Hot)]
    public static void Add(ulong key, long first, float amplitude, Iq samples)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((first | (long)samples.Length) % Lanes, 0);
        fixed (float* re = samples.Re, im = samples.Im)
        {
            for (int done = 0; done < samples.Length;)
            {
                long position = first + done;
                ulong stretchKey = RandomStream.Derive(key, position >> StretchBits);
                int within = (int)(position & ((1 << StretchBits) - 1));
                int count = Math.Min(samples.Length - done, (1 << StretchBits) - within);
                AddStretch(stretchKey, (uint)within, amplitude, re + done, im + done, count);
                done += count;
            }
        }
    }

    // Box-Muller: the power is exponential and the phase uniform. The two run as separate loops over a few vectors,
    // because together they are one dependency chain too long for the processor to overlap.
    [MethodImpl(Hot)]
    private static void AddStretch(ulong key, uint counter, float amplitude, float* re, float* im, int count)
    {
        const uint PowerStep = 0x9E3779B9, PhaseStep = 0x85EBCA6B;
        const int Batch = 32;
        Floats* magnitudes = stackalloc Floats[Batch];
        Vector512<uint> index = Vector512<uint>.Indices + Vector512.Create(counter);
        Vector512<uint> power = (index * PowerStep) + Vector512.Create((uint)key);
        Vector512<uint> phase = (index * PhaseStep) + Vector512.Create((uint)(key >> 32));
        for (; count > 0; count -= Batch * Lanes)
        {
            int vectors = Math.Min(Batch, count / Lanes);
            for (int v = 0; v < vectors; v++, power += Vector512.Create(unchecked(PowerStep * Lanes)))
            {
                Floats uniform = Fma(Vector512.ConvertToSingle((Hash(power) >> 1).AsInt32()), All(1f / (1L << 31)), All(0.5f / (1L << 31)));
                magnitudes[v] = Vector512.Sqrt(Vector512.Abs(Log(uniform))) * amplitude;
            }

            for (int v = 0; v < vectors; v++, phase += Vector512.Create(unchecked(PhaseStep * Lanes)), re += Lanes, im += Lanes)
            {
                Phasor(Vector512.ConvertToSingle(Hash(phase).AsInt32()) * (1f / (1L << 32)), out Floats cos, out Floats sin);
                Store(re, Fma(magnitudes[v], cos, Load(re)));
                Store(im, Fma(magnitudes[v], sin, Load(im)));
            }
        }
    }

    // The "lowbias32" xorshift-multiply constants found by Chris Wellons.
    [MethodImpl(Inline)]
    private static Vector512<uint> Hash(Vector512<uint> x)
    {
        x = (x ^ (x >> 16)) * 0x7FEB352Du;
        x = (x ^ (x >> 15)) * 0x846CA68Bu;
        return x ^ (x >> 16);
    }

    // x = m·2^e with m in [√½, √2), and ln m = 2·atanh((m − 1)/(m + 1)).
    [MethodImpl(Inline)]
    private static Floats Log(Floats x)
    {
        Vector512<int> exponent = (x.AsInt32() - Vector512.Create(0x3F3504F3)) >> 23;
        Floats m = (x.AsInt32() - (exponent << 23)).AsSingle();
        Floats s = (m - All(1)) / (m + All(1)), s2 = s * s;
        Floats series = Fma(Fma(Fma(s2, All(2f / 7), All(2f / 5)), s2, All(2f / 3)), s2, All(2));
        return Fma(Vector512.ConvertToSingle(exponent), All(0.69314718f), series * s);
    }
}
