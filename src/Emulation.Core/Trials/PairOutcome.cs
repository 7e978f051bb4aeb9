namespace Emulation.Core;

/// <summary>Why a warning did not arrive: what is to blame for its replica with the best SINR.</summary>
public enum LossCause
{
    /// <summary>A fault stopped the sender, the receiver or the link, or jammed it.</summary>
    Fault,

    /// <summary>It was decoded too late, or never got onto the air in time.</summary>
    Deadline,

    /// <summary>It was too weak even without interference.</summary>
    WeakSignal,

    /// <summary>Ordinary frames or heartbeats overlapped it.</summary>
    UnsilencedTraffic,

    /// <summary>The receiver was transmitting.</summary>
    OwnTransmission,

    /// <summary>Other warnings overlapped it.</summary>
    Collision,

    /// <summary>What cancellation left of decoded warnings lay over it.</summary>
    CancellationResidue,

    /// <summary>It was strong enough, and nothing that overlapped it is to blame.</summary>
    Unexplained,

    /// <summary>Other vehicles' transmissions on another band reached into the warnings' channel.</summary>
    Leakage,

    /// <summary>The receiver's own transmission on another band did, for want of isolation.</summary>
    OwnLeakage,
}

internal static class LossCauses
{
    /// <summary>Whether a transmission on another band is to blame, the receiver's own or not.</summary>
    public static bool IsLeakage(this LossCause? cause) => cause is LossCause.Leakage or LossCause.OwnLeakage;
}

/// <summary>
/// One due delivery: a warning's index and a receiver. It has a latency if and only if it has no cause.
/// </summary>
internal readonly record struct PairOutcome(
    int Warning, int Receiver, float DistanceM, long LatencyNs, LossCause? Cause)
{
    /// <summary>The vehicle whose forwarded copy made the delivery, if it was not the sender's own packet.</summary>
    public int? Via { get; init; }
}
