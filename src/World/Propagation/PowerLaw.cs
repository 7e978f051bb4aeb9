using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.World;

/// <summary>A loss of <c>atOneMetreDb + 10·exponent·log(d / 1 m) + carrierDbPerDecade·log(f / 1 GHz)</c>.</summary>
internal sealed class PowerLaw(double atOneMetreDb, double exponent, double carrierDbPerDecade) : IPathLoss
{
    private readonly InversePower _ofSquaredDistance = new(exponent / 2);
    private double _carrierHz = double.NaN;
    private double _gainAtOneMetre;

    public static PowerLaw Fixed(double lossDb) => new(lossDb, 0, 0);

    public static PowerLaw LogDistance(double referenceLossDb, double exponent) => new(referenceLossDb, exponent, 0);

    /// <summary>Friis: (4πd/λ)².</summary>
    public static PowerLaw FreeSpace() => new(2 * Units.ToDb(4 * Math.PI * 1e9 / Units.LightSpeedMps), 2, 20);

    /// <summary>3GPP TR 37.885, table 6.2.1-1.</summary>
    public static PowerLaw Tr37885Highway() => new(32.4, 2, 20);

    public double Gain(ref Link link) => Gain(link.A.SquaredDistanceM2(link.B), link.CarrierHz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Gain(double squaredDistanceM2, double carrierHz) => GainAtOneMetre(carrierHz) * _ofSquaredDistance.Of(squaredDistanceM2);

    /// <summary>Replaces squared distances with gains.</summary>
    public void ToGains(Span<float> squaredDistancesM2, double carrierHz) =>
        _ofSquaredDistance.Apply(squaredDistancesM2, (float)GainAtOneMetre(carrierHz));

    public double RangeM(double lossDb, double carrierHz) =>
        exponent > 0 ? Math.Pow(Units.FromDb(lossDb) * GainAtOneMetre(carrierHz), 1 / exponent) : double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double GainAtOneMetre(double carrierHz) => carrierHz == _carrierHz ? _gainAtOneMetre : Tune(carrierHz);

    private double Tune(double carrierHz)
    {
        _carrierHz = carrierHz;
        return _gainAtOneMetre = Units.FromDb(-atOneMetreDb - (carrierDbPerDecade * Math.Log10(carrierHz / 1e9)));
    }
}
