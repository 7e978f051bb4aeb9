using Emulation.Core;

namespace Emulation.Radio;

/// <summary>What clipping and rounding changed in an antenna's samples. It serves to explain a loss.</summary>
internal sealed class ConversionError(Antenna antenna, SampleSpan extent) : Signal(extent)
{
    public override void AddTo(long first, Iq samples)
    {
        var error = new IqBuffer(samples.Length);
        var arrived = new IqBuffer(samples.Length);
        antenna.Read(first, error.All);
        antenna.Superpose(first, arrived.All);
        IqMath.AddScaled(arrived.All, -1, error.All);
        (int from, int to) = Within(Extent, first, samples);
        error.Slice(0, from).Clear();
        error.Slice(to, samples.Length - to).Clear();
        IqMath.AddScaled(error.All, 1, samples);
    }
}
