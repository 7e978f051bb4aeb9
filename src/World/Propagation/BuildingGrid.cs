using System.Runtime.CompilerServices;

namespace Emulation.World;

/// <summary>Buildings by square cell, so that a link meets only those along it. It never changes, so threads and trials share it.</summary>
internal sealed class BuildingGrid
{
    private const double CellM = 64;

    private static readonly ConditionalWeakTable<IReadOnlyList<Building>, BuildingGrid> Built = [];

    private readonly Dictionary<(int Column, int Row), List<int>> _cells = [];
    private readonly Box _bounds = Box.Empty;

    private BuildingGrid(IReadOnlyList<Building> buildings)
    {
        for (int index = 0; index < buildings.Count; index++)
        {
            Box box = buildings[index].Bounds();
            if (box.IsEmpty)
            {
                continue;
            }

            _bounds = _bounds.With(box);
            for (int column = Cell(box.MinX); column <= Cell(box.MaxX); column++)
            {
                for (int row = Cell(box.MinY); row <= Cell(box.MaxY); row++)
                {
                    _cells.TryAdd((column, row), []);
                    _cells[(column, row)].Add(index);
                }
            }
        }
    }

    /// <summary>Is told of each building near a line, perhaps more than once, and answers whether to go on.</summary>
    public interface IVisitor
    {
        bool Visit(int building);
    }

    public static BuildingGrid Of(IReadOnlyList<Building> buildings) => Built.GetValue(buildings, list => new(list));

    /// <summary>Walks the cells under the line between two points, column by column.</summary>
    public void Walk(in Pose one, in Pose other, IVisitor visitor)
    {
        (Pose west, Pose east) = one.XM <= other.XM ? (one, other) : (other, one);
        double slope = (east.YM - west.YM) / (east.XM - west.XM);
        for (int column = Cell(Math.Max(west.XM, _bounds.MinX)), last = Cell(Math.Min(east.XM, _bounds.MaxX)); column <= last; column++)
        {
            double enterY = column * CellM <= west.XM ? west.YM : west.YM + (slope * ((column * CellM) - west.XM));
            double leaveY = (column + 1) * CellM >= east.XM ? east.YM : west.YM + (slope * (((column + 1) * CellM) - west.XM));
            int lastRow = Cell(Math.Min(Math.Max(enterY, leaveY), _bounds.MaxY));
            for (int row = Cell(Math.Max(Math.Min(enterY, leaveY), _bounds.MinY)); row <= lastRow; row++)
            {
                if (!_cells.TryGetValue((column, row), out List<int>? buildings))
                {
                    continue;
                }

                foreach (int building in buildings)
                {
                    if (!visitor.Visit(building))
                    {
                        return;
                    }
                }
            }
        }
    }

    private static int Cell(double positionM) => (int)Math.Floor(positionM / CellM);
}
