using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>The stretches that a receiver has read, addressed by sample position. Cancellation changes them in place.</summary>
internal sealed class HeardSamples
{
    private readonly List<(SampleSpan Span, int Offset)> _stretches = [];
    private IqBuffer _buffer = new(0);
    private int _used;

    /// <summary>The same stretches at the receiver's other antenna, if it has two.</summary>
    public HeardSamples? Second { get; private set; }

    public void Clear()
    {
        Second?.Clear();
        _stretches.Clear();
        _used = 0;
    }

    /// <summary>
    /// Reads <paramref name="spans"/>, which are aligned, in order and apart. The first may continue the last stretch.
    /// </summary>
    public void Extend(IAntenna antenna, IReadOnlyList<SampleSpan> spans)
    {
        Second = antenna.Second is null ? null : Second ?? new HeardSamples();
        Second?.Extend(antenna.Second!, spans);
        int needed = _used;
        foreach (SampleSpan span in spans)
        {
            needed = checked(needed + (int)span.Length);
        }

        if (_buffer.Length < needed)
        {
            var larger = new IqBuffer(needed + (needed / 2));
            _buffer.Slice(0, _used).CopyTo(larger.All);
            _buffer = larger;
        }

        foreach (SampleSpan span in spans)
        {
            antenna.Read(span.First, _buffer.Slice(_used, (int)span.Length));
            if (_stretches is [.., var last] && last.Span.End == span.First)
            {
                _stretches[^1] = (last.Span with { End = span.End }, last.Offset);
            }
            else
            {
                _stretches.Add((span, _used));
            }

            _used += (int)span.Length;
        }
    }

    /// <summary>The stretch that holds a sample, or an empty span.</summary>
    public SampleSpan StretchAt(long sample) => Find(sample).Span;

    /// <summary>The first unbroken part of a span that was heard and has at least a given length.</summary>
    public SampleSpan? FirstPartOf(SampleSpan span, int leastLength)
    {
        for (int i = FirstEndingAfter(span.First); i < _stretches.Count && _stretches[i].Span.First < span.End; i++)
        {
            SampleSpan stretch = _stretches[i].Span;
            var part = new SampleSpan(Math.Max(span.First, stretch.First), Math.Min(span.End, stretch.End));
            if (part.Length >= leastLength)
            {
                return part;
            }
        }

        return null;
    }

    /// <summary>Samples that lie within one stretch.</summary>
    [MethodImpl(Simd.Hot)]
    public Iq Slice(long first, int length)
    {
        (SampleSpan span, int offset) = Find(first);
        return _buffer.Slice(offset, (int)span.Length).Slice((int)(first - span.First), length);
    }

    private (SampleSpan Span, int Offset) Find(long sample)
    {
        int index = FirstEndingAfter(sample);
        bool isHeard = index < _stretches.Count && _stretches[index].Span.First <= sample;
        return isHeard ? _stretches[index] : (new(sample, sample), 0);
    }

    private int FirstEndingAfter(long sample)
    {
        int low = 0;
        int high = _stretches.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (_stretches[middle].Span.End <= sample)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
