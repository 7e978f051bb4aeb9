namespace Emulation.World;

/// <summary>
/// Decides when a vehicle is on the road. SUMO lists every vehicle in every step, so one that is missing has left.
/// In a GPS log each vehicle has times of its own, and is missing from nearly every step.
/// </summary>
internal sealed class TraceTiming
{
    /// <summary>A vehicle with times of its own is never driven across a longer silence.</summary>
    public const long MaxSilenceNs = 300_000_000_000;

    private const long HarmlessSilenceNs = 2_000_000_000;

    // Two fixes in a row may be lost.
    private const double SilentPeriods = 3.5;

    // Halfway between a step that is late and one that is missing.
    private const double LatePeriods = 1.5;

    private readonly TraceWindow _window;
    private readonly long _stepNs;
    private readonly bool _someHaveOwnTimes;
    private readonly long _usualPeriodNs;

    public TraceTiming(TraceWindow window)
    {
        _window = window;
        _stepNs = LowerMedian(window.GapsNs) ?? 0;
        AllHaveOwnTimes = window.Tracks.Sum(track => track.Skips - track.Follows) > 0;
        _someHaveOwnTimes = window.Tracks.Any(HasOwnTimes);
        _usualPeriodNs = _stepNs;
        if (AllHaveOwnTimes)
        {
            _usualPeriodNs = LowerMedian(window.Tracks.SelectMany(GapsNs)) ?? _stepNs;
        }
    }

    public bool AllHaveOwnTimes { get; }

    /// <summary>The longest silence across which a vehicle with times of its own keeps driving.</summary>
    public static long LongestSilenceNs(long periodNs) =>
        (long)Math.Clamp(SilentPeriods * periodNs, HarmlessSilenceNs, MaxSilenceNs);

    public bool HasOwnTimes(Track track) => AllHaveOwnTimes || (track.Skips > 1 && track.Skips > track.Follows);

    /// <summary>
    /// A vehicle's usual time between fixes. One gap alone may be an absence, so it takes two to tell.
    /// </summary>
    public long PeriodNs(Track track) => track.Fixes.Count > 2 ? LowerMedian(GapsNs(track))!.Value : _usualPeriodNs;

    /// <summary>Whether the trace has no step between two fixes, though there is time for one.</summary>
    public bool IsJump(long periodNs, in Fix from, in Fix to) =>
        to.Step.Number == from.Step.Number + 1 && to.TimeNs - from.TimeNs > LatePeriods * Math.Max(periodNs, _stepNs);

    /// <summary>Whether a vehicle stays on the road from one of its fixes to the next.</summary>
    public bool Joins(Track track, long periodNs, in Fix from, in Fix to)
    {
        long gapNs = to.TimeNs - from.TimeNs;
        if (HasOwnTimes(track))
        {
            return gapNs <= LongestSilenceNs(periodNs);
        }

        long steps = to.Step.Number - from.Step.Number;
        if (steps == 1)
        {
            return !(_window.Source.OmitsEmptySteps && IsJump(periodNs, from, to));
        }

        // If it is back on time, the steps in between were those of vehicles with times of their own.
        bool passesEmptyStep = steps > to.Step.BusyNumber - from.Step.BusyNumber;
        return !passesEmptyStep && gapNs <= LatePeriods * periodNs;
    }

    /// <summary>When a vehicle leaves the road after a fix that no other joins.</summary>
    public long LeavesNs(long periodNs, in Fix fix)
    {
        TraceStep last = _window.LastStep;
        bool isInLastRound = _someHaveOwnTimes && last.TimeNs - fix.TimeNs < LatePeriods * periodNs;
        if (_window.IsWhole && (fix.Step.Number == last.Number || isInLastRound))
        {
            return last.TimeNs + _window.CoastNs + 1;
        }

        long staysNs = _someHaveOwnTimes ? Math.Min(periodNs, MaxSilenceNs) : Math.Min(_window.ShortestGapNs, _stepNs);
        return fix.TimeNs + staysNs;
    }

    private static IEnumerable<long> GapsNs(Track track) =>
        Enumerable.Range(1, Math.Max(0, track.Fixes.Count - 1))
            .Select(i => track.Fixes[i].TimeNs - track.Fixes[i - 1].TimeNs);

    private static long? LowerMedian(IEnumerable<long> values)
    {
        long[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted.Length == 0 ? null : sorted[(sorted.Length - 1) / 2];
    }
}
