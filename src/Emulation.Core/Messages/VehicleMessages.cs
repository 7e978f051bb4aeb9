namespace Emulation.Core;

/// <summary>What a vehicle's MAC is doing. Where several apply, the first listed is reported.</summary>
public enum MacState
{
    /// <summary>Crashed, or not on the road.</summary>
    Down,

    /// <summary>Sending its PIS.</summary>
    Interrupting,

    /// <summary>Between generating a warning and its deadline.</summary>
    Accessing,

    /// <summary>Waiting to send a SIS, or sending it.</summary>
    Relaying,

    /// <summary>Holding its ordinary traffic for an interrupt.</summary>
    Silenced,

    /// <summary>Sending an ordinary frame or a heartbeat.</summary>
    Transmitting,

    /// <summary>Holding a frame until carrier sensing and back-off let it go.</summary>
    Contending,

    /// <summary>With nothing to send.</summary>
    Idle,
}

internal enum RadioEventKind : byte
{
    Pis,
    Sis,
    Busy,
    Idle,
}

/// <summary>Something a vehicle's radio tells its MAC. <c>Spurious</c> is as in <see cref="Transmission"/>.</summary>
internal readonly record struct RadioEvent(long AtNs, int Vehicle, Band Band, RadioEventKind Kind, bool Spurious = false)
{
    /// <summary>For an event on the ISM band, what was detected.</summary>
    public InterruptKind Interrupt => Kind == RadioEventKind.Pis ? InterruptKind.Pis : InterruptKind.Sis;
}

/// <summary>A reception, a power reading or else a busy ratio, with the time at which a vehicle acts on it.</summary>
internal readonly record struct Hearing(
    long AtNs, int Vehicle, Band Band, Reception? Reception, PowerReading? Reading = null, float? BusyRatio = null);

/// <summary>Starts a trial afresh. A vehicle answers with <see cref="Stepped"/>, a channel with <see cref="ChannelAdvanced"/>.</summary>
internal sealed record Begin(TrialPlan Plan);

/// <summary>Lives up to but excluding a time, with the radio's events of that window in order.</summary>
internal sealed record Step(long UntilNs, RadioEvent[] Events)
{
    /// <summary>What the vehicle has received since its last step. It keeps what is not due yet.</summary>
    public IReadOnlyList<Hearing> Heard { get; init; } = [];

    /// <summary>The latest <see cref="ChannelAdvanced.Log"/>.</summary>
    public SlotLog? Log { get; init; }
}

/// <summary>
/// A vehicle's announcements, when it next has something to do, the soonest that this can make it announce anything,
/// and from when it needs carrier sensing.
/// </summary>
internal sealed record Stepped(
    int Vehicle, Transmission[] Sent, long NextDueNs, long NextSendNs, long SenseServiceFromNs, long SenseControlFromNs)
{
    /// <summary>The warnings that its applications raised.</summary>
    public PlannedWarning[] Raised { get; init; } = [];
}

/// <summary>Asks for a <see cref="VehicleReport"/> as of a time that the vehicle has reached.</summary>
internal sealed record ReportAt(long NowNs);

/// <summary>A vehicle's state and its counts so far. Times that have not come are <see cref="Units.Never"/>.</summary>
internal sealed record VehicleReport(
    int Vehicle, MacState State, InterruptKind? Heard, long SilencedAtNs, long RelayedAtNs, TrafficCounts Counts)
{
    /// <summary>What its parts have counted, if anything.</summary>
    public PartCounts? Figures { get; init; }
}
