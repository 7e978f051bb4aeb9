namespace Emulation.Core;

/// <summary>A vehicle wants the medium's state at a time and every change after it. This replaces its last request.</summary>
internal readonly record struct SenseRequest(int Vehicle, long FromNs);

/// <summary>
/// Takes a channel up to but excluding a time, given what was announced on its band since it last advanced.
/// In the last window of a trial it also settles everything still open.
/// </summary>
internal sealed record AdvanceChannel(long UntilNs, Transmission[] News, SenseRequest[] Senses, bool Last = false)
{
    /// <summary>The warnings that applications have raised, if this is the band that carries them.</summary>
    public PlannedWarning[] Raised { get; init; } = [];
}

/// <summary>
/// The window's events for the channel's own vehicles and, if nothing new is sent, when it next has work and the
/// soonest that this can make a vehicle announce anything.
/// </summary>
internal sealed record ChannelAdvanced(Band Band, RadioEvent[] Events, long NextDueNs, long NextSendNs)
{
    /// <summary>What listening vehicles have received. Its times may lie past the window.</summary>
    public Hearing[] Heard { get; init; } = [];

    /// <summary>What its vehicles' radios can recall, if their scheme wants that.</summary>
    public SlotLog? Log { get; init; }

    /// <summary>The deliveries that were scored in the window.</summary>
    public PairOutcome[] Scored { get; init; } = [];
}

/// <summary>Asks a channel for its <see cref="ChannelReport"/>.</summary>
internal sealed record ReportChannel;

/// <summary>What a channel has counted and traced so far for its own vehicles.</summary>
internal sealed record ChannelReport(Band Band, TrafficCounts Counts, TraceEntry[] Trace);
