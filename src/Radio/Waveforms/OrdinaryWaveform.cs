using Emulation.Core;

namespace Emulation.Radio;

/// <summary>
/// An 802.11p frame as interference: 8 µs symbols of 52 random QPSK subcarriers, 10 MHz wide in the middle of the
/// band. Symbols are made when first read and then shared by every receiver of a partition.
/// </summary>
internal sealed class OrdinaryWaveform(ulong key, long length, double sampleRateHz) : IWaveform
{
    private const int EdgeSubcarrier = 26;
    private const double SpacingHz = 156_250;

    private readonly Fft _fft = Fft.OfSize((int)Math.Round(sampleRateHz / SpacingHz));
    private readonly Dictionary<long, float[]> _symbols = [];

    public void Read(long first, Iq samples)
    {
        samples.Clear();
        int symbolSamples = _fft.Size * 5 / 4;
        for (long at = Math.Max(first, 0), end = Math.Min(first + samples.Length, length); at < end;)
        {
            (long index, long within) = Math.DivRem(at, symbolSamples);
            int count = (int)Math.Min(symbolSamples - within, end - at);
            if (!_symbols.TryGetValue(index, out float[]? symbol))
            {
                _symbols[index] = symbol = MakeSymbol(index, symbolSamples);
            }

            View(symbol).Slice((int)within, count).CopyTo(samples.Slice((int)(at - first), count));
            at += count;
        }
    }

    private static Iq View(float[] symbol) => new(symbol.AsSpan(0, symbol.Length / 2), symbol.AsSpan(symbol.Length / 2));

    private float[] MakeSymbol(long index, int symbolSamples)
    {
        float[] symbol = new float[2 * symbolSamples];
        int prefix = symbolSamples - _fft.Size;
        Iq body = View(symbol).Slice(prefix, _fft.Size);
        var data = new RandomStream(RandomStream.Derive(key, index));
        float amplitude = MathF.Sqrt(0.5f / (2 * EdgeSubcarrier));
        for (int k = -EdgeSubcarrier; k <= EdgeSubcarrier; k += k == -1 ? 2 : 1)
        {
            ulong bits = data.NextUInt64();
            int at = _fft.PositionOf(k);
            (body.Re[at], body.Im[at]) = ((bits & 1) == 0 ? amplitude : -amplitude, (bits & 2) == 0 ? amplitude : -amplitude);
        }

        _fft.Inverse(body);
        body.Slice(_fft.Size - prefix, prefix).CopyTo(View(symbol));
        return symbol;
    }
}
