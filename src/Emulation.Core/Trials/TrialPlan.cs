using Emulation.Core.Scenarios;

namespace Emulation.Core;

/// <summary>The time from <c>FromNs</c> up to but excluding <c>UntilNs</c>.</summary>
internal readonly record struct Interval(long FromNs, long UntilNs)
{
    public static bool AnyOverlaps(Interval[] intervals, long fromNs, long untilNs)
    {
        foreach (Interval interval in intervals)
        {
            if (interval.OverlapNs(fromNs, untilNs) > 0)
            {
                return true;
            }
        }

        return false;
    }

    public bool Covers(long timeNs) => timeNs >= FromNs && timeNs < UntilNs;

    public long OverlapNs(long fromNs, long untilNs) => Math.Max(0, Math.Min(UntilNs, untilNs) - Math.Max(FromNs, fromNs));
}

/// <summary>Who generates a warning when, whether the scenario plans it or an application raises it.</summary>
internal readonly record struct PlannedWarning(int Sender, long AtNs) : IComparable<PlannedWarning>
{
    /// <summary>The message's time field.</summary>
    public uint TimeUs => unchecked((uint)(AtNs / 1000));

    /// <summary>By time, then sender.</summary>
    public int CompareTo(PlannedWarning other) => (AtNs, Sender).CompareTo((other.AtNs, other.Sender));
}

/// <summary>The vehicles' names and movements, for code that does not know the map.</summary>
internal interface IFleet
{
    /// <summary>For each vehicle, when it is on the road.</summary>
    IReadOnlyList<Interval[]> Presence { get; }

    string IdOf(int vehicle);

    Position PositionOf(int vehicle, long timeNs);

    double? HeadingDegOf(int vehicle, long timeNs);
}

/// <summary>
/// What is settled before a trial starts: who warns when, and which faults strike. It follows from the study, the seed
/// and the trial's number, so every process works out the same one. Immutable.
/// </summary>
internal sealed class TrialPlan
{
    /// <summary>Warnings are scored in episodes. An unbroken chain of them is cut after this many deadlines.</summary>
    public const int LongestEpisodeInDeadlines = 5;

    private readonly BandUse _service;
    private readonly BandUse _control;

    public TrialPlan(
        Scenario scenario, int trial, IFleet fleet, WarningBlock warnings, FaultPlan faults, Watch? watch = null)
    {
        Scenario = scenario;
        Trial = trial;
        Fleet = fleet;
        Presence = fleet.Presence;
        FirstWarnings = warnings;
        Faults = faults;
        Watch = watch;
        _service = BandUse.Of(scenario, Band.Service);
        _control = BandUse.Of(scenario, Band.Control);
        StartNs = scenario.StartNs();
        DurationNs = scenario.DurationNs();
        DeadlineNs = Units.MsToNs(scenario.Warnings.DeadlineMs);
    }

    public Scenario Scenario { get; }

    public int Trial { get; }

    /// <summary>0, or earlier by the warm-up.</summary>
    public long StartNs { get; }

    public long DurationNs { get; }

    public long DeadlineNs { get; }

    public IFleet Fleet { get; }

    /// <summary>For each vehicle, when it is on the road.</summary>
    public IReadOnlyList<Interval[]> Presence { get; }

    /// <summary>The first of the planned warnings, which lead to the rest.</summary>
    public WarningBlock FirstWarnings { get; }

    /// <inheritdoc cref="ScoredAfter"/>
    public long ScoredAfterNs => ScoredAfter(DeadlineNs);

    public FaultPlan Faults { get; }

    public Watch? Watch { get; }

    /// <summary>The receivers whose deliveries count, or null for all.</summary>
    public IReadOnlySet<int>? Scored { get; init; }

    public bool IsScored(int receiver) => Scored?.Contains(receiver) != false;

    /// <summary>
    /// This long after its generation a warning has surely been scored. Its episode, the last deadline in that and the
    /// longest frame must pass, and the rest is to spare.
    /// </summary>
    public static long ScoredAfter(long deadlineNs) => ((LongestEpisodeInDeadlines + 2) * deadlineNs) + 50_000_000;

    /// <summary>The plan as hindsight has it: with a result's warnings, planned and raised, in one block.</summary>
    public TrialPlan With(PlannedWarning[] warnings) =>
        new(Scenario, Trial, Fleet, new WarningBlock(warnings), Faults, Watch) { Scored = Scored };

    public BandUse UseOf(Band dataBand) => dataBand == Band.Service ? _service : _control;

    /// <summary>Whether the deadline of a warning generated at a time lies within the trial.</summary>
    public bool HasTimeFor(long generatedNs) => generatedNs + DeadlineNs <= DurationNs;

    public ulong Key(long entity, Purpose purpose) => RandomStream.Key(Scenario.Seed, Trial, entity, purpose);

    /// <summary>The key of one of an entity's several streams for a purpose.</summary>
    public ulong Key(long entity, Purpose purpose, long part) => RandomStream.Derive(Key(entity, purpose), part);

    public bool IsPresent(int vehicle, long timeNs) => IsPresentDuring(vehicle, timeNs, timeNs + 1);

    /// <summary>Whether a vehicle is on the road for any part of a time.</summary>
    public bool IsPresentDuring(int vehicle, long fromNs, long untilNs) =>
        Interval.AnyOverlaps(Presence[vehicle], fromNs, untilNs);

    /// <summary>The relative error of a sound oscillator, which sets both carrier and sample clock. Emitters have none.</summary>
    public double OscillatorError(int node) => Scenario.Radio.OscillatorPpm == 0 || node >= Presence.Count
        ? 0
        : ((2 * new RandomStream(Key(node, Purpose.Oscillator)).NextDouble()) - 1) * Scenario.Radio.OscillatorPpm * 1e-6;

    /// <summary>The oscillator's error with any <c>clock-offset</c> fault.</summary>
    public double ClockError(int node, long timeNs) =>
        OscillatorError(node) + (Faults.Sum(node, FaultKind.ClockOffset, timeNs, static spec => spec.Ppm) * 1e-6);
}
