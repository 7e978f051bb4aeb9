using Emulation.Core;
using static Emulation.Radio.KnownPacket;

namespace Emulation.Radio;

/// <summary>
/// Measures what a cancellation left: the replica as it really arrived, less what the receiver subtracted.
/// </summary>
internal sealed class ResidueMeter
{
    // The receiver may have locked onto any path, so either side has room for an echo of 5 µs at 40 MS/s.
    private const int MarginSamples = 256;

    private readonly IqBuffer _left = new(Footprint + (2 * MarginSamples) + IAntenna.Alignment);
    private readonly IqBuffer _subtracted = new(Footprint);
    private readonly KnownPackets _known = new();

    /// <summary>The residue's energy, spread over the length of a packet.</summary>
    /// <param name="cancellation">What the receiver subtracted.</param>
    /// <param name="arrived">The replica's paths.</param>
    /// <param name="blanks">Where the receiver heard nothing.</param>
    public double PowerLeft(in Cancellation cancellation, IEnumerable<Signal> arrived, IReadOnlyList<SampleSpan> blanks)
    {
        long first = (cancellation.PacketSample - MarginSamples) & -IAntenna.Alignment;
        _left.All.Clear();
        foreach (Signal path in arrived)
        {
            path.AddTo(first, _left.All);
        }

        var taps = new Iq(cancellation.Taps.AsSpan(0, Taps), cancellation.Taps.AsSpan(Taps));
        _known.Of(cancellation.Message).Synthesise(taps, _subtracted.All);
        IqMath.Rotate(_subtracted.All, cancellation.TurnsPerSample, _subtracted.All);
        IqMath.AddScaled(
            _subtracted.All, -1, _left.Slice((int)(cancellation.PacketSample - EarlyTaps - first), Footprint));
        Antenna.Blank(blanks, first, _left.All);
        return IqMath.Energy(_left.All) / WarningPacket.Samples;
    }
}
