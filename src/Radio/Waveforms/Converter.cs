using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>A mid-rise converter behind an ideal gain control, which puts the peak of every 64 samples at full scale.</summary>
internal static unsafe class Converter
{
    /// <summary>Its noise as a share of the power that it converts. No bits stand for an ideal converter.</summary>
    public static double NoiseShare(int bits) => bits == 0 ? 0 : Units.FromDb(4.1 - (6.02 * bits));

    [MethodImpl(Hot)]
    public static void Quantise(Iq samples, int bits)
    {
        float levels = 1 << (bits - 1);
        for (int start = 0; start < samples.Length; start += IAntenna.Alignment)
        {
            Iq block = samples.Slice(start, IAntenna.Alignment);
            fixed (float* re = block.Re, im = block.Im)
            {
                Floats peaks = default;
                for (int n = 0; n < block.Length; n += Lanes)
                {
                    peaks = Vector512.MaxNative(peaks, Vector512.MaxNative(Vector512.Abs(Load(re + n)), Vector512.Abs(Load(im + n))));
                }

                float peak = Largest(peaks);
                for (int n = 0; n < block.Length; n += Lanes)
                {
                    Store(re + n, Round(Load(re + n), peak / levels, levels));
                    Store(im + n, Round(Load(im + n), peak / levels, levels));
                }
            }
        }
    }

    [MethodImpl(Inline)]
    public static Floats Round(Floats value, float step, float levels) =>
        (Vector512.MinNative(Vector512.Floor(value / step), All(levels - 1)) + All(0.5f)) * step;
}
