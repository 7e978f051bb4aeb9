namespace Emulation.Schemes;

/// <summary>How 802.11bd spaces its repetitions.</summary>
internal enum RepetitionMode
{
    Sifs,
    Contention,
}

/// <summary>The keys that 802.11p and 802.11bd add to the section <c>access</c>.</summary>
internal sealed record Dot11Settings : PartSettings
{
    [Setting("802.11bd: copies after the first.", 0, 3)]
    public int Repetitions { get; init; } = 3;

    [Setting("802.11bd: whether copies follow after a SIFS or each contends anew.")]
    public RepetitionMode Repetition { get; init; } = RepetitionMode.Sifs;

    [Setting(
        "802.11p, 802.11bd: the copies are queued at random times within this. "
            + "auto is 0 for one copy, and else all that the deadline leaves.",
        0,
        1000)]
    public double? StaggerMs { get; init; }

    [Setting("802.11p, 802.11bd: the longest back-off of a warning, in slots of 13 µs.", 0, 1023)]
    public int ContentionWindow { get; init; } = 3;

    [Setting("802.11p, 802.11bd: whether a sender interrupts the service channel, and sends its warning there.")]
    public bool BehindInterrupt { get; init; }

    public override void Check(ScenarioCheck scenario)
    {
        double? startMs = scenario.Setting("access.start_ms");
        double? deadlineMs = scenario.Setting("warnings.deadline_ms");
        if (StaggerMs > deadlineMs)
        {
            scenario.Caution("access.stagger_ms is longer than the deadline, and is cut to what that leaves.");
        }

        if (BehindInterrupt && startMs >= deadlineMs)
        {
            scenario.Refuse(
                $"behind the interrupt a warning waits for access.start_ms ({startMs}), "
                    + $"which must be less than warnings.deadline_ms ({deadlineMs}).",
                "access.start_ms", "warnings.deadline_ms", "access.behind_interrupt");
        }
    }
}
