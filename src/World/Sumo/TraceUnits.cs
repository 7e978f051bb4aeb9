namespace Emulation.World;

/// <summary>Tells longitude and latitude from metres, which SUMO writes under the same names.</summary>
internal static class TraceUnits
{
    // As degrees this is over 300 m/s at the equator, and as metres it is standing still.
    private const double DividingSpeed = 0.003;

    // As metres, less than this leaves no room for two vehicles. As degrees, the other is a continent.
    private const double CrowdedExtent = 1;
    private const double ContinentalExtent = 20;

    /// <summary>
    /// The zone to project into, or null if the trace is in metres. From a trace in degrees it removes the fixes that
    /// cannot be places.
    /// </summary>
    public static UtmZone? Settle(TraceWindow window)
    {
        if (!IsInDegrees(window))
        {
            return null;
        }

        // A GPS receiver without a fix reports 0° east, 0° north.
        bool isFarFromZero = Fixes(window).Any(fix => Math.Abs(fix.Seen.X) > 1 || Math.Abs(fix.Seen.Y) > 1);
        bool IsNoPlace(Fix fix) =>
            !UtmZone.AreDegrees(fix.Seen.X, fix.Seen.Y) || (isFarFromZero && fix.Seen is { X: 0, Y: 0 });
        foreach (Track track in window.Tracks)
        {
            foreach (Sighting stray in track.Fixes.Where(IsNoPlace).Select(fix => fix.Seen))
            {
                window.Source.Impossible.Add(
                    stray.Line, $"the trace is in degrees, and ({stray.X}, {stray.Y}) is no place on a road.");
            }

            track.Fixes.RemoveAll(IsNoPlace);
        }

        if (!Fixes(window).Any())
        {
            throw window.NobodyOnTheRoad();
        }

        // The first vehicle of the step before the run's start, if there is one.
        Sighting first = Fixes(window).MinBy(fix => (fix.Step.Number < window.StartStep - 1, fix.Order)).Seen;
        return UtmZone.Around(first.X, first.Y);
    }

    /// <summary>Whether a coordinate has more than three decimals. SUMO gives metres two and degrees six.</summary>
    public static bool IsFine(double coordinate) => Math.Abs(coordinate - Math.Round(coordinate, 3)) > 1e-9;

    private static IEnumerable<Fix> Fixes(TraceWindow window) => window.Tracks.SelectMany(track => track.Fixes);

    private static bool IsInDegrees(TraceWindow window)
    {
        IEnumerable<Sighting> all = Fixes(window).Select(fix => fix.Seen);
        int offTheGlobe = all.Count(vehicle => !UtmZone.AreDegrees(vehicle.X, vehicle.Y));
        if (2L * offTheGlobe >= all.Count())
        {
            return false;
        }

        // Rounded degrees move in jumps, which would pass for metres.
        if (window.Source.DeclaresDegrees == true && ExtentOf(all) < CrowdedExtent)
        {
            return true;
        }

        return ByMovement(window) ?? window.Source.DeclaresDegrees
            ?? (offTheGlobe == 0 && BySpacing(all, window.Source));
    }

    private static bool? ByMovement(TraceWindow window)
    {
        long votes = 0;
        foreach (Track track in window.Tracks)
        {
            foreach ((Fix before, Fix now) in track.Fixes.Zip(track.Fixes.Skip(1)))
            {
                double moved = double.Hypot(now.Seen.X - before.Seen.X, now.Seen.Y - before.Seen.Y);
                if (moved > 0 && before.Seen is not { X: 0, Y: 0 } && now.Seen is not { X: 0, Y: 0 })
                {
                    votes += moved / ((now.TimeNs - before.TimeNs) * 1e-9) < DividingSpeed ? 1 : -1;
                }
            }
        }

        return votes == 0 ? null : votes > 0;
    }

    private static double ExtentOf(IEnumerable<Sighting> all) =>
        all.Aggregate(Box.Empty, (box, vehicle) => box.With(vehicle.X, vehicle.Y)).Diagonal;

    private static bool BySpacing(IEnumerable<Sighting> all, TraceReader source)
    {
        double extent = ExtentOf(all);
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
