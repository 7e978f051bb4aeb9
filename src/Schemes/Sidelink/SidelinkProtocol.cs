using Emulation.Core;

namespace Emulation.Schemes;

/// <summary>
/// What LTE-V2X mode 4 and NR-V2X mode 2 share. A vehicle never senses the carrier before it sends. It draws a packet's
/// resources from a window, and avoids those that it has heard others reserve.
/// </summary>
internal abstract class SidelinkProtocol(SidelinkSettings settings, Pool pool) : VehicleProtocol
{
    private readonly List<Grant> _warnings = [];
    private readonly SemiPersistence? _persistence =
        settings.Heartbeats.Scheduling == Scheduling.SemiPersistent ? new(settings.Heartbeats, pool) : null;

    protected SidelinkSettings Settings => settings;

    protected Pool Pool => pool;

    protected Sensing Sensing { get; private set; } = null!;

    protected long NowSlot => pool.SlotAt(NowNs);

    /// <summary>The first slot of a window that opens now. One that has begun is of no use.</summary>
    protected long FirstSlot => Math.Max(NowSlot + pool.T1Slots, pool.SlotAt(NowNs - 1) + 1);

    public override void OnStart() => Sensing = new Sensing(settings.Heartbeats, pool, Radio);

    public override void OnWarning(WarningMessage warning)
    {
        int transmissions = settings.Warnings.Transmissions ?? (int)Setting("access.copies")!.Value;
        SendWarning(warning, NowNs + DeadlineNs, Math.Min(transmissions, pool.MostTransmissions));
    }

    public override void OnForward(WarningMessage warning, long dueAtNs) =>
        SendWarning(warning, dueAtNs, transmissions: 1);

    public override void OnHeartbeat(Packet heartbeat)
    {
        SidelinkHeartbeats rules = settings.Heartbeats;
        int width = rules.SubChannels ?? pool.SubChannelsFor(heartbeat.DataBytes);
        var grant = new Grant(Coded(heartbeat, width, rules.SinrDb), NowSlot + pool.SlotsIn(rules.WindowOrAutoMs()));
        bool isReserved = _persistence is not null && _persistence.TryReuse(grant, FirstSlot);
        if (!isReserved)
        {
            Select(grant, rules.Transmissions);
        }

        _persistence?.Count(grant, isNew: !isReserved, Random);
        grant.Copies.ForEach(copy => Schedule(grant, copy));
    }

    /// <summary>The end of a warning's window: the last slot that is over by its deadline.</summary>
    protected virtual long LastSlotFor(long dueAtNs) => pool.SlotAt(dueAtNs) - 1;

    /// <summary>Those of the remaining candidates that the vehicle draws from.</summary>
    protected virtual List<Resource> Shortlist(Candidates candidates, Grant grant) => candidates.Remaining;

    /// <summary>The packet's other transmissions that the control information of one names.</summary>
    protected abstract List<Copy> NamedBy(Copy sent, Grant grant);

    protected virtual void Schedule(Grant grant, Copy copy) =>
        SetTimer(pool.StartOf(copy.Slot), () => Transmit(grant, copy));

    /// <summary>How far a reservation's RSRP lies above the threshold for this pair of priorities.</summary>
    protected double ExcessDb(Reservation reservation, Grant grant)
    {
        bool outranks = grant.IsWarning && !reservation.IsWarning;
        return reservation.RsrpDbm - settings.RsrpThresholdDbm - (outranks ? settings.Warnings.OverHeartbeatsDb : 0);
    }

    /// <summary>What is left of a packet's window after the exclusions.</summary>
    protected Candidates Sense(Grant grant, List<Reservation> reservations)
    {
        int periodSlots = _persistence is null || grant.IsWarning ? 0 : pool.SlotsIn(settings.Heartbeats.PeriodMs);
        var candidates =
            new Candidates(FirstSlot, grant.LastSlot, grant.Packet.SubChannels.Count, pool.SubChannels, periodSlots);
        foreach (long slot in Sensing.UnheardSlots(NowSlot, grant.LastSlot))
        {
            candidates.MarkUnheard(slot);
        }

        foreach (Reservation reservation in reservations)
        {
            candidates.MarkReserved(reservation.Resource, ExcessDb(reservation, grant));
        }

        candidates.Exclude(pool.RemainingPercent);
        return candidates;
    }

    /// <summary>Adds a transmission in a slot of its own, so near another that one can announce the other.</summary>
    /// <returns>Null if no such resource is left.</returns>
    protected Copy? Draw(Grant grant, List<Resource> resources)
    {
        List<Resource> usable = [];
        long? judgedSlot = null;
        bool isUsable = false;
        foreach (Resource resource in resources)
        {
            if (resource.Slot != judgedSlot)
            {
                judgedSlot = resource.Slot;
                isUsable = CanAdd(grant, resource.Slot);
            }

            if (isUsable)
            {
                usable.Add(resource);
            }
        }

        if (usable.Count == 0)
        {
            return null;
        }

        var copy = new Copy(usable[Random.Next(usable.Count)]);
        grant.Add(copy);
        return copy;
    }

    private bool CanAdd(Grant grant, long slot)
    {
        bool isNearAnother = grant.Copies.Count == 0;
        foreach (Copy copy in grant.Copies)
        {
            if (copy.Slot == slot)
            {
                return false;
            }

            isNearAnother |= Math.Abs(copy.Slot - slot) <= pool.MostGapSlots;
        }

        return isNearAnother && !HasWarningIn(slot);
    }

    private bool HasWarningIn(long slot)
    {
        foreach (Grant warning in _warnings)
        {
            if (warning.Uses(slot))
            {
                return true;
            }
        }

        return false;
    }

    private Packet Coded(Packet packet, int width, double? sinrDb) => packet with
    {
        SubChannels = new SubChannels(0, width),
        DataSinrDb = sinrDb ?? pool.SinrDbFor(packet.DataBytes, width),
    };

    private void SendWarning(WarningMessage warning, long dueAtNs, int transmissions)
    {
        SidelinkWarnings rules = settings.Warnings;
        Packet packet = Coded(new Packet { Warning = warning }, rules.SubChannels, rules.SinrDb);
        var grant = new Grant(packet, LastSlotFor(dueAtNs));
        _warnings.RemoveAll(earlier => earlier.LastSlot < NowSlot);
        Select(grant, transmissions);
        _warnings.Add(grant);
        grant.Copies.ForEach(copy => Schedule(grant, copy));
    }

    private void Select(Grant grant, int transmissions)
    {
        Count("selections");
        Candidates candidates = Sense(grant, Sensing.Reservations(NowSlot, FirstSlot, grant.LastSlot));
        List<Resource> shortlist = Shortlist(candidates, grant);
        for (int i = 0; i < transmissions; i++)
        {
            if (Draw(grant, shortlist) is null)
            {
                Count("transmissions_dropped");
            }
        }
    }

    private void Transmit(Grant grant, Copy copy)
    {
        // A timer cannot be cancelled, and the resource may have been given up.
        if (!grant.Copies.Contains(copy))
        {
            return;
        }

        List<Copy> named = NamedBy(copy, grant);
        Packet packet = grant.Packet with
        {
            SubChannels = copy.Resource.Place,
            Header = ControlInformation.Encode(grant, copy, named),
        };

        // A vehicle sends one packet in a slot, and a warning goes first.
        bool yields = !grant.IsWarning && HasWarningIn(copy.Slot);
        if (yields || !Radio.Send(packet, NowNs))
        {
            Count("transmissions_dropped");
            return;
        }

        copy.WasSent = true;
        named.ForEach(other => other.IsAnnounced = true);
        Sensing.NoteSent(copy.Slot);
    }
}
