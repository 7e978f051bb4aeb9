using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation;

/// <summary>What became of one trial's warnings.</summary>
public sealed class TrialOutcome
{
    private readonly Lazy<DeliveryOutcome[]> _deliveries;

    private TrialOutcome(int trial, Func<DeliveryOutcome[]> deliveries)
    {
        Trial = trial;
        _deliveries = new(deliveries);
    }

    /// <summary>Its number, from 0.</summary>
    public int Trial { get; }

    /// <summary>
    /// One for each warning and each vehicle at which it was due, like the rows of <c>deliveries.csv</c>.
    /// </summary>
    public IReadOnlyList<DeliveryOutcome> Deliveries => _deliveries.Value;

    internal static TrialOutcome Of(Study study, TrialResult result) =>
        new(
            result.Trial,
            () => [.. result.Deliveries().Select(due => new DeliveryOutcome(study, due.Warning, due.Pair))]);
}

/// <summary>What became of a warning at a vehicle where it was due.</summary>
public sealed record DeliveryOutcome
{
    internal DeliveryOutcome(Study study, PlannedWarning warning, PairOutcome pair)
    {
        Sender = study.IdOf(warning.Sender);
        Receiver = study.IdOf(pair.Receiver);
        GeneratedMs = Units.NsToMs(warning.AtNs);
        DistanceM = pair.DistanceM;
        LatencyMs = pair.Cause is null ? Units.NsToMs(pair.LatencyNs) : null;
        Cause = pair.Cause;
        Via = pair.Via is { } via ? study.IdOf(via) : null;
    }

    /// <summary>The sender's id.</summary>
    public string Sender { get; }

    /// <summary>The receiver's id.</summary>
    public string Receiver { get; }

    /// <summary>When the warning was generated.</summary>
    public double GeneratedMs { get; }

    /// <summary>How far apart the two were then.</summary>
    public double DistanceM { get; }

    /// <summary>From generation to decoding, if it was delivered.</summary>
    public double? LatencyMs { get; }

    /// <summary>Why it was lost, if it was.</summary>
    public LossCause? Cause { get; }

    /// <summary>
    /// The id of the vehicle whose forwarded copy delivered it, if it was not the sender's own packet.
    /// </summary>
    public string? Via { get; }
}
