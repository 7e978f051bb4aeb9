namespace Emulation.World;

/// <summary>Tells longitude and latitude from metres, which SUMO writes under the same names.</summary>
internal static class TraceUnits
{
    // As degrees this is over 300 m/s at the equator, and as metres it is standing still.
    private const double DividingSpeed = 0.003;

    // As metres, less than this leaves no room for two vehicles. As degrees, the other is a continent.
    private const double CrowdedExtent = 1;
    private const double ContinentalExtent = 20;

    /// <summary>The zone to project into, or null if the trace is in metres.</summary>
    public static UtmZone? ZoneOf(TraceWindow window)
    {
        IEnumerable<Sighting> all = window.Steps.SelectMany(step => step.Vehicles);
        IEnumerable<Sighting> offTheGlobe = all.Where(vehicle => !UtmZone.AreDegrees(vehicle.X, vehicle.Y));
        int outside = offTheGlobe.Count();
        if (2L * outside >= all.Count()
            || !(ByMovement(window.Steps) ?? (outside == 0 && (window.Source.DeclaresDegrees ?? BySpacing(all, window.Source)))))
        {
            return null;
        }

        if (outside > 0 && offTheGlobe.First() is var stray)
        {
            throw window.Source.Text.Error(stray.Line, $"the trace is in degrees, but ({stray.X}, {stray.Y}) is no longitude and latitude.");
        }

        return UtmZone.Around(all.First().X, all.First().Y);
    }

    /// <summary>Whether a coordinate has more than three decimals. SUMO gives metres two and degrees six.</summary>
    public static bool IsFine(double coordinate) => Math.Abs(coordinate - Math.Round(coordinate, 3)) > 1e-9;

    private static bool? ByMovement(List<TraceStep> steps)
    {
        Dictionary<string, (Sighting Where, long TimeNs)> last = [];
        long votes = 0;
        foreach ((long timeNs, List<Sighting> vehicles) in steps)
        {
            foreach (Sighting now in vehicles)
            {
                if (last.TryGetValue(now.Id, out var before) && timeNs > before.TimeNs)
                {
                    double speed = double.Hypot(now.X - before.Where.X, now.Y - before.Where.Y) / ((timeNs - before.TimeNs) * 1e-9);
                    votes += speed == 0 ? 0 : speed < DividingSpeed ? 1 : -1;
                }

                last[now.Id] = (now, timeNs);
            }
        }

        return votes == 0 ? null : votes > 0;
    }

    private static bool BySpacing(IEnumerable<Sighting> all, TraceReader source)
    {
        double extent = all.Aggregate(Box.Empty, (box, vehicle) => box.With(vehicle.X, vehicle.Y)).Diagonal;
        return (all.Any(vehicle => IsFine(vehicle.X) || IsFine(vehicle.Y)), extent) switch
        {
            (true, < CrowdedExtent) => true,
            (false, 0 or >= CrowdedExtent) or (true, > ContinentalExtent) => false,
            _ => throw source.Text.Error(
                all.First().Line,
                $"x and y could be metres or longitude and latitude: no vehicle moves, and all lie within {extent:G3} of each other. {source.HowToDeclareUnits}"),
        };
    }
}
