using System.Runtime.CompilerServices;

namespace Emulation.World;

/// <summary>
/// Finds the vehicles near a point. They are sorted by strip of y and then by x, so empty land costs nothing.
/// One sorting serves a quarter of a second, with queries widened by how far anyone drives in it. Not thread-safe.
/// </summary>
internal sealed class VehicleGrid(Road road, IReadOnlyList<int> vehicles)
{
    private const double StripM = 128;
    private const long BehindNs = 50_000_000;
    private const long AheadNs = 200_000_000;

    // A vehicle that jumps further is checked in every query, so that it does not widen them all.
    private const double MaxSlackM = 32;

    private readonly long[] _keys = new long[vehicles.Count];
    private readonly Entry[] _entries = new Entry[vehicles.Count];
    private readonly List<int> _jumpers = [];
    private int _count;
    private double _slackM;
    private long _fromNs = long.MaxValue;
    private long _untilNs = long.MinValue;

    /// <summary>
    /// Replaces <paramref name="found"/> with every present vehicle within the radius and some just outside it.
    /// Their order, and which of those outside appear, depend on earlier calls.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Near(double xM, double yM, double radiusM, long timeNs, List<int> found)
    {
        if (timeNs < _fromNs || timeNs > _untilNs)
        {
            Rebuild(timeNs);
        }

        found.Clear();
        double reachM = radiusM + _slackM;
        (long left, long right) = (Cell(xM - reachM), Cell(xM + reachM));
        long lastStrip = Cell((yM + reachM) / StripM);
        int next = FirstFrom(Key(Cell((yM - reachM) / StripM), left), 0);
        while (next < _count && _keys[next] >> 32 is var strip && strip <= lastStrip)
        {
            int start = FirstFrom(Key(strip, left), next);
            int end = FirstFrom(Key(strip, right + 1), start);
            foreach (ref readonly Entry entry in _entries.AsSpan(start..end))
            {
                (double dx, double dy) = (entry.XM - xM, entry.YM - yM);
                if ((dx * dx) + (dy * dy) <= reachM * reachM && (entry.Stays || road.IsPresent(entry.Vehicle, timeNs)))
                {
                    found.Add(entry.Vehicle);
                }
            }

            next = FirstFrom(Key(strip + 1, left), end);
        }

        foreach (int vehicle in _jumpers)
        {
            if (road.IsPresent(vehicle, timeNs) && road.PoseAt(vehicle, timeNs).DistanceM(new(xM, yM, 0, 0)) <= reachM)
            {
                found.Add(vehicle);
            }
        }
    }

    private void Rebuild(long timeNs)
    {
        (_fromNs, _untilNs) = (Math.Max(timeNs - BehindNs, Math.Min(timeNs, 0)), timeNs + AheadNs);
        (_count, _slackM) = (0, 0);
        _jumpers.Clear();
        foreach (int vehicle in vehicles)
        {
            (Box box, bool stays) = Sweep(vehicle);
            if (box.IsEmpty)
            {
                continue;
            }

            double slackM = box.Diagonal / 2;
            if (slackM > MaxSlackM)
            {
                _jumpers.Add(vehicle);
                continue;
            }

            Entry entry = new((box.MinX + box.MaxX) / 2, (box.MinY + box.MaxY) / 2, vehicle, stays);
            _slackM = Math.Max(_slackM, slackM);
            _keys[_count] = Key(Cell(entry.YM / StripM), Cell(entry.XM));
            _entries[_count++] = entry;
        }

        // Covers the rounding of callers that filter in single precision.
        _slackM += 0.01;
        Array.Sort(_keys, _entries, 0, _count);
    }

    // Everywhere a vehicle goes while this sorting serves, and whether it is present all that time.
    private (Box Box, bool Stays) Sweep(int vehicle)
    {
        Box box = Box.Empty;
        long presentUntilNs = _fromNs;
        foreach (ref readonly Leg leg in road.LegsFrom(vehicle, _fromNs))
        {
            if (leg.FromNs > _untilNs)
            {
                break;
            }

            if (leg.UntilNs > _fromNs)
            {
                box = box.With(leg.PoseAt(_fromNs)).With(leg.PoseAt(_untilNs));
                presentUntilNs = leg.FromNs <= presentUntilNs ? leg.UntilNs : presentUntilNs;
            }
        }

        return (box, presentUntilNs > _untilNs);
    }

    private int FirstFrom(long key, int low)
    {
        for (int high = _count; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = _keys[middle] < key ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private static long Cell(double position) => (long)Math.Floor(Math.Clamp(position, -1e9, 1e9)) + (1 << 30) - 1;

    private static long Key(long strip, long column) => (strip << 32) | column;

    private readonly record struct Entry(double XM, double YM, int Vehicle, bool Stays);
}
