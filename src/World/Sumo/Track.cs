namespace Emulation.World;

/// <summary>A time at which a trace has records.</summary>
/// <param name="TimeNs">The trace's own time.</param>
/// <param name="Number">Counts every step.</param>
/// <param name="BusyNumber">Counts only the steps that have a vehicle.</param>
internal readonly record struct TraceStep(long TimeNs, long Number, long BusyNumber);

/// <summary>
/// Where a vehicle was in one step. <c>Order</c> is its place in the file, which may be one long line.
/// </summary>
internal readonly record struct Fix(TraceStep Step, long Order, Sighting Seen)
{
    public long TimeNs => Step.TimeNs;
}

/// <summary>
/// One vehicle's fixes during a run, and a few on either side from which to tell how often it reports.
/// </summary>
internal sealed class Track(string id)
{
    /// <summary>How many fixes are kept before the run, and again after it.</summary>
    public const int Margin = 4;

    private int _fixesAfterRun;

    public string Id => id;

    public List<Fix> Fixes { get; } = new(1);

    /// <summary>The last step in which it was read, whether or not that fix was kept.</summary>
    public TraceStep LastStep { get; private set; }

    /// <summary>How often it came again in the next step that has vehicles.</summary>
    public long Follows { get; private set; }

    /// <summary>How often it came again only after steps of other vehicles.</summary>
    public long Skips { get; private set; }

    /// <summary>The latest fix that has a second one at the same time in another place, and that one's line.</summary>
    public (Fix First, long Line)? Contradiction { get; private set; }

    public void Add(in Fix fix, long startNs, long endNs)
    {
        if (Fixes.Count > 0 && fix.Step.Number == LastStep.Number)
        {
            NoteRepeat(fix);
            return;
        }

        if (Fixes.Count > 0 && fix.Step.BusyNumber == LastStep.BusyNumber + 1)
        {
            Follows++;
        }
        else if (Fixes.Count > 0)
        {
            Skips++;
        }

        LastStep = fix.Step;
        if (fix.TimeNs <= startNs && Fixes.Count == Margin)
        {
            Fixes.RemoveAt(0);
        }

        if (fix.TimeNs > endNs)
        {
            _fixesAfterRun = Math.Min(_fixesAfterRun + 1, Margin + 1);
        }

        if (_fixesAfterRun <= Margin)
        {
            Fixes.Add(fix);
        }
    }

    private void NoteRepeat(in Fix fix)
    {
        Sighting first = Fixes[^1].Seen;
        if (_fixesAfterRun <= 1 && (first.X != fix.Seen.X || first.Y != fix.Seen.Y))
        {
            Contradiction = (Fixes[^1], fix.Seen.Line);
        }
    }
}
