namespace Emulation.Orchestrator;

/// <summary>Latencies in bins of a microsecond, so that quantiles of any number of trials take fixed memory.</summary>
internal sealed class LatencyHistogram(long deadlineNs)
{
    public const long BinNs = 1000;

    private readonly long[] _bins = new long[(deadlineNs / BinNs) + 2];
    private Int128 _sumNs;

    public long Count { get; private set; }

    public long MaxNs { get; private set; }

    public double MeanNs => Count == 0 ? 0 : (double)_sumNs / Count;

    /// <summary>Bin b counts the latencies above (b − 1) µs and up to b µs.</summary>
    public IReadOnlyList<long> Bins => _bins;

    public void Add(long latencyNs)
    {
        _bins[(Math.Max(0, latencyNs) + BinNs - 1) / BinNs]++;
        (Count, MaxNs, _sumNs) = (Count + 1, Math.Max(MaxNs, latencyNs), _sumNs + latencyNs);
    }

    /// <summary>The time by which a share of the deliveries had arrived, rounded up to its bin. 0 if there were none.</summary>
    public long QuantileNs(double share)
    {
        long remaining = (long)Math.Ceiling(share * Count);
        int bin = 0;
        while ((remaining -= _bins[bin]) > 0)
        {
            bin++;
        }

        return Math.Min(bin * BinNs, MaxNs);
    }
}
