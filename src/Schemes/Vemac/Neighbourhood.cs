namespace Emulation.Schemes;

/// <summary>What one vehicle can tell from the packets that it decoded during the last frame.</summary>
internal sealed class Neighbourhood(Frame frame, VehicleRadio radio, ushort ownId)
{
    /// <summary>The header that it would send now.</summary>
    public byte[] Table(long nowNs)
    {
        byte[] table = new byte[NeighbourTable.BytesFor(frame.Slots)];
        foreach (Reception packet in LastFrame(nowNs))
        {
            NeighbourTable.Write(table, frame.SlotAt(packet.StartNs), NeighbourTable.IdOf(packet.Sender!.Value));
        }

        return table;
    }

    /// <summary>For each slot, whether another vehicle within two hops uses it.</summary>
    public bool[] TakenSlots(long nowNs)
    {
        bool[] taken = new bool[frame.Slots];
        foreach (Reception packet in LastFrame(nowNs))
        {
            taken[frame.SlotAt(packet.StartNs)] = true;
            ReadOnlySpan<byte> table = packet.Header.Span;
            for (int slot = 0; slot < taken.Length; slot++)
            {
                ushort id = NeighbourTable.Read(table, slot);
                taken[slot] |= id != NeighbourTable.Nobody && id != ownId;
            }
        }

        return taken;
    }

    /// <summary>Whether a header since one of the vehicle's own packets shows that it was missed.</summary>
    /// <param name="sentAtNs">When the packet began, at most a frame ago.</param>
    /// <param name="nowNs">The present.</param>
    /// <param name="known">If given, only the neighbours in this table count.</param>
    public bool WasMissed(long sentAtNs, long nowNs, byte[]? known)
    {
        int slot = frame.SlotAt(sentAtNs);
        foreach (Reception packet in radio.RecallHeaders(sentAtNs, nowNs))
        {
            bool omits = NeighbourTable.Read(packet.Header.Span, slot) != ownId;
            if (omits && (known is null || NeighbourTable.Lists(known, NeighbourTable.IdOf(packet.Sender!.Value))))
            {
                return true;
            }
        }

        return false;
    }

    private IReadOnlyList<Reception> LastFrame(long nowNs) => radio.RecallHeaders(nowNs - frame.LengthNs, nowNs);
}
