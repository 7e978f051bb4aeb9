using System.Runtime.InteropServices;

namespace Emulation.Radio;

/// <summary>A packet that a receiver has decoded, and the carrier offset it measured on it.</summary>
internal sealed class KnownSender(KnownPacket packet)
{
    public KnownPacket Packet { get; } = packet;

    public double TurnsPerSample { get; set; }
}

/// <summary>A place where a known packet may have a replica, give or take <c>Slack</c> samples of clock drift.</summary>
internal sealed class ExpectedReplica(KnownSender sender, long start, int slack)
{
    public KnownSender Sender { get; } = sender;

    public long Start { get; } = start;

    public int Slack { get; } = slack;

    public long ReadySample => Start + Slack - KnownPacket.EarlyTaps + KnownPacket.Footprint;

    public bool Queued { get; set; }

    /// <summary>Set once the replica has been found and subtracted.</summary>
    public ReplicaEstimate? Estimate { get; set; }
}

/// <summary>Expected replicas in order of their place.</summary>
internal sealed class ReplicaMap
{
    private readonly List<ExpectedReplica> _replicas = [];

    public void Clear() => _replicas.Clear();

    public void Add(ExpectedReplica replica) => _replicas.Insert(FirstFrom(replica.Start + 1), replica);

    /// <summary>Those that start within a distance. The span is valid until one is added.</summary>
    public ReadOnlySpan<ExpectedReplica> Near(long start, int distance) =>
        CollectionsMarshal.AsSpan(_replicas)[FirstFrom(start - distance)..FirstFrom(start + distance + 1)];

    private int FirstFrom(long start)
    {
        int low = 0;
        for (int high = _replicas.Count; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = _replicas[middle].Start < start ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
