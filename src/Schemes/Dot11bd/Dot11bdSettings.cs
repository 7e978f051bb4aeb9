namespace Emulation.Schemes;

/// <summary>How 802.11bd spaces its repetitions.</summary>
internal enum RepetitionMode
{
    Sifs,
    Contention,
}

internal sealed record Dot11bdSettings : PartSettings
{
    [Setting("802.11bd: copies after the first.", 0, 3)]
    public int Repetitions { get; init; } = 3;

    [Setting("802.11bd: whether copies follow after a SIFS or each contends anew.")]
    public RepetitionMode Repetition { get; init; } = RepetitionMode.Sifs;
}
