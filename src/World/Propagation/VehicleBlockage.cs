using Emulation.Core;
using MathNet.Numerics;

namespace Emulation.World;

/// <summary>TR 37.885's blockage by cars: a link has no line of sight with a probability set by its length, and then loses more.</summary>
internal sealed class VehicleBlockage(ulong key, bool urban, double antennaHeightM) : ILinkEffect
{
    private const double CarHeightM = 1.6;
    private const double DecorrelationM = 13;

    private readonly GaussianField _state = new(RandomStream.Derive(key, 0), DecorrelationM);
    private readonly GaussianField _depth = new(RandomStream.Derive(key, 1), DecorrelationM);

    public double Gain(ref Link link)
    {
        if (link.Obstacle != Obstacle.None || antennaHeightM > CarHeightM
            || SpecialFunctions.Erfc(_state.At(link) / Math.Sqrt(2)) / 2 <= LineOfSightProbability(link.DistanceM))
        {
            return 1;
        }

        link.Obstacle = Obstacle.Vehicle;
        (double meanDb, double sigmaDb) = antennaHeightM < CarHeightM ? (9, 4.5) : (5, 4);
        meanDb += Math.Max(0, (15 * Math.Log10(link.DistanceM)) - 41);
        return Units.FromDb(-Math.Max(0, meanDb + (sigmaDb * _depth.At(link))));
    }

    private double LineOfSightProbability(double distanceM) =>
        urban ? 1.05 * Math.Exp(-0.0114 * distanceM)
        : distanceM <= 475 ? (2.1013e-6 * distanceM * distanceM) - (0.002 * distanceM) + 1.0193
        : 0.54 - (0.001 * (distanceM - 475));
}
