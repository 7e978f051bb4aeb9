using System.Collections.Concurrent;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>
/// Bursts of Gaussian noise that share one spectrum. Their sum is that noise at the sum of their powers, so any number
/// of them costs one.
/// </summary>
/// <param name="key">Names the noise.</param>
/// <param name="coupling">Gives the spectrum. Without it the noise is white.</param>
/// <param name="fromBandEdge">Whether samples are referred to the band's upper edge, as an interrupt's are.</param>
internal sealed class NoiseBursts(ulong key, Coupling? coupling = null, bool fromBandEdge = false)
    : Signal(new SampleSpan(Units.Never, -Units.Never))
{
    private const int Size = Coupling.Bins;
    private const int Hop = Size / 2;

    private static readonly ConcurrentDictionary<(Coupling, bool), IqBuffer> Filters = new();

    // The squares of two halves add up to 1, so overlapping blocks give an even power.
    private static readonly IqBuffer Window = IqBuffer.From(Size, n => double.SinPi((n + 0.5) / Size));

    [ThreadStatic]
    private static IqBuffer? _noise;

    [ThreadStatic]
    private static IqBuffer? _block;

    private readonly List<(SampleSpan Span, double Power)> _bursts = [];

    public void Add(SampleSpan span, double power)
    {
        _bursts.Add((span, power));
        Extent = new SampleSpan(Math.Min(Extent.First, span.First), Math.Max(Extent.End, span.End));
    }

    public override void AddTo(long first, Iq samples)
    {
        if (_noise is null || _noise.Length < samples.Length)
        {
            _noise = new IqBuffer(samples.Length);
        }

        Iq noise = _noise.Slice(0, samples.Length);
        bool isDrawn = false;
        long at = first;
        while (at < first + samples.Length)
        {
            (double power, long changesAt) = PowerAt(at);
            int from = (int)(at - first);
            int length = (int)Math.Min(changesAt - at, samples.Length - from);
            at += length;
            if (power == 0)
            {
                continue;
            }

            if (!isDrawn)
            {
                Draw(first, noise);
                isDrawn = true;
            }

            AddScaled(noise.Slice(from, length), (float)Math.Sqrt(power), samples.Slice(from, length));
        }
    }

    private static void AddScaled(Iq from, float amplitude, Iq to)
    {
        int whole = from.Length & -Simd.Lanes;
        IqMath.AddScaled(from.Slice(0, whole), amplitude, to.Slice(0, whole));
        for (int n = whole; n < from.Length; n++)
        {
            to.Re[n] += amplitude * from.Re[n];
            to.Im[n] += amplitude * from.Im[n];
        }
    }

    private static IqBuffer FilterOf((Coupling Coupling, bool FromBandEdge) spectrum)
    {
        var filter = new IqBuffer(Size);
        Fft fft = Fft.OfSize(Size);
        for (int bin = 0; bin < Size; bin++)
        {
            filter[fft.PositionOf(spectrum.FromBandEdge ? bin : bin - Hop)] = Math.Sqrt(spectrum.Coupling.Shape[bin]);
        }

        return filter;
    }

    private (double Power, long ChangesAt) PowerAt(long sample)
    {
        double sum = 0;
        long changesAt = Units.Never;
        foreach ((SampleSpan span, double power) in _bursts)
        {
            if (span.First > sample)
            {
                changesAt = Math.Min(changesAt, span.First);
            }
            else if (span.End > sample)
            {
                sum += power;
                changesAt = Math.Min(changesAt, span.End);
            }
        }

        return (sum, changesAt);
    }

    // Blocks lie on a fixed grid, so that a sample does not depend on where a read began.
    private void Draw(long first, Iq noise)
    {
        noise.Clear();
        if (coupling is null or { IsFlat: true })
        {
            GaussianNoise.Add(key, first, 1, noise);
            return;
        }

        IqBuffer filter = Filters.GetOrAdd((coupling, fromBandEdge), FilterOf);
        _block ??= new IqBuffer(Size);
        for (long start = (first & -Hop) - Hop; start < first + noise.Length; start += Hop)
        {
            _block.All.Clear();
            GaussianNoise.Add(key, 2 * start, 1, _block.All);
            Fft.OfSize(Size).InverseOfProduct(_block.All, filter, _block.All);
            (int from, int to) = Within(new SampleSpan(start, start + Size), first, noise);
            int inBlock = (int)(first + from - start);
            int length = to - from;
            IqMath.AddProduct(_block.Slice(inBlock, length), Window.Slice(inBlock, length), noise.Slice(from, length));
        }
    }
}
