using Emulation.Core;

namespace Emulation.World;

/// <summary>SUMO's <c>location</c>: a network's metres are those of a projection plus an offset.</summary>
/// <param name="Zone">Null if the projection is not UTM.</param>
/// <param name="OffsetXM">The first number of <c>netOffset</c>.</param>
/// <param name="OffsetYM">The second.</param>
internal sealed record NetworkLocation(UtmZone? Zone, double OffsetXM, double OffsetYM);

/// <summary>
/// Moves outlines into a road's coordinates. Either file may be in degrees, in a network's metres or in plain UTM
/// metres. The last two lie hundreds of kilometres apart, so the right reading is the one that finds the vehicles.
/// </summary>
internal sealed class BuildingPlacement(InputText text, Road road, NetworkLocation? network)
{
    private const double MaxGapM = 100_000;

    public Outline[] Place(List<Outline> outlines)
    {
        Box vehicles =
            Enumerable.Range(0, road.Count).Aggregate(Box.Empty, (box, vehicle) => box.With(road.PoseAt(vehicle, 0)));
        Outline? foreign = outlines.Find(outline => outline.InDegrees != road.Zone.HasValue);
        if (foreign is not null && network is { Zone: null })
        {
            throw UnitsDiffer(foreign);
        }

        UtmZone zone = network?.Zone ?? road.Zone ?? ZoneAround(foreign);
        double? plainGapM = null;
        foreach (Reading reading in Readings(zone))
        {
            Outline[] placed = [.. outlines.Select(outline => Move(outline, reading))];
            double gapM = vehicles.IsEmpty ? 0 : placed.Min(outline => outline.Corners.Bounds().Distance(vehicles));
            if (gapM <= MaxGapM)
            {
                return placed;
            }

            plainGapM ??= gapM;
        }

        if (foreign is not null && network is null)
        {
            throw UnitsDiffer(foreign);
        }

        // Buildings that no link can meet would give the result without them.
        const string Remedy = "The two must come from the same network.";
        throw text.Error($"the nearest building is {plainGapM / 1000:N0} km from the vehicles. {Remedy}");
    }

    // Without an outline in degrees nothing is projected, and any zone will do.
    private static UtmZone ZoneAround(Outline? inDegrees) =>
        inDegrees is null ? default : UtmZone.Around(inDegrees.Corners.XM[0], inDegrees.Corners.YM[0]);

    // The likeliest comes first.
    private IEnumerable<Reading> Readings(UtmZone zone)
    {
        (double, double) offset = (network?.OffsetXM ?? 0, network?.OffsetYM ?? 0);
        yield return new Reading(zone, FileOffsetM: offset, RoadOffsetM: offset);
        if (network is not null)
        {
            yield return new Reading(zone, FileOffsetM: offset, RoadOffsetM: (0, 0));
            yield return new Reading(zone, FileOffsetM: (0, 0), RoadOffsetM: offset);
        }
    }

    private Outline Move(Outline outline, Reading reading)
    {
        if (!outline.InDegrees && road.Zone is null && reading.FileOffsetM == reading.RoadOffsetM)
        {
            return outline;
        }

        Building from = outline.Corners;
        Building to = new(new double[from.XM.Length], new double[from.YM.Length]);
        for (int i = 0; i < from.XM.Length; i++)
        {
            (to.XM[i], to.YM[i]) = outline.InDegrees
                ? FromDegrees(from.XM[i], from.YM[i], reading)
                : FromProjected(from.XM[i] - reading.FileOffsetM.X, from.YM[i] - reading.FileOffsetM.Y, reading);
            if (!double.IsFinite(to.XM[i] + to.YM[i]))
            {
                throw text.Error(
                    outline.Line, $"({from.XM[i]}, {from.YM[i]}) is too far from the vehicles to share their map.");
            }
        }

        return outline with { Corners = to, InDegrees = false };
    }

    private (double XM, double YM) FromDegrees(double longitudeDeg, double latitudeDeg, Reading reading)
    {
        if (road.Zone is { } zone)
        {
            return zone.Project(longitudeDeg, latitudeDeg);
        }

        (double xM, double yM) = reading.Zone.Project(longitudeDeg, latitudeDeg);
        return FromProjected(xM, yM, reading);
    }

    private (double XM, double YM) FromProjected(double xM, double yM, Reading reading)
    {
        if (road.Zone is not { } zone)
        {
            return (xM + reading.RoadOffsetM.X, yM + reading.RoadOffsetM.Y);
        }

        (double longitudeDeg, double latitudeDeg) = reading.Zone.Unproject(xM, yM);
        return zone.Project(longitudeDeg, latitudeDeg);
    }

    private BadInputException UnitsDiffer(Outline outline)
    {
        const string Remedy = "Copy the network's <location>, which must name a UTM zone, into this file, "
            + "or write both files in the same coordinates.";
        string units = outline.InDegrees ? "degrees" : "metres";
        return text.Error(outline.Line, $"the buildings are in {units} but the vehicles are not. {Remedy}");
    }

    /// <summary>One way to read the two files: what each of them has added to the metres of a zone.</summary>
    private sealed record Reading(UtmZone Zone, (double X, double Y) FileOffsetM, (double X, double Y) RoadOffsetM);
}
