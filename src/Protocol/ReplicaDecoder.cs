namespace Emulation.Protocol;

/// <summary>Something that a receiver hears for a time. <c>Packet</c> names the message that it is a replica of, or is −1.</summary>
internal readonly record struct Burst(long StartNs, long EndNs, long Packet);

/// <summary>A burst that was decoded or cancelled, and when that became possible.</summary>
internal readonly record struct BurstEvent(int Burst, long AtNs, bool Cancelled);

/// <summary>Whether a replica decodes, given the bursts that overlap it and which of all bursts have been cancelled.</summary>
internal delegate bool ReceptionRule(int burst, IReadOnlyList<int> overlapping, bool[] cancelled);

/// <summary>Successive cancellation without samples, for the packet and collision fidelities. It works as replicas end.</summary>
internal static class ReplicaDecoder
{
    /// <summary>The paper's model: any overlap destroys, and cancellation is perfect.</summary>
    public static bool IsClean(int burst, IReadOnlyList<int> overlapping, bool[] cancelled)
    {
        for (int i = 0; i < overlapping.Count; i++)
        {
            if (!cancelled[overlapping[i]])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Decodes bursts that are in order of their start.</summary>
    public static List<BurstEvent> Decode(IReadOnlyList<Burst> bursts, bool cancels, ReceptionRule decodes)
    {
        List<int>?[] overlaps = Overlaps(bursts);
        bool[] cancelled = new bool[bursts.Count];
        var heardOf = new Dictionary<long, List<int>>();
        var known = new HashSet<long>();
        var events = new List<BurstEvent>();
        var retry = new Queue<int>();
        foreach (int arrived in Enumerable.Range(0, bursts.Count).Where(i => bursts[i].Packet >= 0).OrderBy(i => bursts[i].EndNs))
        {
            (_, long nowNs, long arrivedPacket) = bursts[arrived];
            heardOf.TryAdd(arrivedPacket, []);
            heardOf[arrivedPacket].Add(arrived);
            for (retry.Enqueue(arrived); retry.TryDequeue(out int burst);)
            {
                long packet = bursts[burst].Packet;
                if (!known.Contains(packet) && decodes(burst, overlaps[burst] ?? (IReadOnlyList<int>)[], cancelled))
                {
                    known.Add(packet);
                    events.Add(new(burst, nowNs, Cancelled: false));
                }

                if (cancels && known.Contains(packet))
                {
                    heardOf[packet].ForEach(replica => Cancel(replica, nowNs));
                    heardOf[packet].Clear();
                }
            }
        }

        return events;

        void Cancel(int replica, long nowNs)
        {
            cancelled[replica] = true;
            events.Add(new(replica, nowNs, Cancelled: true));
            overlaps[replica]?.ForEach(freed =>
            {
                if (bursts[freed].Packet >= 0 && bursts[freed].EndNs <= nowNs && heardOf.ContainsKey(bursts[freed].Packet))
                {
                    retry.Enqueue(freed);
                }
            });
        }
    }

    private static List<int>?[] Overlaps(IReadOnlyList<Burst> bursts)
    {
        var overlaps = new List<int>?[bursts.Count];
        for (int i = 0; i < bursts.Count; i++)
        {
            for (int j = i + 1; j < bursts.Count && bursts[j].StartNs < bursts[i].EndNs; j++)
            {
                (overlaps[i] ??= []).Add(j);
                (overlaps[j] ??= []).Add(i);
            }
        }

        return overlaps;
    }
}
