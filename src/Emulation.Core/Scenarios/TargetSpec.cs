namespace Emulation.Core.Scenarios;

internal sealed record TargetSpec
{
    [Key("The loss rate that the verdict is about.", 1e-12, 0.5)]
    public double LossRate { get; init; } = 1e-4;

    [Key("Whether to stop at the first trial that decides the target.")]
    public bool UntilDecided { get; init; }
}
