namespace Emulation.World;

/// <summary>
/// Finds the vehicles of a GPS log that were on the road from its beginning, but had not reported yet. Such a vehicle
/// skips other vehicles' steps, and its first fix lies within one of its own periods of that beginning.
/// </summary>
internal sealed class LateReporters(long beginningNs)
{
    private const long LongestPeriodNs = 60_000_000_000;

    // Null once the vehicle has come a second time.
    private readonly Dictionary<string, TraceStep?> _firstSteps = [];

    /// <summary>When the last of them first reported, if there is any.</summary>
    public long? LastNs { get; private set; }

    public void Add(string id, TraceStep step)
    {
        if (step.TimeNs > beginningNs + (2 * LongestPeriodNs) || _firstSteps.TryAdd(id, step))
        {
            return;
        }

        if (_firstSteps[id] is not { } first || first.Number == step.Number)
        {
            return;
        }

        _firstSteps[id] = null;
        bool skipped = step.BusyNumber > first.BusyNumber + 1;
        if (skipped && first.TimeNs - beginningNs < step.TimeNs - first.TimeNs)
        {
            LastNs = Math.Max(LastNs ?? first.TimeNs, first.TimeNs);
        }
    }
}
