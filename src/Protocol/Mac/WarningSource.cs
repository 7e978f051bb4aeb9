using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>The application's bytes of a warning.</summary>
internal readonly record struct Hazard(ushort Type, byte Severity, ulong Details)
{
    /// <summary>The one hazard that scenarios plan.</summary>
    public static Hazard EmergencyBraking => new(Type: 1, Severity: 0, Details: 0);
}

/// <summary>
/// Makes a vehicle's warnings, planned or raised, and keeps the raised ones until they are announced.
/// </summary>
internal sealed class WarningSource(int vehicle, TrialPlan plan, AccessRules access, TrafficCounts counts)
{
    private readonly Queue<long> _plannedNs = new(plan.FirstWarnings.TimesOf(vehicle));
    private WarningBlock _block = plan.FirstWarnings;
    private List<PlannedWarning>? _raised;
    private long _lastRaisedUs = -1;

    /// <summary>
    /// The soonest that the next planned warning can be: its time, or else the start of the next block.
    /// </summary>
    public long NextPlannedNs => _plannedNs.TryPeek(out long atNs) ? atNs : _block.UntilNs;

    /// <summary>The deadline of the latest warning.</summary>
    public long LastDueNs { get; private set; }

    /// <summary>Whether a planned warning's time has come.</summary>
    public bool HasPlanned(long nowNs)
    {
        if (_block.UntilNs <= nowNs)
        {
            _block = _block.Next();
            foreach (long atNs in _block.TimesOf(vehicle))
            {
                _plannedNs.Enqueue(atNs);
            }
        }

        return NextPlannedNs <= nowNs;
    }

    public void SkipPlanned() => _plannedNs.Dequeue();

    public WarningMessage TakePlanned() => Generate(_plannedNs.Dequeue(), Hazard.EmergencyBraking);

    /// <summary>
    /// Takes the first microsecond from now that has no warning yet, since sender and time name a warning.
    /// </summary>
    public long ReserveTime(long nowNs)
    {
        long atUs = Math.Max(nowNs / 1000, _lastRaisedUs + 1);
        while (IsPlanned(atUs))
        {
            atUs++;
        }

        _lastRaisedUs = atUs;
        return Math.Max(nowNs, atUs * 1000);
    }

    public WarningMessage Raise(long nowNs, Hazard hazard)
    {
        _raised ??= [];
        _raised.Add(new(vehicle, nowNs));
        counts[Counter.WarningsRaised]++;
        counts[Counter.WarningsUnscored] += plan.HasTimeFor(nowNs) ? 0 : 1;
        return Generate(nowNs, hazard);
    }

    public PlannedWarning[] TakeAnnouncements()
    {
        PlannedWarning[] raised = _raised is null ? [] : [.. _raised];
        _raised = null;
        return raised;
    }

    private bool IsPlanned(long atUs)
    {
        WarningBlock block = _block;
        while (block.UntilNs <= atUs * 1000)
        {
            block = block.Next();
        }

        return block.IndexOf((uint)vehicle, unchecked((uint)atUs)) >= 0;
    }

    private WarningMessage Generate(long nowNs, Hazard hazard)
    {
        counts[Counter.WarningsSent]++;
        LastDueNs = nowNs + plan.DeadlineNs;
        double uniform = new RandomStream(plan.Key(vehicle, Purpose.Degree, nowNs)).NextDouble();
        return new WarningMessage(
            SenderId: (uint)vehicle,
            TimeUs: new PlannedWarning(vehicle, nowNs).TimeUs,
            Type: hazard.Type,
            Degree: (byte)access.Degree(uniform),
            Nonce: (uint)plan.Key(vehicle, Purpose.Nonce, nowNs),
            Severity: hazard.Severity,
            Details: hazard.Details);
    }
}
