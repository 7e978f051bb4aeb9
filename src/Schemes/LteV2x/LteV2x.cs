namespace Emulation.Schemes;

/// <summary>LTE-V2X mode 4. It draws from the fifth of the candidates that it has measured to be quietest.</summary>
internal sealed class LteV2x(SidelinkSettings settings) : SidelinkProtocol(settings, PoolOf(settings))
{
    public const string Name = "lte-v2x";

    private const int LongestWindowMs = 100;

    private QuietestResources _quietest = null!;

    public static Part Part { get; } =
        Part.Scheme<SidelinkSettings>(Name, Describe, settings => new LteV2x(settings), SidelinkSettings.Section);

    public static void Check(SidelinkSettings settings, SidelinkChecks checks)
    {
        int periodMs = settings.Heartbeats.PeriodMs;
        int windowMs = settings.Heartbeats.WindowOrAutoMs();
        int shortestMs = ShortestWindowMs(settings);
        checks.RequireOneOf("bandwidth_mhz", settings.BandwidthMhz, 10, 20);
        checks.RequireOneOf("sub_channel_rbs", settings.SubChannelRbs ?? 25, 5, 6, 10, 15, 20, 25, 50, 75, 100);
        checks.Require(
            periodMs is 20 or 50 || periodMs % 100 == 0,
            "heartbeats.period_ms",
            "20, 50 or a multiple of 100",
            periodMs);
        checks.Require(
            windowMs >= shortestMs && windowMs <= LongestWindowMs,
            "heartbeats.window_ms",
            $"from {shortestMs} to {LongestWindowMs}",
            windowMs);
        checks.CheckShared(PoolOf);

        // A forwarded copy has only what is left of the deadline.
        bool forwards = checks.Scenario.Setting("forwarding.hops") > 0;
        if (forwards || checks.Scenario.Setting("warnings.deadline_ms") < shortestMs)
        {
            checks.Scenario.Caution(
                $"Release {settings.Release} of LTE cannot select within less than {shortestMs} ms, "
                + "so a warning or forwarded copy with less time left may be sent after its deadline.");
        }
    }

    public static Pool PoolOf(SidelinkSettings settings) => new()
    {
        SlotNs = 1_000_000,
        CarrierRbs = 5 * settings.BandwidthMhz,
        SubChannelRbs = settings.SubChannelRbs ?? 25,
        ControlRbs = 2,
        T1Slots = settings.T1Slots ?? 4,
        MostT1Slots = 4,
        SensingLagSlots = 0,
        MostGapSlots = 15,
        MostTransmissions = 2,
        RemainingPercent = 20,
    };

    public static InBandEmissions EmissionsOf(Pool pool) =>
        new(pool) { SkirtDb = 3, FloorDb = 6, ImageAndCarrierDb = 3 };

    public override void OnStart()
    {
        base.OnStart();
        double noiseDbm = -173.975 + Setting("radio.noise_figure_db")!.Value + (10 * Math.Log10(Pool.SubChannelHz));
        _quietest = new QuietestResources(Pool, Radio, Sensing, noiseDbm, startSlot: NowSlot + 1);
    }

    protected override long LastSlotFor(long dueAtNs)
    {
        int shortestMs = ShortestWindowMs(Settings);
        bool isTooSoon = dueAtNs - NowNs < shortestMs * 1_000_000L;
        return isTooSoon
            ? NowSlot + Pool.SlotsIn(shortestMs)
            : Math.Min(base.LastSlotFor(dueAtNs), NowSlot + Pool.SlotsIn(LongestWindowMs));
    }

    protected override List<Resource> Shortlist(Candidates candidates, Grant grant)
    {
        bool isPeriodic = !grant.IsWarning && Settings.Heartbeats.Scheduling == Scheduling.SemiPersistent;
        int stepSlots = Pool.SlotsIn(isPeriodic ? Math.Min(100, Settings.Heartbeats.PeriodMs) : 100);
        return _quietest.Of(candidates, NowSlot, stepSlots, Random);
    }

    // Each of the two names the other, so either one reserves both for the next period.
    protected override List<Copy> NamedBy(Copy sent, Grant grant) => grant.Copies.FindAll(copy => copy != sent);

    private static int ShortestWindowMs(SidelinkSettings settings) => settings.Release == 14 ? 20 : 10;

    private static SchemeTraits Describe(SidelinkSettings settings)
    {
        Pool pool = PoolOf(settings);
        return pool.SharedTraits(settings, EmissionsOf(pool), leastRecallMs: QuietestResources.SensedSlots) with
        {
            Explanation = "lte-v2x has no interrupt: the warning draws its subframes and sub-channels from the "
                + "quietest fifth of its window, and avoids the reservations that its sender has heard.",
        };
    }
}
