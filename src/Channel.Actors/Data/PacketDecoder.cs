using Emulation.Core;

namespace Emulation.Channels;

/// <summary>What becomes of a frame or a slot's packet at a receiver, once its SINR is known.</summary>
internal sealed class PacketDecoder(Links links, TrafficCounts counts, CopyCombiner warnings, Hearings hearings)
{
    private readonly HeartbeatCopies _heartbeats = new(links, counts);

    /// <summary>Whether anything hangs on a packet beyond the count of ordinary frames.</summary>
    public bool Matters(Emission packet) =>
        packet.Kind == TransmissionKind.Warning || packet.Sent.Heartbeat > 0 || hearings.Wants(packet);

    /// <summary>Call once for each packet, before <see cref="Receive"/>.</summary>
    public void Begin(Footprint footprint)
    {
        if (footprint.Emission.Sent.Heartbeat > 0)
        {
            _heartbeats.Begin(footprint);
        }
    }

    /// <summary>Takes in a packet at one receiver of its footprint, and passes on whatever can be decoded.</summary>
    /// <param name="footprint">The packet's.</param>
    /// <param name="index">The receiver's place in it.</param>
    /// <param name="sinr">This copy's.</param>
    /// <param name="headerSinr">From which its header is decoded, even without the data.</param>
    /// <param name="dataSinr">From which the sum over its copies is decoded.</param>
    public void Receive(Footprint footprint, int index, double sinr, double headerSinr, double dataSinr)
    {
        Emission packet = footprint.Emission;
        int receiver = footprint.Receivers[index];
        bool newWarning = packet.Kind == TransmissionKind.Warning && warnings.Add(packet, receiver, sinr, dataSinr);
        bool newHeartbeat = packet.Sent.Heartbeat > 0
            ? _heartbeats.Add(footprint, index, sinr, dataSinr)
            : packet.Kind == TransmissionKind.Heartbeat && sinr >= dataSinr;
        if (newWarning || newHeartbeat || sinr >= headerSinr)
        {
            hearings.AddPacket(footprint, index, newWarning, newHeartbeat);
        }
    }
}
