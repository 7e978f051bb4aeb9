using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Emulation.Core;

namespace Emulation.Channels;

/// <summary>
/// Scores the heartbeats that a protocol carries. One is due once, however many copies it has, and their SINRs add up.
/// </summary>
internal sealed class HeartbeatCopies(Links links, TrafficCounts counts)
{
    // Only each sender's latest heartbeat is kept: a newer one has made the rest worthless.
    private readonly Latest?[] _bySender = new Latest[links.Road.Count];

    /// <summary>
    /// The first copy of a heartbeat makes it sent, and due at the vehicles that are near enough to count, unless it
    /// goes out during the warm-up.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(Footprint copy)
    {
        Emission packet = copy.Emission;
        Latest latest = _bySender[packet.Source] ??= new();
        if (packet.Sent.Heartbeat <= latest.Number)
        {
            return;
        }

        latest.Number = packet.Sent.Heartbeat;
        latest.First = packet;
        latest.Sinrs.Clear();
        if (packet.StartNs < 0)
        {
            return;
        }

        Span<long> due = counts.FramesDue(links.Band);
        ReadOnlySpan<int> receivers = copy.Receivers;
        ReadOnlySpan<float> distancesM = copy.DistancesM;
        for (int i = 0; i < receivers.Length; i++)
        {
            if (receivers[i] == packet.Source)
            {
                // Only the sender's own partition gets here.
                counts[Counter.HeartbeatsSent]++;
            }
            else if (distancesM[i] < Footprint.BinnedToM)
            {
                due[Footprint.BinOf(distancesM[i])]++;
            }
        }
    }

    /// <summary>Returns whether this is the copy with which the heartbeat is decoded.</summary>
    public bool Add(Footprint copy, int index, double sinr, double decodeSinr)
    {
        Emission packet = copy.Emission;
        Latest latest = _bySender[packet.Source]!;
        if (packet.Sent.Heartbeat != latest.Number)
        {
            return false;
        }

        int receiver = copy.Receivers[index];
        ref double sum = ref CollectionsMarshal.GetValueRefOrAddDefault(latest.Sinrs, receiver, out _);
        bool decodes = sum < decodeSinr && sum + sinr >= decodeSinr;
        sum += sinr;
        if (decodes && latest.First.StartNs >= 0)
        {
            // It counts in the bin in which it was due.
            float distanceM = packet == latest.First ? copy.DistancesM[index] : DistanceM(latest.First, receiver);
            if (distanceM < Footprint.BinnedToM)
            {
                counts.FramesReceived(links.Band)[Footprint.BinOf(distanceM)]++;
            }
        }

        return decodes;
    }

    private float DistanceM(Emission copy, int receiver)
    {
        if (!links.Road.IsPresent(receiver, copy.StartNs))
        {
            return float.PositiveInfinity;
        }

        Span<float> distanceM = stackalloc float[1];
        links.Model.DistancesM(copy.From, [receiver], copy.StartNs, distanceM);
        return distanceM[0];
    }

    private sealed class Latest
    {
        public int Number { get; set; }

        /// <summary>Its first copy.</summary>
        public Emission First { get; set; } = null!;

        /// <summary>The sum so far at each receiver that has taken in a copy.</summary>
        public Dictionary<int, double> Sinrs { get; } = [];
    }
}
