using System.Runtime.CompilerServices;

namespace Emulation.Core;

/// <summary>A view of complex samples, with the real and imaginary parts apart so that vector kernels need no shuffles.</summary>
internal readonly ref struct Iq(Span<float> re, Span<float> im)
{
    public Span<float> Re { get; } = re;

    public Span<float> Im { get; } = im;

    public int Length => Re.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Iq Slice(int start, int length) => new(Re.Slice(start, length), Im.Slice(start, length));

    public void Clear()
    {
        Re.Clear();
        Im.Clear();
    }

    public void CopyTo(Iq destination)
    {
        Re.CopyTo(destination.Re);
        Im.CopyTo(destination.Im);
    }
}

/// <summary>The samples from <c>First</c> up to but excluding <c>End</c>.</summary>
internal readonly record struct SampleSpan(long First, long End)
{
    public long Length => End - First;

    public bool Overlaps(long first, long end) => First < end && first < End;

    /// <summary>Sorts spans and joins those that touch.</summary>
    public static List<SampleSpan> Union(List<SampleSpan> spans)
    {
        spans.Sort(static (a, b) => a.First.CompareTo(b.First));
        var joined = new List<SampleSpan>();
        foreach (SampleSpan span in spans)
        {
            if (joined.Count > 0 && span.First <= joined[^1].End)
            {
                joined[^1] = joined[^1] with { End = Math.Max(joined[^1].End, span.End) };
            }
            else
            {
                joined.Add(span);
            }
        }

        return joined;
    }
}

/// <summary>
/// All that a receiver is given. Samples are scaled so that thermal noise has unit power, and are a pure function of
/// their position, so any stretch can be read again.
/// </summary>
internal interface IAntenna
{
    /// <summary>Reads start and end on multiples of this.</summary>
    const int Alignment = 64;

    /// <summary>When the receiver was switched off, for its own transmissions or by a fault. These samples read as zero.</summary>
    IReadOnlyList<SampleSpan> Blanks { get; }

    /// <summary>The receiver's other antenna, if it has two. Both are blank at the same times.</summary>
    IAntenna? Second => null;

    /// <summary>Fills <paramref name="samples"/>, and returns false if all of them are blank.</summary>
    bool Read(long first, Iq samples);
}
