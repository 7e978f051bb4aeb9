using System.Buffers.Binary;
using System.IO.Hashing;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>
/// One bound of a scenario's <c>expect</c>. What was not measured, such as the loss of nothing due, has no value and
/// meets no bound.
/// </summary>
internal readonly record struct Expectation(string Key, double Limit, double? Value)
{
    public bool Met => Value <= Limit;
}

/// <summary>The running totals of a study. Trials are added in order, which only the digest cares about.</summary>
internal sealed class StudyTally(Study study)
{
    public const int DistanceBins = 12;

    private readonly XxHash128 _digest = new();

    private readonly SequentialLoss? _sequential =
        study.Scenario.Target.UntilDecided ? new(study.Scenario.Target.LossRate, study.DueBound.InAll) : null;

    public Study Study => study;

    public int Trials { get; private set; }

    public LossTally Loss { get; } = new(study.DueBound.InAll);

    public LatencyHistogram Latency { get; } = new(Units.MsToNs(study.Scenario.Warnings.DeadlineMs));

    public RatioTally MeanLatencyMs { get; } = new();

    public RatioTally HeldShare { get; } = new();

    public long[] LostByCause { get; } = new long[Enum.GetValues<LossCause>().Length];

    /// <summary>In equal bins from 0 to <c>warnings.range_m</c>.</summary>
    public LossTally[] LossByDistance { get; } =
        [.. Enumerable.Range(0, DistanceBins).Select(bin => new LossTally(study.DueBound.InBin(bin)))];

    public TrafficCounts Counts { get; } = new();

    public PartCounts Figures { get; } = new();

    /// <summary>The deliveries that a forwarded copy made before any of the sender's own packets did.</summary>
    public long DeliveredByCopies { get; private set; }

    /// <summary>
    /// Those that a protocol was handed and did not get onto the air, which no reception ratio counts. Null unless it
    /// carries them.
    /// </summary>
    public long? HeartbeatsUnsent => study.Scenario.Parts.Traits.CarriesHeartbeats
        ? Math.Max(0, Counts[Counter.HeartbeatsHandedOver] - Counts[Counter.HeartbeatsSent])
        : null;

    public FaultTally Faults { get; } = new(study.Scenario.Faults.Count, study.DueBound.InAll);

    /// <summary>What these results cannot model or may misjudge, as sentences.</summary>
    public IReadOnlyList<string> Cautions => [.. study.Cautions, .. ResultCautions.Of(this)];

    public string Digest => Convert.ToHexStringLower(_digest.GetCurrentHash());

    public double TargetLossRate => study.Scenario.Target.LossRate;

    public Verdict Verdict
    {
        get
        {
            if (_sequential is not null)
            {
                return VerdictOf(_sequential.IsMet, _sequential.IsMissed);
            }

            (double low, double high) = Loss.Interval95();
            return VerdictOf(isMet: high < TargetLossRate, isMissed: low > TargetLossRate);
        }
    }

    /// <summary>
    /// Whether the study has all its trials, or may stop because further ones cannot change its verdict.
    /// </summary>
    public bool IsFinished
    {
        get
        {
            bool hasNoneInRange = study.DueBound.Roughly == 0 && study.Scenario.RandomEmergencies.RateHz == 0;
            bool isNeverDue = Trials > 0 && Loss.Due == 0 && hasNoneInRange;
            bool mayStop = _sequential is not null && (Verdict != Verdict.Undecided || isNeverDue);
            return mayStop || Trials >= study.Scenario.Trials;
        }
    }

    /// <summary>For a study that runs until it is decided, at the loss seen so far. It may be infinite.</summary>
    public double? TrialsStillNeeded => _sequential?.TrialsStillNeeded;

    /// <summary>How many trials the study is likely to end with.</summary>
    public double TrialsExpected => Math.Min(study.Scenario.Trials, Trials + (TrialsStillNeeded ?? double.MaxValue));

    /// <summary>The interval behind the verdict. That of a study which may stop early holds at every trial.</summary>
    public (double Low, double High) LossInterval95() => _sequential?.Interval95() ?? Loss.Interval95();

    public static int BinOf(float distanceM, double rangeM) =>
        Math.Clamp((int)(distanceM / rangeM * DistanceBins), 0, DistanceBins - 1);

    /// <summary>The share of vehicle time in which ordinary traffic was held.</summary>
    public static double AirtimeLost(TrafficCounts counts) => Share(counts, Counter.HeldForTrueNs) + Share(counts, Counter.HeldForFalseNs);

    /// <summary>A time as a share of all vehicles' time on the road.</summary>
    public static double Share(TrafficCounts counts, Counter time) => counts[time] / (double)Math.Max(1, counts[Counter.PresentNs]);

    public IReadOnlyList<Expectation> Expectations()
    {
        ExpectSpec expect = study.Scenario.Expect;
        double? LatencyMs(long ns) => Latency.Count > 0 ? Units.NsToMs(ns) : null;
        (string Key, double? Limit, double? Value)[] bounds =
        [
            ("max_loss_rate", expect.MaxLossRate, Loss.Due > 0 ? Loss.Rate : null),
            ("max_latency_ms", expect.MaxLatencyMs, LatencyMs(Latency.MaxNs)),
            ("max_p99_latency_ms", expect.MaxP99LatencyMs, LatencyMs(Latency.QuantileNs(0.99))),
            ("max_airtime_lost", expect.MaxAirtimeLost, Counts[Counter.PresentNs] > 0 ? AirtimeLost(Counts) : null),
        ];
        return [.. bounds.Where(bound => bound.Limit is not null).Select(bound => new Expectation(bound.Key, bound.Limit!.Value, bound.Value))];
    }

    public void Add(TrialResult result)
    {
        Span<byte> digest = stackalloc byte[16];
        BinaryPrimitives.WriteUInt128LittleEndian(digest, result.Digest());
        _digest.Append(digest);
        long latencySumNs = 0;
        long[] due = new long[DistanceBins], lost = new long[DistanceBins];
        foreach ((_, PairOutcome pair) in result.Deliveries())
        {
            int bin = BinOf(pair.DistanceM, study.Scenario.Warnings.RangeM);
            due[bin]++;
            if (pair.Cause is { } cause)
            {
                lost[bin]++;
                LostByCause[(int)cause]++;
            }
            else
            {
                Latency.Add(pair.LatencyNs);
                latencySumNs += pair.LatencyNs;
                DeliveredByCopies += pair.Via is null ? 0 : 1;
            }
        }

        for (int bin = 0; bin < DistanceBins; bin++)
        {
            LossByDistance[bin].Add(lost[bin], due[bin]);
        }

        Trials++;
        Loss.Add(lost.Sum(), due.Sum());
        _sequential?.Add(lost.Sum(), due.Sum());
        MeanLatencyMs.Add(Units.NsToMs(latencySumNs), due.Sum() - lost.Sum());
        HeldShare.Add(AirtimeLost(result.Counts), 1);
        Counts.Add(result.Counts);
        Figures.Add(result.Figures);
        Faults.Add(result);
    }

    private static Verdict VerdictOf(bool isMet, bool isMissed) => (isMet, isMissed) switch
    {
        (true, _) => Verdict.Met,
        (_, true) => Verdict.Missed,
        _ => Verdict.Undecided,
    };
}

/// <summary>How often each fault fired, and the totals of the same trials without any.</summary>
internal sealed class FaultTally(int faults, long mostDue)
{
    public int[] TrialsFired { get; } = new int[faults];

    public long[] Targets { get; } = new long[faults];

    public LossTally SoundLoss { get; } = new(mostDue);

    public TrafficCounts SoundCounts { get; } = new();

    public long LostOnlyWithFaults { get; private set; }

    public long LostOnlyWithout { get; private set; }

    public double SoundLatencySumNs { get; private set; }

    public void Add(TrialResult result)
    {
        for (int fault = 0; fault < faults; fault++)
        {
            TrialsFired[fault] += Math.Sign(result.FaultTargets[fault]);
            Targets[fault] += result.FaultTargets[fault];
        }

        if (result.Baseline is { } sound)
        {
            SoundLoss.Add(sound.Lost, sound.Due);
            SoundCounts.Add(sound.Counts);
            LostOnlyWithFaults += sound.LostOnlyWithFaults;
            LostOnlyWithout += sound.LostOnlyWithout;
            SoundLatencySumNs += sound.LatencySumNs;
        }
    }
}
