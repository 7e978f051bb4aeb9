namespace Emulation.Core;

/// <summary>A header that one vehicle decoded in a slot.</summary>
/// <param name="Packet">Its place among the slot's packets.</param>
/// <param name="PowerMw">The packet's received power.</param>
/// <param name="Next">The place of the vehicle's next header in the slot, or <see cref="SlotRecord.None"/>.</param>
internal readonly record struct LoggedHeader(int Packet, float PowerMw, int Next);

/// <summary>What a partition's vehicles received in one slot. Each that measured it has a row.</summary>
/// <param name="When">From the start of its packets to their end.</param>
/// <param name="Packets">Those that began then.</param>
/// <param name="Headers">All that were decoded.</param>
/// <param name="Vehicles">For each row its vehicle, ascending.</param>
/// <param name="FirstHeaders">For each row, the place of its first header, or <see cref="None"/>.</param>
/// <param name="PowersMw">For each row and sub-channel, with the noise.</param>
internal sealed record SlotRecord(
    Interval When, Transmission[] Packets, LoggedHeader[] Headers, int[] Vehicles, int[] FirstHeaders, float[] PowersMw)
{
    public const int None = -1;
}

/// <summary>
/// The recent slots of a partition's vehicles, oldest first. One log serves them all, so that a reception costs
/// nothing more until a protocol asks for it. It never changes, and each vehicle reads only its own row.
/// </summary>
/// <param name="slots">In order of their start.</param>
/// <param name="subChannels">The length of a row of powers.</param>
internal sealed class SlotLog(ReadOnlyMemory<SlotRecord> slots, int subChannels)
{
    /// <summary>The slots that began in a time.</summary>
    public ReadOnlySpan<SlotRecord> Starting(long fromNs, long untilNs) =>
        slots.Span[FirstFrom(fromNs)..FirstFrom(Math.Max(fromNs, untilNs))];

    public static void AddHeaders(SlotRecord slot, int vehicle, List<Reception> receptions)
    {
        int row = slot.Vehicles.AsSpan().BinarySearch(vehicle);
        int place = row < 0 ? SlotRecord.None : slot.FirstHeaders[row];
        while (place != SlotRecord.None)
        {
            LoggedHeader header = slot.Headers[place];
            Transmission packet = slot.Packets[header.Packet];
            receptions.Add(new Reception
            {
                StartNs = slot.When.FromNs,
                DecodedAtNs = slot.When.UntilNs,
                PowerDbm = Units.ToDb(header.PowerMw),
                Sender = packet.Source,
                Header = packet.Header,
                SubChannels = packet.SubChannels,
            });
            place = header.Next;
        }
    }

    public void AddReading(SlotRecord slot, int vehicle, List<PowerReading> readings)
    {
        int row = slot.Vehicles.AsSpan().BinarySearch(vehicle);
        if (row < 0)
        {
            return;
        }

        ReadOnlySpan<float> powersMw = slot.PowersMw.AsSpan(row * subChannels, subChannels);
        double[] powersDbm = new double[subChannels];
        for (int subChannel = 0; subChannel < subChannels; subChannel++)
        {
            powersDbm[subChannel] = Units.ToDb(powersMw[subChannel]);
        }

        readings.Add(new PowerReading(slot.When.FromNs, powersDbm));
    }

    private int FirstFrom(long startNs)
    {
        int found = slots.Span.BinarySearch(new Start(startNs));
        return found >= 0 ? found : ~found;
    }

    private readonly struct Start(long startNs) : IComparable<SlotRecord>
    {
        public int CompareTo(SlotRecord? slot) => startNs.CompareTo(slot!.When.FromNs);
    }
}
