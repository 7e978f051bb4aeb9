namespace Emulation.World;

/// <summary>Joins each vehicle's fixes into legs.</summary>
internal sealed class TraceRoad
{
    // Anything faster between two steps is one of SUMO's teleports or instant lane changes, not driving.
    private const double MaxSpeedMps = 150;

    private readonly TraceWindow _window;
    private readonly InputText _text;
    private readonly UtmZone? _zone;
    private readonly TraceTiming _timing;
    private readonly Finding _absences;
    private readonly Finding _jumps;

    private TraceRoad(TraceWindow window)
    {
        _window = window;
        _text = window.Source.Text;
        _zone = TraceUnits.Settle(window);
        _timing = new TraceTiming(window);
        _absences = new Finding(_text);
        _jumps = new Finding(_text);
    }

    public static Road Build(TraceWindow window) => new TraceRoad(window).Build();

    private Road Build()
    {
        Journey[] journeys = [.. _window.Tracks.Select(Drive).OfType<Journey>().OrderBy(journey => journey.Order)];
        if (journeys.Length == 0)
        {
            throw _window.NobodyOnTheRoad();
        }

        string?[] cautions =
        [
            _window.Source.Impossible.Caution("The position is skipped."),
            _window.Source.DoubtAboutPersons,
            _absences.Caution("It is taken to be off the road in between."),
            _jumps.Caution("It is driven straight across. If the road was empty, put an empty <timestep> there."),
            EarlyStart(),
        ];
        return new Road([.. journeys.Select(journey => journey.Id)], [.. journeys.Select(journey => journey.Legs)])
        {
            Zone = _zone,
            Cautions = [.. cautions.OfType<string>()],
        };
    }

    private string? EarlyStart()
    {
        long?[] endsNs = [_timing.AllHaveOwnTimes ? _window.FirstRoundEndNs : null, _window.LateReporters?.LastNs];
        if (endsNs.Max() is not { } roundEndNs || _window.StartNs >= roundEndNs)
        {
            return null;
        }

        return $"{_text.Path}: vehicles have times of their own, and the run starts before all have reported. "
            + $"Set start_s to {TraceWindow.Seconds(roundEndNs)} or later to begin with them on the road.";
    }

    private Journey? Drive(Track track)
    {
        List<Fix> fixes = track.Fixes;
        long periodNs = _timing.PeriodNs(track);
        List<Leg> legs = [];
        Fix first = default;
        Fix? before = null;
        for (int i = 0; i < fixes.Count && fixes[i].TimeNs <= _window.EndNs; i++)
        {
            Fix fix = fixes[i];
            Fix? next = null;
            long untilNs = _timing.LeavesNs(periodNs, fix);
            if (i + 1 < fixes.Count)
            {
                Fix later = fixes[i + 1];
                bool joins = _timing.Joins(track, periodNs, fix, later);
                next = joins ? later : null;
                untilNs = joins ? later.TimeNs : Math.Min(untilNs, later.TimeNs);
                NoteSilence(track, periodNs, fix, later, joins);
            }

            if (untilNs > _window.StartNs)
            {
                first = legs.Count == 0 ? fix : first;
                legs.Add(new Leg(fix.TimeNs - _window.StartNs, untilNs - _window.StartNs, PoseAt(before, fix, next)));
            }

            before = next is null ? null : fix;
        }

        if (legs.Count == 0)
        {
            return null;
        }

        CheckOnePlaceAtATime(track, first.TimeNs);
        return new Journey(track.Id, first.Order, [.. legs]);
    }

    // A vehicle that SUMO leaves out of a step has plainly left. Any other silence is open to doubt, and so is a short
    // one in a CSV, which may be a GPS log of whole seconds that lost a fix.
    private void NoteSilence(Track track, long periodNs, in Fix from, in Fix to, bool joins)
    {
        bool isDoubtful = _timing.HasOwnTimes(track) ? !joins : _timing.IsJump(periodNs, from, to);
        bool isShort = to.TimeNs - from.TimeNs <= TraceTiming.LongestSilenceNs(periodNs);
        isDoubtful |= _window.Source is CsvTraceReader && !joins && isShort;
        if (isDoubtful && to.TimeNs > _window.StartNs)
        {
            string span = $"between {TraceWindow.Seconds(from.TimeNs)} and {TraceWindow.Seconds(to.TimeNs)} s";
            Finding finding = joins ? _jumps : _absences;
            finding.Add(to.Seen.Line, $"the trace says nothing of vehicle {InputText.Quote(track.Id)} {span}.");
        }
    }

    private void CheckOnePlaceAtATime(Track track, long fromNs)
    {
        if (track.Contradiction is (Fix first, long line) && first.TimeNs >= fromNs)
        {
            string id = InputText.Quote(track.Id);
            throw _text.Error(
                line, $"vehicle {id} is in two places at {first.TimeNs / 1e9} s: here and on line {first.Seen.Line}.");
        }
    }

    private Pose PoseAt(Fix? before, Fix fix, Fix? next)
    {
        Pose still = Locate(fix);
        return Driving(still, fix, next) ?? Reported(still, fix.Seen) ?? Driving(still, before, fix) ?? still;
    }

    private Pose Locate(in Fix fix)
    {
        Sighting seen = fix.Seen;
        (double xM, double yM) = _zone?.Project(seen.X, seen.Y) ?? (seen.X, seen.Y);
        if (!double.IsFinite(xM + yM))
        {
            throw _text.Error(
                seen.Line, $"({seen.X}, {seen.Y}) is too far from the other vehicles to share their map.");
        }

        return new Pose(xM, yM, 0, 0);
    }

    // A pose with the velocity that leads from one fix to another.
    private Pose? Driving(Pose still, Fix? from, Fix? to)
    {
        if (from is null || to is null)
        {
            return null;
        }

        Pose start = Locate(from.Value);
        Pose end = Locate(to.Value);
        double spanS = (to.Value.TimeNs - from.Value.TimeNs) * 1e-9;
        return start.DistanceM(end) > MaxSpeedMps * spanS
            ? null
            : still with { VxMps = (end.XM - start.XM) / spanS, VyMps = (end.YM - start.YM) / spanS };
    }

    private static Pose? Reported(Pose still, in Sighting seen) =>
        Math.Abs(seen.SpeedMps) <= MaxSpeedMps && !double.IsNaN(seen.AngleDeg)
            ? Pose.Heading(still.XM, still.YM, seen.SpeedMps, seen.AngleDeg)
            : null;

    private sealed record Journey(string Id, long Order, Leg[] Legs);
}
