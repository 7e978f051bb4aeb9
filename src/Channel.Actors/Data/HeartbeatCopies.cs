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
    public void Begin(Footprint copy)
    {
        Emission packet = copy.Emission;
        Latest latest = _bySender[packet.Source] ??= new();
        if (packet.Sent.Heartbeat <= latest.Number)
        {
            return;
        }

        latest.Number = packet.Sent.Heartbeat;
        latest.Receivers.Clear();
        if (packet.StartNs < 0)
        {
            return;
        }

        for (int i = 0; i < copy.Receivers.Length; i++)
        {
            if (copy.Receivers[i] == packet.Source)
            {
                // Only the sender's own partition gets here.
                counts[Counter.HeartbeatsSent]++;
            }
            else if (copy.DistancesM[i] < Footprint.BinnedToM)
            {
                int bin = Footprint.BinOf(copy.DistancesM[i]);
                counts.FramesDue(links.Band)[bin]++;
                latest.Receivers[copy.Receivers[i]] = new() { Bin = bin };
            }
        }
    }

    /// <summary>Returns whether this is the copy with which the heartbeat is decoded.</summary>
    public bool Add(Emission copy, int receiver, double sinr, double decodeSinr)
    {
        Latest latest = _bySender[copy.Source]!;
        if (copy.Sent.Heartbeat != latest.Number)
        {
            return false;
        }

        ref Progress progress = ref CollectionsMarshal.GetValueRefOrAddDefault(latest.Receivers, receiver, out _);
        bool decodes = progress.Sinr < decodeSinr && progress.Sinr + sinr >= decodeSinr;
        progress.Sinr += sinr;
        if (decodes && progress.Bin is { } bin)
        {
            counts.FramesReceived(links.Band)[bin]++;
        }

        return decodes;
    }

    private struct Progress
    {
        public double Sinr;

        /// <summary>The distance bin in which it is due, if it is.</summary>
        public int? Bin;
    }

    private sealed class Latest
    {
        public int Number { get; set; }

        public Dictionary<int, Progress> Receivers { get; } = [];
    }
}
