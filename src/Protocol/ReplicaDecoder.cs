using System.Runtime.InteropServices;
using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>
/// Something that a receiver hears for a time. <c>Packet</c> names the message that it is a replica of, or is −1.
/// </summary>
internal readonly record struct Burst(long StartNs, long EndNs, long Packet);

/// <summary>A burst that was decoded or cancelled, and when that became possible.</summary>
internal readonly record struct BurstEvent(int Burst, long AtNs, bool Cancelled);

/// <summary>Whether a replica decodes, given the bursts that overlap it and which of all bursts have been cancelled.</summary>
internal delegate bool ReceptionRule(int burst, ReadOnlySpan<int> overlapping, ReadOnlySpan<bool> cancelled);

/// <summary>
/// Successive cancellation without samples, for the packet and collision fidelities. It works as replicas end, so it
/// gives the same result whether it is handed all bursts at once or a few at a time.
/// </summary>
/// <param name="cancels">Whether a decoded message's replicas are cancelled.</param>
/// <param name="decodes">The rule for one replica.</param>
/// <param name="refits">Whether a cancellation also improves the earlier ones that it overlaps.</param>
internal sealed class ReplicaDecoder(bool cancels, ReceptionRule decodes, bool refits = false)
{
    private readonly List<Burst> _bursts = [];
    private readonly List<List<int>?> _overlaps = [];
    private readonly List<bool> _cancelled = [];

    // The bursts that a later one may still overlap, and those whose end has yet to be dealt with.
    private readonly List<int> _onAir = [];
    private readonly List<int> _unfinished = [];

    // For each message, its replicas that have ended and are not cancelled.
    private readonly Dictionary<long, List<int>> _ended = [];
    private readonly HashSet<long> _known = [];
    private readonly Queue<int> _toTry = new();

    /// <summary>The bursts that may still be cut.</summary>
    public IReadOnlyList<int> Unfinished => _unfinished;

    /// <summary>The paper's model: any overlap destroys, and cancellation is perfect.</summary>
    public static bool IsClean(int burst, ReadOnlySpan<int> overlapping, ReadOnlySpan<bool> cancelled)
    {
        foreach (int other in overlapping)
        {
            if (!cancelled[other])
            {
                return false;
            }
        }

        return true;
    }

    public ReadOnlySpan<int> Overlapping(int burst) => CollectionsMarshal.AsSpan(_overlaps[burst]);

    public bool IsCancelled(int burst) => _cancelled[burst];

    /// <summary>Bursts are added in order of their start, and numbered from 0.</summary>
    public void Add(Burst burst)
    {
        int index = _bursts.Count;
        List<int>? overlaps = null;
        int kept = 0;
        for (int i = 0; i < _onAir.Count; i++)
        {
            int earlier = _onAir[i];
            if (_bursts[earlier].EndNs > burst.StartNs)
            {
                _onAir[kept++] = earlier;
                (_overlaps[earlier] ??= []).Add(index);
                (overlaps ??= []).Add(earlier);
            }
        }

        _onAir.RemoveRange(kept, _onAir.Count - kept);
        _onAir.Add(index);
        _unfinished.Add(index);
        _bursts.Add(burst);
        _overlaps.Add(overlaps);
        _cancelled.Add(false);
    }

    /// <summary>Ends an unfinished burst early, which leaves nothing in it to decode.</summary>
    public void Cut(int burst, long endNs) => _bursts[burst] = new(_bursts[burst].StartNs, endNs, Packet: -1);

    /// <summary>Deals with the bursts that end before a time. All that start before it must have been added.</summary>
    public List<BurstEvent> Advance(long untilNs = Units.Never)
    {
        List<int> ending = _unfinished.FindAll(burst => _bursts[burst].EndNs < untilNs && _bursts[burst].Packet >= 0);
        _unfinished.RemoveAll(burst => _bursts[burst].EndNs < untilNs);
        ending.Sort((a, b) => (_bursts[a].EndNs, a).CompareTo((_bursts[b].EndNs, b)));

        var events = new List<BurstEvent>();
        foreach (int burst in ending)
        {
            (_, long nowNs, long packet) = _bursts[burst];
            (CollectionsMarshal.GetValueRefOrAddDefault(_ended, packet, out _) ??= []).Add(burst);
            _toTry.Enqueue(burst);
            while (_toTry.TryDequeue(out int next))
            {
                Try(next, nowNs, events);
            }
        }

        return events;
    }

    private void Try(int burst, long nowNs, List<BurstEvent> events)
    {
        long packet = _bursts[burst].Packet;
        if (!_known.Contains(packet)
            && decodes(burst, CollectionsMarshal.AsSpan(_overlaps[burst]), CollectionsMarshal.AsSpan(_cancelled)))
        {
            _known.Add(packet);
            events.Add(new(burst, nowNs, Cancelled: false));
        }

        if (cancels && _known.Contains(packet))
        {
            foreach (int replica in _ended[packet])
            {
                Cancel(replica, nowNs, events);
            }

            _ended[packet].Clear();
        }
    }

    private void Cancel(int replica, long nowNs, List<BurstEvent> events)
    {
        _cancelled[replica] = true;
        events.Add(new(replica, nowNs, Cancelled: true));
        RetryUnder(replica, nowNs);
        foreach (int neighbour in Overlapping(replica))
        {
            if (refits && _cancelled[neighbour])
            {
                RetryUnder(neighbour, nowNs);
            }
        }
    }

    private void RetryUnder(int replica, long nowNs)
    {
        foreach (int freed in Overlapping(replica))
        {
            if (!_cancelled[freed] && _bursts[freed].EndNs <= nowNs && _ended.ContainsKey(_bursts[freed].Packet))
            {
                _toTry.Enqueue(freed);
            }
        }
    }
}
