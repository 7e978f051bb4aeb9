using Emulation.Core;

namespace Emulation.Radio;

/// <summary>Endless 20 MHz Wi-Fi OFDM at the ISM sample rate: 52 random QPSK subcarriers, 4 µs a symbol with its prefix.</summary>
internal sealed class WifiSignal(ulong key, double power, double centreHz) : Signal(new(-Units.Never, Units.Never))
{
    private const int SymbolSamples = 600;
    private const int PrefixSamples = 120;
    private const int EdgeSubcarrier = 26;
    private const double SpacingHz = 312_500;

    // Samples are referred to the band's upper edge, so its middle lies at half the sample rate.
    private readonly double _centreTurns = ((centreHz - InterruptSignal.CarrierHz) / InterruptSignal.SampleRateHz) + 0.5;

    public override void AddTo(long first, Iq samples)
    {
        float amplitude = (float)Math.Sqrt(power / (2 * EdgeSubcarrier));
        for (long symbol = (long)Math.Floor(first / (double)SymbolSamples); symbol * SymbolSamples < first + samples.Length; symbol++)
        {
            long start = symbol * SymbolSamples;
            (int from, int to) = Within(new(start, start + SymbolSamples), first, samples);
            var data = new RandomStream(RandomStream.Derive(key, symbol));
            for (int k = -EdgeSubcarrier; k <= EdgeSubcarrier; k += k == -1 ? 2 : 1)
            {
                double turnsPerSample = k * SpacingHz / InterruptSignal.SampleRateHz;
                double turns = (data.NextBelow(4) / 4.0) + (turnsPerSample * (first - start - PrefixSamples)) + (_centreTurns * first % 1);
                IqMath.AddTone(samples, from, to, amplitude, turns, turnsPerSample + _centreTurns);
            }
        }
    }
}
