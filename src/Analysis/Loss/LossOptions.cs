using Emulation.Core;

namespace Emulation.Analysis.Loss;

/// <summary>How much Monte Carlo to run, and how. Only <see cref="Trials"/> and <see cref="Seed"/> can change a result.</summary>
internal sealed record LossOptions
{
    /// <summary>Keeps the count of messages within 64 bits.</summary>
    public const long MaxTrials = 1_000_000_000_000;

    /// <summary>The number of trials; the cap when running to a precision; the cap for each candidate in a search.</summary>
    public long Trials { get; init; } = 1_000_000;

    public long Seed { get; init; } = 1;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Called on the caller's thread with the estimate so far of the model being run, some times a second.</summary>
    public Action<LossEstimate>? Progress { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    public void Validate()
    {
        if (Trials is < 1 or > MaxTrials)
        {
            throw new BadInputException("The number of trials must be from 1 to 1e12.");
        }

        if (Threads < 1)
        {
            throw new BadInputException($"The number of threads must be at least 1, not {Threads}.");
        }
    }
}
