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
    private readonly List<bool> _cancelled = [];

    // By burst. The lists outlast Clear, since a crowd's receivers take turns on one decoder.
    private readonly List<List<int>> _overlaps = [];
    private readonly List<Message?> _messageOf = [];

    // The bursts that a later one may still overlap, and those whose end has yet to be dealt with.
    private readonly List<int> _onAir = [];
    private readonly List<int> _unfinished = [];

    private readonly Dictionary<long, Message> _messages = [];
    private readonly List<int> _ending = [];
    private readonly List<BurstEvent> _events = [];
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

    /// <summary>Forgets every burst.</summary>
    public void Clear()
    {
        _bursts.Clear();
        _cancelled.Clear();
        _messageOf.Clear();
        _onAir.Clear();
        _unfinished.Clear();
        _messages.Clear();
    }

    /// <summary>Bursts are added in order of their start, and numbered from 0.</summary>
    public void Add(Burst burst)
    {
        int index = _bursts.Count;
        if (index == _overlaps.Count)
        {
            _overlaps.Add([]);
        }

        _overlaps[index].Clear();
        int kept = 0;
        for (int i = 0; i < _onAir.Count; i++)
        {
            int earlier = _onAir[i];
            if (_bursts[earlier].EndNs > burst.StartNs)
            {
                _onAir[kept++] = earlier;
                _overlaps[earlier].Add(index);
                _overlaps[index].Add(earlier);
            }
        }

        _onAir.RemoveRange(kept, _onAir.Count - kept);
        _onAir.Add(index);
        _unfinished.Add(index);
        _bursts.Add(burst);
        _messageOf.Add(burst.Packet < 0 ? null : MessageNamed(burst.Packet));
        _cancelled.Add(false);
    }

    /// <summary>Ends an unfinished burst early, which leaves nothing in it to decode.</summary>
    public void Cut(int burst, long endNs)
    {
        _bursts[burst] = new Burst(_bursts[burst].StartNs, endNs, Packet: -1);
        _messageOf[burst] = null;
    }

    /// <summary>
    /// Deals with the bursts that end before a time. All that start before it must have been added. The result is valid
    /// until the next call.
    /// </summary>
    public List<BurstEvent> Advance(long untilNs = Units.Never)
    {
        _events.Clear();
        foreach (int burst in TakeReplicasEndingBefore(untilNs))
        {
            _messageOf[burst]!.HasEnded = true;
            _messageOf[burst]!.Uncancelled.Add(burst);
            _toTry.Enqueue(burst);
            while (_toTry.TryDequeue(out int next))
            {
                Try(next, _bursts[burst].EndNs);
            }
        }

        return _events;
    }

    private Message MessageNamed(long packet)
    {
        ref Message? message = ref CollectionsMarshal.GetValueRefOrAddDefault(_messages, packet, out _);
        return message ??= new Message();
    }

    // In order of their ends, which is nearly that of their starts.
    private List<int> TakeReplicasEndingBefore(long untilNs)
    {
        _ending.Clear();
        int kept = 0;
        for (int i = 0; i < _unfinished.Count; i++)
        {
            int burst = _unfinished[i];
            long endNs = _bursts[burst].EndNs;
            if (endNs >= untilNs)
            {
                _unfinished[kept++] = burst;
            }
            else if (_messageOf[burst] is not null)
            {
                int place = _ending.Count;
                while (place > 0 && _bursts[_ending[place - 1]].EndNs > endNs)
                {
                    place--;
                }

                _ending.Insert(place, burst);
            }
        }

        _unfinished.RemoveRange(kept, _unfinished.Count - kept);
        return _ending;
    }

    private void Try(int burst, long nowNs)
    {
        Message message = _messageOf[burst]!;
        if (!message.IsKnown && decodes(burst, Overlapping(burst), CollectionsMarshal.AsSpan(_cancelled)))
        {
            message.IsKnown = true;
            _events.Add(new BurstEvent(burst, nowNs, Cancelled: false));
        }

        if (cancels && message.IsKnown)
        {
            foreach (int replica in message.Uncancelled)
            {
                Cancel(replica, nowNs);
            }

            message.Uncancelled.Clear();
        }
    }

    private void Cancel(int replica, long nowNs)
    {
        _cancelled[replica] = true;
        _events.Add(new BurstEvent(replica, nowNs, Cancelled: true));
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
            if (!_cancelled[freed] && _bursts[freed].EndNs <= nowNs && _messageOf[freed] is { HasEnded: true })
            {
                _toTry.Enqueue(freed);
            }
        }
    }

    private sealed class Message
    {
        /// <summary>Its replicas that have ended and are not cancelled.</summary>
        public List<int> Uncancelled { get; } = [];

        /// <summary>Whether any of its replicas has ended.</summary>
        public bool HasEnded { get; set; }

        public bool IsKnown { get; set; }
    }
}
