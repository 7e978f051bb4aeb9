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
    private Details? _details;

    public Arrival Arrival { get; } = arrival;

    public Emission Emission => Arrival.Emission;

    public ReplicaShape Shape => _shape ??= links.Modem.ShapeOf(Arrival, receiver, antenna);

    public ReplicaResidue Residue => More.Residue ??= new(Shape, ReceiverCurves.BuiltIn.Modem);

    /// <summary>Over thermal noise.</summary>
    public double Power
    {
        get
        {
            if (links.Modem.HasEchoes && HasPaths)
            {
                return Shape.Power;
            }

            return links.Antennas == 1 ? Arrival.Snr : More.Power ??= links.AtAntenna(Arrival, receiver, antenna).Snr;
        }
    }

    /// <summary>How alike it is at the two antennas.</summary>
    public Complex Correlation => More.Correlation ??= HasPaths ? Shape.CorrelationWith(At(1).Shape) : 0;

    /// <summary>The share of the amplitude that the gain control clips away at its start, once that is known.</summary>
    public double? AmplitudeLost
    {
        get => More.AmplitudeLost;
        set => More.AmplitudeLost = value;
    }

    // At any fidelity, jammers and leakage have no echoes, and their noise is drawn for each antenna.
    private bool HasPaths => Emission.Kind is not (TransmissionKind.Jamming or TransmissionKind.Leakage);

    private Details More => _details ??= new Details();

    public HeardBurst At(int index) =>
        index == 0 ? this : More.Second ??= new HeardBurst(Arrival, links, receiver, index);

    // A trial has tens of thousands of bursts, so what few of them need is kept apart.
    private sealed class Details
    {
        public ReplicaResidue? Residue { get; set; }

        public HeardBurst? Second { get; set; }

        public double? Power { get; set; }

        public Complex? Correlation { get; set; }

        public double? AmplitudeLost { get; set; }
    }
}
