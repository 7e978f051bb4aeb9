using Emulation.Core;

namespace Emulation.Radio;

/// <summary>Something on the air, as it arrives at one receiver. Amplitudes are relative to thermal noise.</summary>
internal abstract class Signal(SampleSpan extent)
{
    public SampleSpan Extent { get; } = extent;

    /// <summary>Adds the signal to samples that start at <paramref name="first"/>, aligned as <see cref="IAntenna"/> says.</summary>
    public abstract void AddTo(long first, Iq samples);

    /// <summary>The part of <paramref name="span"/> that falls among the samples, as indices into them.</summary>
    protected static (int First, int End) Within(SampleSpan span, long first, Iq samples) =>
        ((int)Math.Clamp(span.First - first, 0, samples.Length), (int)Math.Clamp(span.End - first, 0, samples.Length));
}

/// <summary>Superposes signals and thermal noise, then converts them and blanks what the receiver could not hear.</summary>
internal sealed class Antenna(ulong noiseKey, IReadOnlyList<Signal> signals, IReadOnlyList<SampleSpan>? blanks = null, int adcBits = 0) : IAntenna
{
    public IReadOnlyList<SampleSpan> Blanks { get; } = blanks ?? [];

    public bool Read(long first, Iq samples)
    {
        long end = first + samples.Length;
        samples.Clear();
        for (int i = 0; i < Blanks.Count; i++)
        {
            if (Blanks[i].First <= first && end <= Blanks[i].End)
            {
                return false;
            }
        }

        for (int i = 0; i < signals.Count; i++)
        {
            if (signals[i].Extent.Overlaps(first, end))
            {
                signals[i].AddTo(first, samples);
            }
        }

        GaussianNoise.Add(noiseKey, first, 1, samples);
        if (adcBits > 0)
        {
            Converter.Quantise(samples, adcBits);
        }

        Blank(Blanks, first, samples);
        return true;
    }

    public static void Blank(IReadOnlyList<SampleSpan> blanks, long first, Iq samples)
    {
        for (int i = 0; i < blanks.Count; i++)
        {
            long from = Math.Max(blanks[i].First, first), to = Math.Min(blanks[i].End, first + samples.Length);
            if (from < to)
            {
                samples.Slice((int)(from - first), (int)(to - from)).Clear();
            }
        }
    }
}
