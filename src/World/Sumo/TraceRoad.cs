namespace Emulation.World;

/// <summary>Joins the steps of a trace into each vehicle's legs.</summary>
internal sealed class TraceRoad(TraceWindow window, UtmZone? zone)
{
    // Anything faster between two steps is one of SUMO's teleports or instant lane changes, not driving.
    private const double MaxSpeedMps = 150;

    private readonly OrderedDictionary<string, List<Leg>> _legs = [];

    public static Road Build(TraceWindow window) => new TraceRoad(window, TraceUnits.ZoneOf(window)).Build();

    private Road Build()
    {
        List<TraceStep> steps = window.Steps;
        OrderedDictionary<string, Fix> before = [];
        OrderedDictionary<string, Fix> now = Locate(steps[0]);
        for (int k = 0; k < steps.Count && steps[k].TimeNs <= window.EndNs; k++)
        {
            bool isLast = k + 1 == steps.Count;
            OrderedDictionary<string, Fix> after = isLast ? [] : Locate(steps[k + 1]);

            // A vehicle seen for the last time stays for one step, also where the empty steps after it were left out.
            long leavesNs = steps[k].TimeNs + (isLast ? window.CoastNs + 1 : window.StepNs);
            foreach ((string id, Fix fix) in now)
            {
                Fix? next = after.GetValueOrDefault(id);
                Pose pose = Driving(fix, fix, next) ?? Reported(fix) ?? Driving(fix, before.GetValueOrDefault(id), fix) ?? fix.Still;
                Add(id, new(fix.TimeNs - window.StartNs, (next?.TimeNs ?? leavesNs) - window.StartNs, pose));
            }

            (before, now) = (now, after);
        }

        if (_legs.Count == 0)
        {
            throw window.Source.Text.Error(
                $"no vehicle is on the road between {window.StartNs / 1e9} and {window.EndNs / 1e9} s. Set start_s to a time with traffic.");
        }

        return new([.. _legs.Keys], [.. _legs.Values.Select(legs => legs.ToArray())]) { Zone = zone };
    }

    private void Add(string id, Leg leg)
    {
        if (leg.UntilNs > 0)
        {
            if (!_legs.TryGetValue(id, out List<Leg>? legs))
            {
                _legs.Add(id, legs = []);
            }

            legs.Add(leg);
        }
    }

    private OrderedDictionary<string, Fix> Locate(TraceStep step)
    {
        OrderedDictionary<string, Fix> fixes = new(step.Vehicles.Count);
        foreach (Sighting seen in step.Vehicles)
        {
            (double xM, double yM) = zone?.Project(seen.X, seen.Y) ?? (seen.X, seen.Y);
            if (!double.IsFinite(xM + yM))
            {
                throw window.Source.Text.Error(seen.Line, $"({seen.X}, {seen.Y}) is too far from the other vehicles to share their map.");
            }

            Fix fix = new(step.TimeNs, new(xM, yM, 0, 0), seen);
            if (!fixes.TryAdd(seen.Id, fix) && fixes[seen.Id] is var first && first.Still != fix.Still)
            {
                throw window.Source.Text.Error(
                    seen.Line, $"vehicle {InputText.Quote(seen.Id)} is in two places at {step.TimeNs / 1e9} s: here and on line {first.Seen.Line}.");
            }
        }

        return fixes;
    }

    // The pose at a fix, with the velocity that leads from one fix to another.
    private static Pose? Driving(Fix at, Fix? from, Fix? to)
    {
        if (from is null || to is null)
        {
            return null;
        }

        double spanS = (to.TimeNs - from.TimeNs) * 1e-9;
        return from.Still.DistanceM(to.Still) > MaxSpeedMps * spanS
            ? null
            : at.Still with { VxMps = (to.Still.XM - from.Still.XM) / spanS, VyMps = (to.Still.YM - from.Still.YM) / spanS };
    }

    private static Pose? Reported(Fix fix) => Math.Abs(fix.Seen.SpeedMps) <= MaxSpeedMps && !double.IsNaN(fix.Seen.AngleDeg)
        ? Pose.Heading(fix.Still.XM, fix.Still.YM, fix.Seen.SpeedMps, fix.Seen.AngleDeg)
        : null;

    private sealed record Fix(long TimeNs, Pose Still, Sighting Seen);
}
