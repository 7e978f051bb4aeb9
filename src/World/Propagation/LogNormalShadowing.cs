using Emulation.Core;

namespace Emulation.World;

/// <summary>Shadowing that is normal in dB, with TR 37.885's decorrelation distances. It is the same in every band.</summary>
internal sealed class LogNormalShadowing(ulong key, double sigmaDb, double behindBuildingsSigmaDb) : ILinkEffect
{
    private readonly GaussianField _clear = new(RandomStream.Derive(key, 0), decorrelationM: 10);
    private readonly GaussianField _obstructed = new(RandomStream.Derive(key, 1), decorrelationM: 13);

    /// <summary>The gain that one link in 1,000 exceeds. Behind a building the extra loss outweighs the wider spread.</summary>
    public double MarginDb => 3.0902 * sigmaDb;

    public double Gain(ref Link link) => Units.FromDb(
        (link.Obstacle == Obstacle.Building ? behindBuildingsSigmaDb : sigmaDb) * (link.Obstacle == Obstacle.None ? _clear : _obstructed).At(link));
}
