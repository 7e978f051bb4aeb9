using System.Runtime.InteropServices;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Keeps track of which of a partition's vehicles and channels have work when, so that only those are woken.</summary>
internal sealed class PartitionAgenda
{
    private readonly int _partitions;
    private readonly Slot[] _slots;
    private readonly PriorityQueue<int, long> _timers = new();
    private readonly PriorityQueue<int, long> _sends = new();
    private readonly long[] _channelSendNs = [Units.Never, Units.Never, Units.Never];
    private readonly long[] _channelDueNs = [Units.Never, Units.Never, Units.Never];
    private readonly List<SenseRequest>[] _senses = [[], [], []];
    private readonly List<RadioEvent> _events = [];
    private readonly List<Transmission> _news = [];
    private int _nextEvent;

    public PartitionAgenda(int vehicles, int partitions = 1)
    {
        _partitions = partitions;
        _slots = new Slot[vehicles];
        Array.Fill(_slots, new(Units.Never, Units.Never, Units.Never, Units.Never));
    }

    private long NextTimerNs => First(_timers, static slot => slot.DueNs);

    /// <summary>What a channel must be told in a window, or null if it can sleep through it.</summary>
    public AdvanceChannel? WorkFor(Band band, AdvancePartition window)
    {
        List<SenseRequest> senses = _senses[(int)band];
        int count = 0;
        foreach (Transmission sent in window.News)
        {
            count += sent.Band == band ? 1 : 0;
        }

        if (count == 0 && senses.Count == 0 && _channelDueNs[(int)band] >= window.UntilNs && !window.Last)
        {
            return null;
        }

        Transmission[] news = count == 0 ? [] : count == window.News.Length ? window.News : OfBand(window.News, band);
        var work = new AdvanceChannel(window.UntilNs, news, [.. senses], window.Last);
        senses.Clear();
        return work;
    }

    public void Take(ChannelAdvanced channel)
    {
        (_channelDueNs[(int)channel.Band], _channelSendNs[(int)channel.Band]) = (channel.NextDueNs, channel.NextSendNs);
        _events.AddRange(channel.Events);
    }

    /// <summary>The next vehicle to step in the window that ends at a time: first those with events, then those with timers.</summary>
    public (int Vehicle, Step Step)? NextStep(long untilNs)
    {
        Span<RadioEvent> events = CollectionsMarshal.AsSpan(_events);
        if (_nextEvent == 0)
        {
            events.Sort(static (a, b) => a.Vehicle != b.Vehicle ? a.Vehicle - b.Vehicle : (a.AtNs, a.Band, a.Kind).CompareTo((b.AtNs, b.Band, b.Kind)));
        }

        int first = _nextEvent, vehicle = first < events.Length ? events[first].Vehicle : NextTimerNs < untilNs ? _timers.Dequeue() : -1;
        if (vehicle < 0)
        {
            return null;
        }

        while (_nextEvent < events.Length && events[_nextEvent].Vehicle == vehicle)
        {
            _nextEvent++;
        }

        SlotOf(vehicle).DueNs = Units.Never;
        return (vehicle, new Step(untilNs, events[first.._nextEvent].ToArray()));
    }

    public void Take(Stepped stepped)
    {
        ref Slot slot = ref SlotOf(stepped.Vehicle);
        _news.AddRange(stepped.Sent);
        if (stepped.NextDueNs < Units.Never)
        {
            _timers.Enqueue(stepped.Vehicle, stepped.NextDueNs);
        }

        if (stepped.NextSendNs != slot.SendNs && stepped.NextSendNs < Units.Never)
        {
            _sends.Enqueue(stepped.Vehicle, stepped.NextSendNs);
        }

        Sense(Band.Service, stepped.Vehicle, slot.SenseServiceFromNs, stepped.SenseServiceFromNs);
        Sense(Band.Control, stepped.Vehicle, slot.SenseControlFromNs, stepped.SenseControlFromNs);
        slot = new(stepped.NextDueNs, stepped.NextSendNs, stepped.SenseServiceFromNs, stepped.SenseControlFromNs);
    }

    public PartitionAdvanced Close()
    {
        var closed = new PartitionAdvanced(
            [.. _news], Math.Min(NextTimerNs, Least(_channelDueNs)), Math.Min(First(_sends, static slot => slot.SendNs), Least(_channelSendNs)));
        _news.Clear();
        _events.Clear();
        _nextEvent = 0;
        return closed;
    }

    private static Transmission[] OfBand(Transmission[] news, Band band) => Array.FindAll(news, sent => sent.Band == band);

    private static long Least(long[] byBand) => Math.Min(byBand[0], Math.Min(byBand[1], byBand[2]));

    // A changed time leaves its old entry in the queue.
    private long First(PriorityQueue<int, long> queue, Func<Slot, long> current)
    {
        for (; queue.TryPeek(out int vehicle, out long atNs); queue.Dequeue())
        {
            if (current(SlotOf(vehicle)) == atNs)
            {
                return atNs;
            }
        }

        return Units.Never;
    }

    private ref Slot SlotOf(int vehicle) => ref _slots[vehicle / _partitions];

    private void Sense(Band band, int vehicle, long beforeNs, long fromNs)
    {
        if (fromNs != beforeNs)
        {
            _senses[(int)band].Add(new(vehicle, fromNs));
            _channelDueNs[(int)band] = Math.Min(_channelDueNs[(int)band], fromNs);
        }
    }

    private record struct Slot(long DueNs, long SendNs, long SenseServiceFromNs, long SenseControlFromNs);
}
