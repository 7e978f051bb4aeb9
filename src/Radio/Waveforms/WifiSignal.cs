using Emulation.Core;

namespace Emulation.Radio;

/// <summary>Endless 20 MHz Wi-Fi OFDM at the ISM sample rate: 52 random QPSK subcarriers, 4 µs a symbol with its prefix.</summary>
internal sealed class WifiSignal(ulong key, double power, double centreHz) : Signal(new(-Units.Never, Units.Never))
{
    public const int SymbolSamples = 600;
    public const int Subcarriers = 52;

    private const int PrefixSamples = 120;
    private const double SpacingHz = 312_500;

    // Samples are referred to the band's upper edge, so its middle lies at half the sample rate.
    private readonly double _centreTurns = ((centreHz - InterruptSignal.CarrierHz) / InterruptSignal.SampleRateHz) + 0.5;
    private readonly float _amplitude = (float)Math.Sqrt(power / Subcarriers);

    /// <summary>Data chosen by the caller, for importance sampling: a symbol's quarter turns, or null to leave it random.</summary>
    public Func<long, byte[]?>? ChosenData { get; init; }

    public override void AddTo(long first, Iq samples)
    {
        for (long symbol = (long)Math.Floor(first / (double)SymbolSamples); symbol * SymbolSamples < first + samples.Length; symbol++)
        {
            var data = new RandomStream(RandomStream.Derive(key, symbol));
            byte[]? chosen = ChosenData?.Invoke(symbol);
            for (int subcarrier = 0; subcarrier < Subcarriers; subcarrier++)
            {
                AddSubcarrier(symbol, subcarrier, chosen?[subcarrier] ?? (int)data.NextBelow(4), first, samples);
            }
        }
    }

    /// <summary>One symbol of one subcarrier, counted from the lowest. The middle one is unused.</summary>
    public void AddSubcarrier(long symbol, int subcarrier, int quarterTurns, long first, Iq samples)
    {
        long start = symbol * SymbolSamples;
        (int from, int to) = Within(new(start, start + SymbolSamples), first, samples);
        int k = subcarrier - (Subcarriers / 2) + (subcarrier < Subcarriers / 2 ? 0 : 1);
        double turnsPerSample = k * SpacingHz / InterruptSignal.SampleRateHz;
        double turns = (quarterTurns / 4.0) + (turnsPerSample * (first - start - PrefixSamples)) + (_centreTurns * first % 1);
        Tone.Add(samples, from, to, _amplitude, turns, turnsPerSample + _centreTurns);
    }
}
