namespace Emulation.Schemes;

/// <summary>
/// NR-V2X mode 2. It draws from all the candidates that remain, and looks at each resource again before using it.
/// </summary>
internal sealed class NrV2x(SidelinkSettings settings) : SidelinkProtocol(settings, PoolOf(settings))
{
    private const int MostNamed = 2;

    public static Part Part { get; } =
        Part.Scheme<SidelinkSettings>("nr-v2x", Describe, settings => new NrV2x(settings), SidelinkSettings.Section);

    public static void Check(SidelinkSettings settings, SidelinkChecks checks)
    {
        int periodMs = settings.Heartbeats.PeriodMs;
        checks.RequireOneOf("bandwidth_mhz", settings.BandwidthMhz, 10, 20, 40);
        checks.RequireOneOf("sub_channel_rbs", settings.SubChannelRbs ?? 10, 10, 12, 15, 20, 25, 50, 75, 100);
        checks.RequireOneOf("remaining_percent", settings.RemainingPercent, 20, 35, 50);
        checks.Require(
            periodMs < 100 || periodMs % 100 == 0, "heartbeats.period_ms", "under 100 or a multiple of it", periodMs);
        checks.CheckShared(PoolOf);
    }

    public static Pool PoolOf(SidelinkSettings settings)
    {
        int[] carrierRbs = settings.BandwidthMhz switch
        {
            10 => [52, 24, 11],
            20 => [106, 51, 24],
            _ => [216, 106, 51],
        };
        int[] mostT1Slots = [3, 5, 9];
        int[] sensingLagSlots = [1, 1, 2];
        int numerology = settings.Numerology;
        return new Pool
        {
            SlotNs = 1_000_000 >> numerology,
            CarrierRbs = carrierRbs[numerology],
            SubChannelRbs = settings.SubChannelRbs ?? (carrierRbs[numerology] >= 12 ? 12 : 10),
            T1Slots = settings.T1Slots ?? mostT1Slots[numerology],
            MostT1Slots = mostT1Slots[numerology],
            SensingLagSlots = sensingLagSlots[numerology],
            MostGapSlots = 31,
            MostTransmissions = 32,
            RemainingPercent = settings.RemainingPercent,
        };
    }

    protected override List<Copy> NamedBy(Copy sent, Grant grant)
    {
        bool IsAhead(Copy copy) => copy.Slot > sent.Slot && copy.Slot - sent.Slot <= Pool.MostGapSlots;
        return [.. grant.Copies.Where(IsAhead).Take(MostNamed)];
    }

    protected override void Schedule(Grant grant, Copy copy)
    {
        base.Schedule(grant, copy);

        // The last moment at which another resource could still take its place. A new choice needs no second look yet.
        long reviewSlot = copy.Slot - Math.Max(1, Pool.T1Slots);
        bool mayChange = Settings.ReEvaluation || Settings.PreEmption;
        if (mayChange && (reviewSlot > NowSlot || copy.IsAnnounced))
        {
            SetTimer(Math.Max(NowNs, Pool.StartOf(reviewSlot)), () => Review(grant, copy));
        }
    }

    private static SchemeTraits Describe(SidelinkSettings settings)
    {
        Pool pool = PoolOf(settings);
        return pool.SharedTraits(settings, new InBandEmissions(pool), leastRecallMs: 0) with
        {
            Explanation = "nr-v2x has no interrupt: the warning draws its slots and sub-channels from those before "
                + "its deadline, and avoids the reservations that its sender has heard.",
        };
    }

    // Looks at a transmission, and at those that its control information is about to announce.
    private void Review(Grant grant, Copy next)
    {
        if (!grant.Copies.Contains(next) || next.WasSent)
        {
            return;
        }

        List<Copy> suspects = [next, .. NamedBy(next, grant)];
        bool MayChange(Copy copy) => copy.IsAnnounced ? MayBePreEmpted(grant, copy) : Settings.ReEvaluation;
        suspects = suspects.FindAll(MayChange);
        if (suspects.Count == 0)
        {
            return;
        }

        List<Reservation> reservations = Sensing.Reservations(NowSlot, FirstSlot, grant.LastSlot);
        Candidates candidates = Sense(grant, reservations);
        foreach (Copy copy in suspects)
        {
            if (copy.IsAnnounced && IsOutranked(grant, copy, reservations, candidates.RaisedDb))
            {
                Replace(grant, copy, candidates, "pre_emptions");
            }
            else if (!copy.IsAnnounced && !candidates.Remaining.Contains(copy.Resource))
            {
                Replace(grant, copy, candidates, "re_evaluations");
            }
        }
    }

    // Nearly always there is no warning about, and that shows without going through the whole window.
    private bool MayBePreEmpted(Grant grant, Copy copy) =>
        Settings.PreEmption
        && !grant.IsWarning
        && IsOutranked(grant, copy, Sensing.Recent(NowSlot, copy.Slot, copy.Slot), raisedDb: 0);

    private bool IsOutranked(Grant grant, Copy copy, List<Reservation> reservations, double raisedDb) =>
        reservations.Exists(reservation =>
            reservation.IsWarning
            && reservation.Resource.Slot == copy.Slot
            && reservation.Resource.Place.Overlap(copy.Resource.Place) > 0
            && ExcessDb(reservation, grant) > raisedDb);

    private void Replace(Grant grant, Copy copy, Candidates candidates, string figure)
    {
        Count(figure);
        grant.Copies.Remove(copy);
        if (Draw(grant, candidates.Remaining) is { } replacement)
        {
            Schedule(grant, replacement);
        }
        else
        {
            Count("transmissions_dropped");
        }
    }
}
