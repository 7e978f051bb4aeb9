namespace Emulation.Schemes;

/// <summary>A resource that another vehicle has reserved, and how strongly it said so on each subcarrier.</summary>
internal readonly record struct Reservation(Resource Resource, bool IsWarning, double RsrpDbm);

/// <summary>What one vehicle knows of the slots to come, from the control information that its radio decoded.</summary>
internal sealed class Sensing(SidelinkHeartbeats heartbeats, Pool pool, VehicleRadio radio)
{
    // The longest sensing window.
    private const int RememberedMs = 1100;

    // The pool has one period, or none.
    private readonly int _periodSlots =
        heartbeats.Scheduling == Scheduling.SemiPersistent ? pool.SlotsIn(heartbeats.PeriodMs) : 0;

    private readonly List<long> _sentSlots = [];

    /// <summary>The recent slots in which the vehicle heard nothing because it sent, in order.</summary>
    public IReadOnlyList<long> SentSlots => _sentSlots;

    public void NoteSent(long slot)
    {
        _sentSlots.Add(slot);
        while (_sentSlots[0] < slot - pool.SlotsIn(RememberedMs))
        {
            _sentSlots.RemoveAt(0);
        }
    }

    /// <summary>All that can lie in a window. Only the slots whose control information can reach it are read.</summary>
    public List<Reservation> Reservations(long nowSlot, long firstSlot, long lastSlot)
    {
        List<Reservation> found = Recent(nowSlot, firstSlot, lastSlot);
        if (_periodSlots > 0)
        {
            // One period before the window, widened by how far a transmission can name another.
            long fromSlot = firstSlot - _periodSlots - pool.MostGapSlots;
            long untilSlot = Math.Min(lastSlot - _periodSlots + pool.MostGapSlots + 1, RecentFrom(nowSlot, firstSlot));
            Read(fromSlot, untilSlot, nowSlot, lastSlot, found);
        }

        return found;
    }

    /// <summary>Those announced in the latest slots. They include all warnings', which reserve no period.</summary>
    public List<Reservation> Recent(long nowSlot, long firstSlot, long lastSlot)
    {
        List<Reservation> found = [];
        Read(RecentFrom(nowSlot, firstSlot), SensedUntil(nowSlot), nowSlot, lastSlot, found);
        return found;
    }

    /// <summary>The slots that anyone could have reserved while this vehicle was sending.</summary>
    public IEnumerable<long> UnheardSlots(long nowSlot, long lastSlot)
    {
        if (_periodSlots == 0)
        {
            yield break;
        }

        foreach (long sentSlot in _sentSlots.Where(slot => slot < SensedUntil(nowSlot)))
        {
            for (int period = 1; period <= PeriodsReserved(sentSlot, nowSlot, lastSlot); period++)
            {
                yield return sentSlot + (period * _periodSlots);
            }
        }
    }

    private long SensedUntil(long nowSlot) => nowSlot - pool.SensingLagSlots;

    private long RecentFrom(long nowSlot, long firstSlot) =>
        Math.Min(firstSlot - pool.MostGapSlots, SensedUntil(nowSlot));

    // A reservation from the last period is taken to go on through a window that is longer than the period.
    private long PeriodsReserved(long heardSlot, long nowSlot, long lastSlot)
    {
        bool isFromLastPeriod = nowSlot - heardSlot <= _periodSlots;
        long periodsInWindow = (lastSlot - nowSlot + _periodSlots - 1) / _periodSlots;
        return isFromLastPeriod ? Math.Max(1, periodsInWindow) : 1;
    }

    private void Read(long fromSlot, long untilSlot, long nowSlot, long lastSlot, List<Reservation> found)
    {
        foreach (Reception reception in radio.RecallHeaders(pool.StartOf(fromSlot), pool.StartOf(untilSlot)))
        {
            var control = new ControlInformation(reception.Header.Span);
            var own = new Resource(pool.SlotAt(reception.StartNs), reception.SubChannels);
            int subcarriers = own.Place.Count * pool.SubChannelRbs * Pool.SubcarriersInRb;
            double rsrpDbm = reception.PowerDbm - (10 * Math.Log10(subcarriers));
            long periods = control.Repeats ? PeriodsReserved(own.Slot, nowSlot, lastSlot) : 0;
            Add(new Reservation(own, control.IsWarning, rsrpDbm), periods, nowSlot, found);
            for (int i = 0; i < control.OtherCount; i++)
            {
                Add(new Reservation(control.Other(i, own), control.IsWarning, rsrpDbm), periods, nowSlot, found);
            }
        }
    }

    private void Add(Reservation named, long periods, long nowSlot, List<Reservation> found)
    {
        for (int period = 0; period <= periods; period++)
        {
            long slot = named.Resource.Slot + (period * _periodSlots);
            if (slot >= nowSlot)
            {
                found.Add(named with { Resource = named.Resource with { Slot = slot } });
            }
        }
    }
}
