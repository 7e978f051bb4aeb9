using Emulation.Core;

namespace Emulation.TestKit;

/// <summary>What became of a warning at a vehicle where it was due.</summary>
/// <param name="Sender">The sender's id.</param>
/// <param name="Receiver">The receiver's id.</param>
/// <param name="GeneratedMs">When the warning was generated.</param>
/// <param name="DistanceM">How far apart the two were then.</param>
/// <param name="LatencyMs">From generation to decoding, if it was delivered.</param>
/// <param name="Cause">Why it was lost, if it was.</param>
public sealed record Delivery(string Sender, string Receiver, double GeneratedMs, double DistanceM, double? LatencyMs, LossCause? Cause)
{
    /// <summary>Whether it was decoded by its deadline.</summary>
    public bool Delivered => Cause is null;

    /// <summary>
    /// The id of the vehicle whose forwarded copy delivered it, if it was not the sender's own packet.
    /// </summary>
    public string? Via { get; init; }
}
