using System.Numerics;
using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// An arrival at a <see cref="PacketReceiver"/>, with what has been worked out about it. Most need nothing. Its shape,
/// residue and power are those at one antenna, and <see cref="At"/> leads to the other.
/// </summary>
internal sealed class HeardBurst(Arrival arrival, Links links, int receiver, int antenna = 0)
{
    private ReplicaShape? _shape;
    private ReplicaResidue? _residue;
    private HeardBurst? _second;
    private double? _power;
    private Complex? _correlation;

    public Arrival Arrival { get; } = arrival;

    public Emission Emission => Arrival.Emission;

    public ReplicaShape Shape => _shape ??= links.Modem.ShapeOf(Arrival, receiver, antenna);

    public ReplicaResidue Residue => _residue ??= new(Shape, ReceiverCurves.BuiltIn.Modem);

    /// <summary>Over thermal noise.</summary>
    public double Power => _power ??= links.Modem.HasEchoes && HasPaths
        ? Shape.Power
        : links.AtAntenna(Arrival, receiver, antenna).Snr;

    /// <summary>How alike it is at the two antennas.</summary>
    public Complex Correlation => _correlation ??= HasPaths ? Shape.CorrelationWith(At(1).Shape) : 0;

    /// <summary>The share of the amplitude that the gain control clips away at its start, once that is known.</summary>
    public double? AmplitudeLost { get; set; }

    // At any fidelity, jammers and leakage have no echoes, and their noise is drawn for each antenna.
    private bool HasPaths => Emission.Kind is not (TransmissionKind.Jamming or TransmissionKind.Leakage);

    public HeardBurst At(int index) => index == 0 ? this : _second ??= new HeardBurst(Arrival, links, receiver, index);
}
