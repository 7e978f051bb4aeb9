using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>Something on the air, as it arrives at one receiver. Amplitudes are relative to thermal noise.</summary>
internal abstract class Signal(SampleSpan extent)
{
    public SampleSpan Extent { get; protected set; } = extent;

    /// <summary>Adds the signal to samples that start at <paramref name="first"/>, aligned as <see cref="IAntenna"/> says.</summary>
    public abstract void AddTo(long first, Iq samples);

    /// <summary>The part of <paramref name="span"/> that falls among the samples, as indices into them.</summary>
    protected static (int First, int End) Within(SampleSpan span, long first, Iq samples) =>
        ((int)Math.Clamp(span.First - first, 0, samples.Length), (int)Math.Clamp(span.End - first, 0, samples.Length));
}

/// <summary>
/// Superposes signals and thermal noise, then converts them and blanks what the receiver could not hear. It asks
/// <paramref name="signalsIn"/> for what may be on the air in a span only when that is read.
/// </summary>
internal sealed class Antenna(
    ulong noiseKey, Func<SampleSpan, IReadOnlyList<Signal>> signalsIn, IReadOnlyList<SampleSpan>? blanks, int adcBits)
    : IAntenna
{
    [ThreadStatic]
    private static IqBuffer? _heard;

    public Antenna(ulong noiseKey, IReadOnlyList<Signal> signals, IReadOnlyList<SampleSpan>? blanks = null, int adcBits = 0)
        : this(noiseKey, _ => signals, blanks, adcBits)
    {
    }

    public IReadOnlyList<SampleSpan> Blanks { get; } = blanks ?? [];

    public IAntenna? Second { get; init; }

    /// <summary>Without one, the gain is always right.</summary>
    public GainControl? Gain { get; init; }

    [MethodImpl(Simd.Hot)]
    public bool Read(long first, Iq samples)
    {
        // Nothing is rendered under a blank that covers either end.
        long from = first, end = first + samples.Length;
        for (int i = 0; i < Blanks.Count; i++)
        {
            (long blankFirst, long blankEnd) = Blanks[i];
            from = blankFirst <= from ? Math.Max(from, blankEnd & -IAntenna.Alignment) : from;
            end = blankEnd >= end ? Math.Min(end, (blankFirst + IAntenna.Alignment - 1) & -IAntenna.Alignment) : end;
        }

        samples.Clear();
        if (from < end)
        {
            Render(from, samples.Slice((int)(from - first), (int)(end - from)));
        }

        return from < end;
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

    [MethodImpl(Simd.Hot)]
    private void Render(long first, Iq samples)
    {
        if (Gain is null)
        {
            Superpose(first, samples);
            if (adcBits > 0)
            {
                Converter.Quantise(samples, adcBits);
            }
        }
        else
        {
            int length = Gain.LeadSamples + samples.Length;
            if (_heard is null || _heard.Length < length)
            {
                _heard = new IqBuffer(length);
            }

            Iq heard = _heard.Slice(0, length);
            heard.Clear();
            Superpose(first - Gain.LeadSamples, heard);
            Gain.Convert(heard, adcBits, samples);
        }

        Blank(Blanks, first, samples);
    }

    /// <summary>Adds the samples as they are before conversion. No receiver sees those.</summary>
    [MethodImpl(Simd.Hot)]
    public void Superpose(long first, Iq samples)
    {
        IReadOnlyList<Signal> signals = signalsIn(new SampleSpan(first, first + samples.Length));
        for (int i = 0; i < signals.Count; i++)
        {
            if (signals[i].Extent.Overlaps(first, first + samples.Length))
            {
                signals[i].AddTo(first, samples);
            }
        }

        GaussianNoise.Add(noiseKey, first, 1, samples);
    }
}
