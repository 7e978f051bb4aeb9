using Emulation.Core;
using Emulation.Protocol;

namespace Emulation.Schemes;

/// <summary>
/// Interrupt-and-access without cancellation: a warning needs one replica that can be decoded as it is.
/// </summary>
internal sealed class MultiReplica : AccessScheme
{
    public static Part Part { get; } = Part.Placement(new MultiReplica());

    public override string Name => "multi-replica";

    public override bool Cancels => false;

    public override int AutoDegree(AccessWindow window) => (int)Math.Round(BestDegreeWithoutCancelling(window));

    public override IReadOnlyList<long> Place(WarningMessage message, AccessWindow window) =>
        PlaceUniformly(message, window);
}
