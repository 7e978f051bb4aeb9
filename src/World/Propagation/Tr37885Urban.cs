namespace Emulation.World;

/// <summary>The two urban laws of 3GPP TR 37.885, table 6.2.1-1: along a street, and blocked by buildings.</summary>
internal sealed class Tr37885Urban : IPathLoss
{
    private readonly PowerLaw _alongStreet = new(38.77, 1.67, 18.2);
    private readonly PowerLaw _behindBuildings = new(36.85, 3, 18.9);

    public double Gain(ref Link link) => (link.Obstacle == Obstacle.Building ? _behindBuildings : _alongStreet).Gain(ref link);

    public double RangeM(double lossDb, double carrierHz) =>
        Math.Max(_alongStreet.RangeM(lossDb, carrierHz), _behindBuildings.RangeM(lossDb, carrierHz));
}
