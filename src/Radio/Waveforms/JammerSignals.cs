using Emulation.Core;

namespace Emulation.Radio;

/// <summary>A carrier at a fixed offset.</summary>
internal sealed class ToneSignal(SampleSpan extent, double power, double turnsAtStart, double turnsPerSample) : Signal(extent)
{
    public override void AddTo(long first, Iq samples)
    {
        (int from, int to) = Within(Extent, first, samples);
        Tone.Add(samples, from, to, (float)Math.Sqrt(power), turnsAtStart + (turnsPerSample * (first - Extent.First) % 1), turnsPerSample);
    }
}

/// <summary>White noise across the band.</summary>
internal sealed class NoiseSignal(SampleSpan extent, ulong key, double power) : Signal(extent)
{
    [ThreadStatic]
    private static IqBuffer? _scratch;

    public override void AddTo(long first, Iq samples)
    {
        if (_scratch is null || _scratch.Length < samples.Length)
        {
            _scratch = new(samples.Length);
        }

        Iq noise = _scratch.Slice(0, samples.Length);
        noise.Clear();
        GaussianNoise.Add(key, first, (float)Math.Sqrt(power), noise);
        (int from, int to) = Within(Extent, first, samples);
        noise.Slice(0, from).Clear();
        noise.Slice(to, noise.Length - to).Clear();
        IqMath.AddScaled(noise, 1, samples);
    }
}
