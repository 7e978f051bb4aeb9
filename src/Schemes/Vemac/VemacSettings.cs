using Emulation.Core;

namespace Emulation.Schemes;

/// <summary>In which slot VeMAC sends a warning.</summary>
internal enum WarningPolicy
{
    /// <summary>With the vehicle's next heartbeat.</summary>
    OwnSlot,

    /// <summary>In a further slot, acquired like the first.</summary>
    ExtraSlot,

    /// <summary>In free slots before the deadline, unacknowledged. This is not VeMAC as published.</summary>
    Unconfirmed,
}

internal sealed record VemacSettings : PartSettings
{
    private const int MostPacketBytes = 4095;
    private const int SettlingFrames = 5;

    [Setting("The slots in a frame.", 2, 1000)]
    public int Slots { get; init; } = 100;

    [Setting("The length of a slot, its guard included.", 0.1, 5)]
    public double SlotMs { get; init; } = 1;

    [Setting("The silent end of a slot, in which its packet is processed.", 50, 1000)]
    public double GuardUs { get; init; } = 100;

    [Setting("The last slots of a frame, for vehicles that never move. The two directions share the rest.", 0, 998)]
    public int RoadsideSlots { get; init; }

    [Setting(
        "After this many frames without a slot, a vehicle also draws from the other direction's. auto is never.",
        0,
        1e6)]
    public int? BorrowAfterFrames { get; init; }

    [Setting("The SINR from which a packet is decoded.", -30, 50)]
    public double SinrDb { get; init; } = 4;

    [Setting("own-slot sends a warning with the next heartbeat, extra-slot acquires a further slot, "
        + "and unconfirmed also sends access.copies in free slots before the deadline.")]
    public WarningPolicy Warnings { get; init; }

    public long SlotNs() => (long)Math.Round(SlotMs * 1e6);

    public long PacketNs() => SlotNs() - (long)Math.Round(GuardUs * 1e3);

    public override void Check(ScenarioCheck scenario)
    {
        if (Slots - RoadsideSlots < 2)
        {
            scenario.Refuse(
                $"vemac.roadside_slots ({RoadsideSlots}) must leave each direction one of the {Slots} slots.",
                "vemac.roadside_slots", "vemac.slots");
        }

        if (PacketNs() < 10_000)
        {
            scenario.Refuse(
                $"vemac.guard_us ({GuardUs}) must leave at least 10 µs of a slot of {SlotMs} ms.",
                "vemac.guard_us", "vemac.slot_ms");
        }

        if (scenario.Setting("radio.reaction_us") + scenario.Setting("radio.decode_us") > GuardUs)
        {
            scenario.Refuse(
                $"vemac.guard_us ({GuardUs}) must be at least radio.reaction_us plus radio.decode_us, "
                    + "or no header could acknowledge the slot before its own.",
                "vemac.guard_us", "radio.reaction_us", "radio.decode_us");
        }

        if (Warnings != WarningPolicy.Unconfirmed && scenario.Setting("access.copies") > 1)
        {
            scenario.Caution("access.copies does nothing under vemac, unless vemac.warnings is unconfirmed.");
        }

        CheckPacket(scenario);
        double settlingMs = SettlingFrames * Slots * SlotMs;
        if (scenario.WarmMs < settlingMs)
        {
            scenario.Caution(
                "The frame is cold: vehicles listen for one frame, and need some more to acquire their slots. "
                + $"Set warm_up_ms to {Math.Ceiling(settlingMs)} or more.");
        }
    }

    public override void AddFigures(IDictionary<string, double> figures)
    {
        if (figures.TryGetValue("frames", out double frames) && frames > 0)
        {
            figures.TryGetValue("frames_with_slot", out double withSlot);
            figures["share_with_slot"] = withSlot / frames;
        }
    }

    private void CheckPacket(ScenarioCheck scenario)
    {
        bool hasHeartbeats = scenario.Setting("heartbeats.rate_hz") > 0;
        double heartbeatBytes = hasHeartbeats ? scenario.Setting("heartbeats.bytes")!.Value : 0;
        double bytes = heartbeatBytes + WarningMessage.Bytes + NeighbourTable.BytesFor(Slots);

        // An 802.11p frame at 6 Mb/s, with its 38 bytes of headers.
        double airtimeUs = 40 + (8 * Math.Ceiling((22 + (8 * (bytes + 38))) / 48));
        if (bytes > MostPacketBytes)
        {
            scenario.Refuse(
                $"a heartbeat, a warning and the header take {bytes} bytes, and the limit is {MostPacketBytes}.",
                "heartbeats.bytes", "vemac.slots");
        }
        else if (airtimeUs * 1000 > PacketNs())
        {
            scenario.Caution(
                $"A heartbeat, a warning and the header take {airtimeUs} µs at 6 Mb/s, and a slot has "
                + $"{PacketNs() / 1e3:0.#}. They are sent all the same, "
                + "so set vemac.sinr_db to what a faster rate needs.");
        }
    }
}
