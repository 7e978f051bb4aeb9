using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>The paper's two schemes. They transmit alike, and differ in whether the receiver cancels.</summary>
internal sealed class UnslottedAloha(bool coded) : AccessScheme
{
    public override string Name => coded ? AccessSpec.CodedAloha : AccessSpec.MultiReplica;

    public override bool Cancels => coded;

    public override int AutoDegree(AccessWindow window) =>
        coded ? base.AutoDegree(window) : (int)Math.Round(ReplicaPlacement.OptimalDegree(window.DesignK, window.LengthNs, window.PacketNs));

    public override IReadOnlyList<long> Place(WarningMessage message, AccessWindow window)
    {
        long[] offsetsNs = new long[Math.Min(message.Degree, window.LengthNs / window.PacketNs)];
        ReplicaPlacement.Place(message.Hash(), window.LengthNs, window.PacketNs, offsetsNs);
        return offsetsNs;
    }
}
