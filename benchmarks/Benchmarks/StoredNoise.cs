using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Benchmarks;

/// <summary>A million noise samples in a loop, so that a scan's time is that of detection alone.</summary>
internal sealed class StoredNoise : IAntenna
{
    private readonly IqBuffer _noise = new(1 << 20);

    public StoredNoise() => GaussianNoise.Add(1, 0, 1, _noise.All);

    public IReadOnlyList<SampleSpan> Blanks => [];

    public bool Read(long first, Iq samples)
    {
        int start = (int)(first & (_noise.Length - 1)), count = Math.Min(samples.Length, _noise.Length - start);
        _noise.Slice(start, count).CopyTo(samples);
        _noise.Slice(0, samples.Length - count).CopyTo(samples.Slice(count, samples.Length - count));
        return true;
    }
}
