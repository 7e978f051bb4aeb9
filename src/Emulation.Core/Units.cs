namespace Emulation.Core;

/// <summary>Conversions and physical constants. Virtual time is a whole number of nanoseconds.</summary>
internal static class Units
{
    /// <summary>A time that never comes. Far enough from overflow that durations can be added to it.</summary>
    public const long Never = long.MaxValue / 4;

    public const double LightSpeedMps = 299_792_458;

    /// <summary>kT at 290 K.</summary>
    public const double ThermalNoiseDbmPerHz = -173.975;

    public static long MsToNs(double ms) => (long)Math.Round(ms * 1e6);

    public static long UsToNs(double us) => (long)Math.Round(us * 1e3);

    public static double NsToMs(long ns) => ns / 1e6;

    /// <summary>Decibels to a power ratio, or dBm to milliwatts.</summary>
    public static double FromDb(double db) => Math.Exp(db * (Math.Log(10) / 10));

    public static double ToDb(double powerRatio) => 10 * Math.Log10(powerRatio);

    public static double NoiseMw(double bandwidthHz, double noiseFigureDb) =>
        FromDb(ThermalNoiseDbmPerHz + noiseFigureDb) * bandwidthHz;
}
