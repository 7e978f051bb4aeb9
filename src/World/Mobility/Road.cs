using System.Runtime.CompilerServices;

namespace Emulation.World;

/// <summary>A position and velocity in the plane.</summary>
internal readonly record struct Pose(double XM, double YM, double VxMps, double VyMps)
{
    public double DistanceM(in Pose other) => Math.Sqrt(SquaredDistanceM2(other));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredDistanceM2(in Pose other) => ((XM - other.XM) * (XM - other.XM)) + ((YM - other.YM) * (YM - other.YM));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pose After(double drivenS) => new(XM + (VxMps * drivenS), YM + (VyMps * drivenS), VxMps, VyMps);

    /// <summary>A pose from a heading as SUMO counts it: 0 is north, clockwise.</summary>
    public static Pose Heading(double xM, double yM, double speedMps, double headingDeg)
    {
        (double east, double north) = double.SinCosPi(headingDeg / 180);
        return new(xM, yM, speedMps * east, speedMps * north);
    }
}

/// <summary>A stretch of time, from <c>FromNs</c> up to but excluding <c>UntilNs</c>, driven at constant velocity.</summary>
internal readonly record struct Leg(long FromNs, long UntilNs, Pose Start)
{
    public bool Covers(long timeNs) => timeNs >= FromNs && timeNs < UntilNs;

    /// <summary>The pose at a time, which stays at the nearer end outside the leg.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pose PoseAt(long timeNs) => Start.After((Math.Max(FromNs, Math.Min(timeNs, UntilNs)) - FromNs) * 1e-9);
}

/// <summary>Every vehicle's movement during a run. A vehicle is absent outside its legs, which are in time order.</summary>
internal sealed class Road(string[] ids, Leg[][] legs)
{
    public int Count => ids.Length;

    public IReadOnlyList<string> Ids => ids;

    /// <summary>The zone into which a trace's longitudes and latitudes were projected. Only loading buildings needs it.</summary>
    public UtmZone? Zone { get; init; }

    /// <summary>What was odd about the trace, as sentences for the user. Ids and legs alone do not tell it.</summary>
    public IReadOnlyList<string> Cautions { get; init; } = [];

    /// <summary>
    /// The same road from an earlier time. Those who are on it at time 0 drive straight up to where they are then.
    /// </summary>
    public Road StartingAt(long startNs)
    {
        Leg[] Extended(Leg[] own, int vehicle)
        {
            Leg first = own[0];
            if (first.FromNs <= startNs || !IsPresent(vehicle, 0))
            {
                return own;
            }

            return [new(startNs, first.FromNs, first.Start.After((startNs - first.FromNs) * 1e-9)), .. own];
        }

        return startNs >= 0 ? this : new(ids, [.. legs.Select(Extended)]);
    }

    public ReadOnlySpan<Leg> LegsOf(int vehicle) => legs[vehicle];

    /// <summary>The leg under way or last finished at a time, and all later ones.</summary>
    public ReadOnlySpan<Leg> LegsFrom(int vehicle, long timeNs) => legs[vehicle].AsSpan(IndexAt(legs[vehicle], timeNs));

    public bool IsPresent(int vehicle, long timeNs) => LegAt(vehicle, timeNs).Covers(timeNs);

    /// <summary>Where a vehicle is or, while it is absent, where it left or will enter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pose PoseAt(int vehicle, long timeNs) => LegAt(vehicle, timeNs).PoseAt(timeNs);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly Leg LegAt(int vehicle, long timeNs)
    {
        Leg[] own = legs[vehicle];
        return ref own[IndexAt(own, timeNs)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int IndexAt(Leg[] own, long timeNs)
    {
        int low = 0;
        for (int high = own.Length - 1; low < high;)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = own[middle].FromNs <= timeNs ? (middle, high) : (low, middle - 1);
        }

        return low;
    }
}
