namespace Emulation.Schemes;

/// <summary>VeMAC's slots in time, and the set of each driving direction. A frame begins at time 0.</summary>
internal sealed class Frame(VemacSettings settings)
{
    public int Slots { get; } = settings.Slots;

    public long SlotNs { get; } = settings.SlotNs();

    public long LengthNs => Slots * SlotNs;

    public int SlotAt(long timeNs) => (int)(IntoFrameNs(timeNs) / SlotNs);

    /// <summary>When a slot next begins, which may be at <paramref name="timeNs"/> itself.</summary>
    public long NextStartOf(int slot, long timeNs) => timeNs + IntoFrameNs((slot * SlotNs) - timeNs);

    /// <summary>The slots that a vehicle may draw from.</summary>
    /// <param name="headingDeg">Null for one that never moves.</param>
    /// <param name="borrows">Whether it may use the other direction's too.</param>
    public IEnumerable<int> SetOf(double? headingDeg, bool borrows)
    {
        int driving = Slots - settings.RoadsideSlots;
        if (headingDeg is null && settings.RoadsideSlots > 0)
        {
            return Enumerable.Range(driving, settings.RoadsideSlots);
        }

        if (borrows)
        {
            return Enumerable.Range(0, driving);
        }

        int eastward = driving / 2;
        return headingDeg >= 180 ? Enumerable.Range(eastward, driving - eastward) : Enumerable.Range(0, eastward);
    }

    private long IntoFrameNs(long timeNs) => ((timeNs % LengthNs) + LengthNs) % LengthNs;
}
