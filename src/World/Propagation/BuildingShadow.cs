using Emulation.Core;

namespace Emulation.World;

/// <summary>
/// Buildings on the straight line between the ends: 9 dB a wall and 0.4 dB a metre inside. Where the path loss has
/// its own law for such links, they are only marked.
/// </summary>
internal sealed class BuildingShadow(IReadOnlyList<Building> buildings, bool marksOnly) : ILinkEffect, BuildingGrid.IVisitor
{
    private const double WallDb = 9;
    private const double InsideDbPerM = 0.4;

    private readonly BuildingGrid _grid = BuildingGrid.Of(buildings);

    // The number of the last link that met each building, so that one in several cells counts once.
    private readonly long[] _metBy = new long[buildings.Count];
    private long _linkNumber;
    private Link _link;
    private double _lossDb;

    public double Gain(ref Link link)
    {
        (_link, _lossDb) = (link, 0);
        _linkNumber++;
        _grid.Walk(link.A, link.B, this);
        link.Obstacle = _lossDb > 0 ? Obstacle.Building : link.Obstacle;
        return marksOnly ? 1 : Units.FromDb(-_lossDb);
    }

    public bool Visit(int building)
    {
        if (_metBy[building] != _linkNumber)
        {
            _metBy[building] = _linkNumber;
            (int walls, double insideShare) = buildings[building].Cut(_link.A, _link.B);
            _lossDb += (WallDb * walls) + (InsideDbPerM * insideShare * _link.TrueDistanceM);
        }

        return !(marksOnly && _lossDb > 0);
    }
}
