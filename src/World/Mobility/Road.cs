namespace Emulation.World;

/// <summary>A position and velocity in the plane.</summary>
internal readonly record struct Pose(double XM, double YM, double VxMps, double VyMps)
{
    public double DistanceM(in Pose other) =>
        Math.Sqrt(((XM - other.XM) * (XM - other.XM)) + ((YM - other.YM) * (YM - other.YM)));
}

/// <summary>A stretch of time, from <c>FromNs</c> up to but excluding <c>UntilNs</c>, driven at constant velocity.</summary>
internal readonly record struct Leg(long FromNs, long UntilNs, Pose Start);

/// <summary>Every vehicle's movement during a run. A vehicle is absent outside its legs, which are in time order.</summary>
internal sealed class Road(string[] ids, Leg[][] legs)
{
    public int Count => ids.Length;

    public IReadOnlyList<string> Ids => ids;

    public ReadOnlySpan<Leg> LegsOf(int vehicle) => legs[vehicle];

    public bool IsPresent(int vehicle, long timeNs)
    {
        ref readonly Leg leg = ref LegAt(vehicle, timeNs);
        return timeNs >= leg.FromNs && timeNs < leg.UntilNs;
    }

    /// <summary>Where a vehicle is or, while it is absent, where it left or will enter.</summary>
    public Pose PoseAt(int vehicle, long timeNs)
    {
        ref readonly Leg leg = ref LegAt(vehicle, timeNs);
        double drivenS = (Math.Clamp(timeNs, leg.FromNs, leg.UntilNs) - leg.FromNs) * 1e-9;
        Pose start = leg.Start;
        return start with { XM = start.XM + (start.VxMps * drivenS), YM = start.YM + (start.VyMps * drivenS) };
    }

    private ref readonly Leg LegAt(int vehicle, long timeNs)
    {
        Leg[] own = legs[vehicle];
        int low = 0;
        for (int high = own.Length - 1; low < high;)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = own[middle].FromNs <= timeNs ? (middle, high) : (low, middle - 1);
        }

        return ref own[low];
    }
}
