using Emulation.Core;

namespace Emulation.Radio;

/// <summary>An attempt to decode at a place or, with <c>Expected</c>, to cancel there.</summary>
internal readonly record struct ReceiverStep(long Start, double TurnsPerSample, ExpectedReplica? Expected);

/// <summary>What one vehicle's <see cref="WarningReceiver"/> has heard and has yet to do.</summary>
internal sealed class ReceiverState
{
    public ReceiverState() => Clear();

    public HeardSamples Heard { get; } = new();

    /// <summary>By the sample at which each becomes possible, and then by its order.</summary>
    public PriorityQueue<ReceiverStep, (long Ready, long Order)> Steps { get; } = new();

    public HashSet<long> QueuedStarts { get; } = [];

    public HashSet<WarningMessage> Decoded { get; } = [];

    public ReplicaMap Replicas { get; } = new();

    /// <summary>
    /// Replicas that are expected in samples which have not arrived, each with the order of its step.
    /// </summary>
    public List<(ExpectedReplica Replica, long Order)> Awaited { get; } = [];

    /// <summary>The replicas that were cancelled, each with the sample by which it could be.</summary>
    public List<(ReplicaEstimate Replica, long ReadySample)> Subtracted { get; } = [];

    /// <summary>When the receiver was switched off.</summary>
    public IReadOnlyList<SampleSpan> Blanks { get; set; } = [];

    /// <summary>No further samples before this will arrive.</summary>
    public long KnownTo { get; set; }

    /// <summary>Packets that start before this have been searched for in the samples as they arrived.</summary>
    public long SearchedTo { get; set; }

    /// <summary>The sample at which the step under way became possible.</summary>
    public long Now { get; set; }

    /// <summary>
    /// Numbers the steps that the first search finds. They go before all others, however late their samples came.
    /// </summary>
    public long FirstSearchOrder { get; set; }

    public long LaterOrder { get; set; }

    /// <summary>
    /// Whether a message counts again in each packet that carries it. That needs a receiver that cancels.
    /// </summary>
    public bool TellsRepeats { get; init; }

    /// <summary>Notes a decoded packet, and says whether it is to be reported and cancelled.</summary>
    public bool IsNews(in WarningMessage message, long start)
    {
        if (!TellsRepeats)
        {
            return Decoded.Add(message);
        }

        // What a cancellation leaves of a packet may decode again.
        foreach (ExpectedReplica known in Replicas.Near(start, WarningPacket.Samples / 2))
        {
            if (known.Sender.Packet.Message == message)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>What has been subtracted by now. An estimate improves whenever a neighbour is cancelled.</summary>
    public IEnumerable<Cancellation> Cancellations()
    {
        foreach ((ReplicaEstimate replica, long readySample) in Subtracted)
        {
            yield return replica.AsCancellation(readySample);
            if (replica.Second is { } second)
            {
                yield return second.AsCancellation(readySample) with { Antenna = 1 };
            }
        }
    }

    public void Clear()
    {
        Heard.Clear();
        Steps.Clear();
        QueuedStarts.Clear();
        Decoded.Clear();
        Replicas.Clear();
        Awaited.Clear();
        Subtracted.Clear();
        KnownTo = long.MinValue;
        SearchedTo = long.MinValue;
        Now = long.MinValue;
        FirstSearchOrder = long.MinValue;
        LaterOrder = 0;
    }
}
