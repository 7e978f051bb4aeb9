using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>Where a vehicle points, also while it stands still and its velocity does not tell.</summary>
internal static class Headings
{
    /// <summary>Clockwise from north, from 0 up to 360. Null for a vehicle of a trace that never moves.</summary>
    public static double? Of(VehiclesSpec vehicles, Road road, int vehicle, long timeNs)
    {
        if (vehicles.List is { } list)
        {
            return (list[vehicle].HeadingDeg + 360) % 360;
        }

        if (vehicles.Highway is { } highway)
        {
            return RoadLoader.HeadingDegInLane(vehicle % highway.Lanes, highway.Lanes);
        }

        // The way that it last drove or, if it has not driven yet, the way that it first will.
        double? headingDeg = null;
        foreach (Leg leg in road.LegsOf(vehicle))
        {
            if (leg.FromNs > timeNs && headingDeg is not null)
            {
                break;
            }

            if (leg.Start is not { VxMps: 0, VyMps: 0 })
            {
                headingDeg = (double.RadiansToDegrees(Math.Atan2(leg.Start.VxMps, leg.Start.VyMps)) + 360) % 360;
            }
        }

        return headingDeg;
    }
}
