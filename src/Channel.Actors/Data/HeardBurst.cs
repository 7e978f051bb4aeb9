using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// An arrival at a <see cref="PacketReceiver"/>, with what has been worked out about it. Most need nothing.
/// </summary>
internal sealed class HeardBurst(Arrival arrival, ModemLinks links, int receiver)
{
    private ReplicaShape? _shape;
    private ReplicaResidue? _residue;

    public Arrival Arrival { get; } = arrival;

    public Emission Emission => Arrival.Emission;

    public ReplicaShape Shape => _shape ??= links.ShapeOf(Arrival, receiver);

    public ReplicaResidue Residue => _residue ??= new(Shape, ReceiverCurves.BuiltIn.Modem);

    /// <summary>Over thermal noise. A jammer has no echoes, at any fidelity.</summary>
    public double Power => links.HasEchoes && Emission.Kind != TransmissionKind.Jamming ? Shape.Power : Arrival.Snr;
}
