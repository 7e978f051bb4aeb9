using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>The time in which a sender places its replicas.</summary>
/// <param name="LengthNs">From <c>access.start_ms</c> to the deadline.</param>
/// <param name="PacketNs">The length of one replica.</param>
/// <param name="DesignK">The number of senders to design for. Nobody knows the true one.</param>
public readonly record struct AccessWindow(long LengthNs, long PacketNs, int DesignK);

/// <summary>
/// How warnings share the channel once it is silent. Derive from this to add a scheme, and name it in
/// <c>access.scheme</c>. One instance serves every vehicle on every thread, so it must hold no changing state.
/// </summary>
public abstract class AccessScheme
{
    /// <summary>The value of <c>access.scheme</c> that selects it.</summary>
    public abstract string Name { get; }

    /// <summary>Whether receivers subtract the replicas of the warnings they decode.</summary>
    public virtual bool Cancels => true;

    /// <summary>The number of replicas under <c>degree: auto</c>.</summary>
    public virtual int AutoDegree(AccessWindow window) => 4;

    /// <summary>
    /// When each replica starts, in nanoseconds from the start of the window: ascending, not overlapping and inside it.
    /// Receivers call this too, to find a decoded warning's other replicas, so it may depend on its arguments only.
    /// <see cref="WarningMessage.Hash"/> makes a good seed.
    /// </summary>
    public abstract IReadOnlyList<long> Place(WarningMessage message, AccessWindow window);

    /// <summary>
    /// The paper's placement: uniform over those in which a warning's replicas do not overlap each other.
    /// </summary>
    protected static IReadOnlyList<long> PlaceUniformly(WarningMessage message, AccessWindow window)
    {
        long[] offsetsNs = new long[Math.Min(message.Degree, window.LengthNs / window.PacketNs)];
        ReplicaPlacement.Place(message.Hash(), window.LengthNs, window.PacketNs, offsetsNs);
        return offsetsNs;
    }

    /// <summary>
    /// The paper's Theorem 6: the degree that loses least when nothing is cancelled, before rounding.
    /// </summary>
    protected static double BestDegreeWithoutCancelling(AccessWindow window) =>
        ReplicaPlacement.OptimalDegree(window.DesignK, window.LengthNs, window.PacketNs);
}
