namespace Emulation;

/// <summary>How an <see cref="Experiment"/> is run. None of this changes its result.</summary>
public sealed record RunSettings
{
    private const int MostThreads = 1024;

    /// <summary>How many threads work. By default there is one for each processor.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// An empty or new folder that gets the same files as from <c>v2xemu run</c>. Without one, nothing is written.
    /// </summary>
    public string? Folder { get; init; }

    /// <summary>Whether to continue the study that <see cref="Folder"/> holds.</summary>
    public bool Resume { get; init; }

    /// <summary>Gets every trial's deliveries, in order of the trials and one call at a time.</summary>
    public Action<TrialOutcome>? OnTrial { get; init; }

    internal void Check()
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Threads);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Threads, MostThreads);
        if (Resume && Folder is null)
        {
            throw new ArgumentException("Resume needs the Folder of the study to continue.");
        }
    }
}
