using System.Runtime.InteropServices;
using Emulation.Core;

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

    /// <summary>Where it is expected or, once it has been found, where it is.</summary>
    public long Start { get; set; } = start;

    public int Slack { get; } = slack;

    public long ReadySample => Start + Slack - KnownPacket.EarlyTaps + KnownPacket.Footprint;

    /// <summary>The samples that it can touch.</summary>
    public SampleSpan Place => new(Start - Slack - KnownPacket.EarlyTaps, ReadySample);

    public bool Queued { get; set; }

    /// <summary>Set once the replica has been found and subtracted.</summary>
    public ReplicaEstimate? Estimate { get; set; }
}

/// <summary>Expected replicas in order of their place.</summary>
internal sealed class ReplicaMap
{
    private readonly List<ExpectedReplica> _replicas = [];

    /// <summary>No replica lies further than this from where it is expected.</summary>
    public int MostSlack { get; private set; }

    public void Clear()
    {
        _replicas.Clear();
        MostSlack = 0;
    }

    public void Add(ExpectedReplica replica)
    {
        _replicas.Insert(FirstFrom(replica.Start + 1), replica);
        MostSlack = Math.Max(MostSlack, replica.Slack);
    }

    public void Move(ExpectedReplica replica, long start)
    {
        if (start != replica.Start)
        {
            _replicas.RemoveAt(_replicas.IndexOf(replica, FirstFrom(replica.Start)));
            replica.Start = start;
            Add(replica);
        }
    }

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
