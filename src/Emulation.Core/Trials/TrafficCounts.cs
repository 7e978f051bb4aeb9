namespace Emulation.Core;

/// <summary>The positions are stored in journals and enter digests: append, never reorder.</summary>
internal enum Counter
{
    WarningsSent,
    CorruptWarnings,
    PisSent,
    SisSent,
    Silenced,
    FalseAlarms,
    OrdinarySent,
    OrdinaryAborted,

    /// <summary>The airtime of ordinary frames that were not cut off.</summary>
    OrdinaryAirtimeNs,

    /// <summary>Time for which ordinary traffic was held for warnings.</summary>
    HeldForTrueNs,

    /// <summary>Further time for which it was held for interrupts that no warning caused.</summary>
    HeldForFalseNs,

    /// <summary>Time on the road.</summary>
    PresentNs,
    HeartbeatsSent,

    /// <summary>Time for which the control channel was busy.</summary>
    ControlBusyNs,

    /// <summary>Those of the warnings sent that applications raised.</summary>
    WarningsRaised,

    /// <summary>Raised warnings whose deadline lay past the end of the trial.</summary>
    WarningsUnscored,
    CopiesForwarded,
    ForwardedAirtimeNs,

    /// <summary>The heartbeats handed to a protocol that carries them, which may not send them all.</summary>
    HeartbeatsHandedOver,

    /// <summary>Those that applications raised during the warm-up.</summary>
    WarningsDropped,
}

/// <summary>Whole-number counts, summed over vehicles, so that the order of summing cannot matter.</summary>
internal sealed class TrafficCounts(long[] values)
{
    public const int DistanceBins = 10;
    public const double BinWidthM = 100;

    // Room for further counters, and then due and received frames by distance for each of the two data bands.
    private const int FirstBin = 24;

    public TrafficCounts()
        : this(new long[FirstBin + (4 * DistanceBins)])
    {
    }

    public long[] Values { get; } = values;

    /// <summary>For a vehicle, which counts no frames by distance.</summary>
    public static TrafficCounts WithoutBins() => new(new long[FirstBin]);

    public ref long this[Counter counter] => ref Values[(int)counter];

    /// <summary>For each distance bin, the pairs of a frame and a vehicle that far from its sender.</summary>
    public Span<long> FramesDue(Band band) => Bins(band, 0);

    public Span<long> FramesReceived(Band band) => Bins(band, 1);

    public void Add(TrafficCounts other)
    {
        for (int i = 0; i < other.Values.Length; i++)
        {
            Values[i] += other.Values[i];
        }
    }

    private Span<long> Bins(Band band, int which) =>
        Values.AsSpan(FirstBin + ((which + (band == Band.Control ? 2 : 0)) * DistanceBins), DistanceBins);
}
