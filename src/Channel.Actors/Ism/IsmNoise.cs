using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// How a scenario's noise on the ISM band differs from thermal noise, for packet fidelity. Wi-Fi fills only part of the
/// band, so it is alike at neighbouring lags. Access points count by the power that they send.
/// </summary>
internal sealed class IsmNoise
{
    // The mean square of the largest of 128 Gaussian values, which the gain control puts at full scale.
    private const double PeakToMeanPower = 7.7;

    private readonly double _wifiAtHalfLag;
    private readonly double _wifiSharedWithHalfLag;
    private readonly double _wifiCorrelation;

    public IsmNoise(Scenario scenario)
    {
        int bits = scenario.Radio.AdcBits;
        double headroom = scenario.Radio.AgcUs is null ? PeakToMeanPower : GainControl.Headroom;
        ConverterShare = bits == 0 ? 0 : headroom / (12 * Math.Pow(4, bits - 1));
        double totalMw = scenario.Wifi.Sum(wifi => Units.FromDb(wifi.TxPowerDbm));
        foreach (WifiSpec wifi in scenario.Wifi)
        {
            double weight = Units.FromDb(wifi.TxPowerDbm) / totalMw / WifiSignal.Subcarriers;
            for (int subcarrier = 0; subcarrier < WifiSignal.Subcarriers; subcarrier++)
            {
                double fromCentreHz = (subcarrier - ((WifiSignal.Subcarriers - 1) / 2.0)) * 312_500;
                double offsetHz = (wifi.CentreMhz * 1e6) + fromCentreHz - InterruptSignal.CarrierHz;
                double turnsPerLag = offsetHz / InterruptSignal.SampleRateHz;
                double response = HalfLag.Response(turnsPerLag);
                _wifiAtHalfLag += weight * response * response;
                _wifiSharedWithHalfLag += weight * response * double.CosPi(turnsPerLag);
                _wifiCorrelation += weight * double.CosPi(2 * turnsPerLag);
            }
        }
    }

    /// <summary>The converter's rounding noise, as a share of all the power at the antenna.</summary>
    public double ConverterShare { get; }

    /// <summary>Where thermal noise and Wi-Fi together have a given power.</summary>
    public HalfLagNoise AtHalfLag(double noisePower)
    {
        double wifi = noisePower - 1;
        double white = 1 + (ConverterShare * noisePower);
        double atLag = white + wifi;
        double atHalfLag = white + (wifi * _wifiAtHalfLag);
        double shared = (white * HalfLagNoise.White.Correlation) + (wifi * _wifiSharedWithHalfLag);
        return new HalfLagNoise(Advantage: atLag / atHalfLag, Correlation: shared / Math.Sqrt(atLag * atHalfLag));
    }

    /// <summary>How much of its chance a second lag adds: 1 if its noise is independent, 0 if the same.</summary>
    public double NeighbourIndependence(double noisePower) =>
        2 * double.AcosPi(_wifiCorrelation * (noisePower - 1) / (noisePower * (1 + ConverterShare)));
}
