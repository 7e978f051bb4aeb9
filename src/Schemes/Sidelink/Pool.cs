namespace Emulation.Schemes;

/// <summary>A sidelink's grid of slots and sub-channels, and the limits that its standard sets.</summary>
internal sealed record Pool
{
    public const int SubcarriersInRb = 12;

    // About nine of a slot's 14 symbols carry data.
    private const int DataSymbolsInRb = 9 * SubcarriersInRb;

    // How far a real code stays from Shannon's bound. With it, 300 bytes in 24 resource blocks need 4 dB.
    private const double CodingGapDb = 4.5;

    public required long SlotNs { get; init; }

    public required int CarrierRbs { get; init; }

    public required int SubChannelRbs { get; init; }

    /// <summary>The blocks at the start of a transmission that hold no data.</summary>
    public int ControlRbs { get; init; }

    /// <summary>From the slot in which a vehicle selects to the first that it can use.</summary>
    public required int T1Slots { get; init; }

    public required int MostT1Slots { get; init; }

    /// <summary>The latest whole slots that sensing does not cover yet.</summary>
    public required int SensingLagSlots { get; init; }

    /// <summary>How far from its own slot control information can name another.</summary>
    public required int MostGapSlots { get; init; }

    public required int MostTransmissions { get; init; }

    /// <summary>The share of the candidates that must remain after the exclusions.</summary>
    public required int RemainingPercent { get; init; }

    public int SubChannels => CarrierRbs / SubChannelRbs;

    /// <summary>A resource block is 180 kHz wide in slots of 1 ms, and wider in shorter ones.</summary>
    public double SubChannelHz => SubChannelRbs * 180e3 * (1e6 / SlotNs);

    public int SlotsIn(int milliseconds) => (int)(milliseconds * 1_000_000L / SlotNs);

    public long StartOf(long slot) => slot * SlotNs;

    public long SlotAt(long timeNs) => (timeNs >= 0 ? timeNs : timeNs - SlotNs + 1) / SlotNs;

    public double BitsPerSymbol(int bytes, int subChannels) =>
        8.0 * bytes / (((subChannels * SubChannelRbs) - ControlRbs) * DataSymbolsInRb);

    public int SubChannelsFor(int bytes)
    {
        double neededRbs = ControlRbs + (8.0 * bytes / DataSymbolsInRb);
        return Math.Min(SubChannels, (int)Math.Ceiling(neededRbs / SubChannelRbs));
    }

    public double SinrDbFor(int bytes, int subChannels) =>
        CodingGapDb + (10 * Math.Log10(Math.Pow(2, BitsPerSymbol(bytes, subChannels)) - 1));

    /// <summary>What a scheme on this pool needs from the emulator.</summary>
    public SchemeTraits SharedTraits(SidelinkSettings settings, InBandEmissions emissions, int leastRecallMs)
    {
        var slots = new SlotWaveform
        {
            // The last of 14 symbols is silent.
            PacketNs = SlotNs * 13 / 14,
            SubChannels = SubChannels,
            SubChannelHz = SubChannelHz,
            HeaderSinrDb = settings.ControlSinrDb,
            Leakage = settings.Emissions ? emissions.ShareOn : null,
        };
        int recallSlots = SlotsIn(Math.Max(leastRecallMs, settings.Heartbeats.PeriodMs)) + MostGapSlots + 1;
        return new SchemeTraits(slots)
        {
            CarriesHeartbeats = true,
            Forwards = true,
            RecallNs = recallSlots * SlotNs,
            PacketName = "transmission",
        };
    }
}
