using System.Runtime.InteropServices;
using Emulation.Core;

namespace Emulation.Channels;

/// <summary>Scores heartbeats that are sent in slots. One is due once, however many copies it has, and their SINRs add up.</summary>
internal sealed class HeartbeatCopies(Links links, TrafficCounts counts)
{
    // Only each sender's latest heartbeat is kept: a newer one has made the rest worthless.
    private readonly Latest?[] _bySender = new Latest[links.Road.Count];

    /// <summary>Returns whether this is the first copy of a new heartbeat.</summary>
    public bool Begin(Emission copy)
    {
        Latest latest = _bySender[copy.Source] ??= new();
        if (copy.Sent.Heartbeat <= latest.Number)
        {
            return false;
        }

        latest.Number = copy.Sent.Heartbeat;
        latest.Receivers.Clear();
        return true;
    }

    /// <summary>Makes a new heartbeat due at a receiver, if that is near enough to count.</summary>
    public void Expect(Emission firstCopy, int receiver, float distanceM)
    {
        if (distanceM < Footprint.BinnedToM)
        {
            int bin = Footprint.BinOf(distanceM);
            counts.FramesDue(links.Band)[bin]++;
            _bySender[firstCopy.Source]!.Receivers[receiver] = new() { Bin = bin };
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
