namespace Emulation.World;

/// <summary>How many vehicles and buildings a study has, and what its user should know about them.</summary>
/// <param name="Vehicles">Those on the road at some time during the run.</param>
/// <param name="Buildings">The outlines read, including roofs and yards.</param>
/// <param name="Cautions">Plain sentences. Only those of <see cref="Road.Cautions"/> need the original files.</param>
internal sealed record WorldCensus(int Vehicles, int Buildings, IReadOnlyList<string> Cautions)
{
    public static WorldCensus Of(Road road, IReadOnlyList<Building> buildings, long durationNs)
    {
        List<string> cautions = [.. road.Cautions];
        if (buildings.Count > 0 && WhyNoLinkMeets(buildings, Driven(road, durationNs)) is { } reason)
        {
            cautions.Add($"No building can stand between two vehicles: {reason}");
        }

        return new WorldCensus(road.Count, buildings.Count, cautions);
    }

    // Every link between two vehicles lies inside the box of all the places to which they drive.
    private static string? WhyNoLinkMeets(IReadOnlyList<Building> buildings, Box driven)
    {
        if (!buildings.Any(building => building.HasWalls))
        {
            return "none of those in propagation.buildings has walls.";
        }

        double gapM =
            buildings.Where(building => building.HasWalls).Min(building => building.Bounds().Distance(driven));
        if (driven.IsEmpty || gapM == 0)
        {
            return null;
        }

        FormattableString gap = $"{Math.Ceiling(gapM):N0} m";
        if (gapM >= 10_000)
        {
            gap = $"{gapM / 1000:N0} km";
        }

        return $"the nearest is {FormattableString.Invariant(gap)} from where they drive. "
            + "Check that propagation.buildings comes from the same network.";
    }

    private static Box Driven(Road road, long durationNs)
    {
        Box box = Box.Empty;
        for (int vehicle = 0; vehicle < road.Count; vehicle++)
        {
            foreach (ref readonly Leg leg in road.LegsOf(vehicle))
            {
                box = box.With(leg.PoseAt(0)).With(leg.PoseAt(durationNs));
            }
        }

        return box;
    }
}
