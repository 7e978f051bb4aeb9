using Emulation.Core;

namespace Emulation.World;

/// <summary>The direct ray plus its reflection from the road: a gain of |1 + Γe^(jφ)|² / (4πd/λ)².</summary>
internal sealed class TwoRayInterference(double antennaHeightM) : IPathLoss
{
    private const double Permittivity = 1.02;

    public double Gain(ref Link link)
    {
        (double reflection, double phase) = Reflection(link.DistanceM, link.WavesPerM);

        // This form of |1 + Γe^(jφ)|² keeps its digits far away, where the rays all but cancel.
        double halfSine = Math.Sin(phase / 2);
        return (((1 + reflection) * (1 + reflection)) - (4 * reflection * halfSine * halfSine)) * FreeSpace(link.DistanceM, link.WavesPerM);
    }

    /// <summary>Bisects an envelope that only falls, so that no range ends in a null with signal behind it.</summary>
    public double RangeM(double lossDb, double carrierHz)
    {
        double wavesPerM = carrierHz / Units.LightSpeedMps;
        double floor = Units.FromDb(-lossDb);
        (double nearM, double farM) = (0, Math.Sqrt(4 * FreeSpace(1, wavesPerM) / floor));
        while (farM - nearM > 1e-3 * farM)
        {
            double middleM = (nearM + farM) / 2;
            (double reflection, double phase) = Reflection(middleM, wavesPerM);
            double envelope = Math.Min(4, ((1 + reflection) * (1 + reflection)) + (phase * phase));
            (nearM, farM) = envelope * FreeSpace(middleM, wavesPerM) >= floor || farM < 1 ? (middleM, farM) : (nearM, middleM);
        }

        return farM;
    }

    private static double FreeSpace(double distanceM, double wavesPerM) => 1 / (16 * Math.PI * Math.PI * distanceM * distanceM * wavesPerM * wavesPerM);

    private (double Coefficient, double Phase) Reflection(double distanceM, double wavesPerM)
    {
        double heightsM = 2 * antennaHeightM;
        double reflectedM = Math.Sqrt((distanceM * distanceM) + (heightsM * heightsM));
        double sin = heightsM / reflectedM;
        double root = Math.Sqrt(Permittivity - 1 + (sin * sin));
        return ((sin - root) / (sin + root), Math.Tau * wavesPerM * heightsM * heightsM / (reflectedM + distanceM));
    }
}
