using System.Collections.Concurrent;

namespace Emulation.Radio;

/// <summary>The part of a transmitter's spectrum that falls into a receiver's band.</summary>
internal sealed class Coupling
{
    /// <summary>The band is cut into this many bins.</summary>
    public const int Bins = 512;

    private const int StepsPerBin = 8;

    private static readonly ConcurrentDictionary<(SpectrumMask, Passband), Coupling> Known = new();

    private readonly double[] _shape = new double[Bins];
    private float[]? _subcarrierDensity;

    private Coupling(SpectrumMask mask, Passband band)
    {
        const int Steps = Bins * StepsPerBin;
        for (int step = 0; step < Steps; step++)
        {
            double frequencyHz = band.FrequencyHz(((step + 0.5) / Steps) - 0.5);
            _shape[step / StepsPerBin] += mask.DensityAt(frequencyHz) * band.WidthHz / Steps;
        }

        Share = _shape.Sum();
        IsFlat = _shape.Min() == _shape.Max();
        for (int bin = 0; bin < Bins && Share > 0; bin++)
        {
            _shape[bin] /= Share;
        }
    }

    /// <summary>Of the transmit power.</summary>
    public double Share { get; }

    /// <summary>Whether it is white noise to the receiver.</summary>
    public bool IsFlat { get; }

    /// <summary>Each bin's part of what falls into the band, from the lowest frequency.</summary>
    public ReadOnlySpan<double> Shape => _shape;

    /// <summary>
    /// What a unit of this power puts on each of the modem's subcarriers, where a replica of unit power puts 1.
    /// </summary>
    public float[] SubcarrierDensity =>
        _subcarrierDensity ??= [.. Enumerable.Range(0, WarningPacket.UsedSubcarriers).Select(DensityOn)];

    public static Coupling Of(SpectrumMask mask, Passband band) =>
        Known.GetOrAdd((mask, band), static key => new Coupling(key.Item1, key.Item2));

    /// <summary>Each part of what falls into the band, if that is cut into equal sub-channels.</summary>
    public double[] BySubChannel(int subChannels)
    {
        double[] parts = new double[subChannels];
        for (int step = 0; step < Bins * subChannels; step++)
        {
            parts[step / Bins] += _shape[step / subChannels] / subChannels;
        }

        return parts;
    }

    // The modem's transform has no window, so a subcarrier also picks up a little of all other frequencies.
    private float DensityOn(int used)
    {
        const int Size = WarningPacket.TransformSize;
        double sum = 0;
        for (int bin = 0; bin < Bins; bin++)
        {
            double distance = (((bin + 0.5) / Bins) - 0.5) * Size;
            distance -= WarningPacket.Bin(used);
            double response = double.SinPi(distance) / (Size * double.SinPi(distance / Size));
            sum += _shape[bin] * response * response;
        }

        return (float)(sum * WarningPacket.UsedSubcarriers);
    }
}
