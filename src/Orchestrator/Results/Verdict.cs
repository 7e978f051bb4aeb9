namespace Emulation;

/// <summary>Where the loss rate's interval lies against the target.</summary>
public enum Verdict
{
    /// <summary>Wholly below it.</summary>
    Met,

    /// <summary>Wholly above it.</summary>
    Missed,

    /// <summary>Across it, so more trials are needed.</summary>
    Undecided,
}
