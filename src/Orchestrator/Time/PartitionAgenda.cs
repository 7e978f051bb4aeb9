using System.Runtime.InteropServices;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Keeps track of which of a partition's vehicles and channels have work when, so that only those are woken.</summary>
internal sealed class PartitionAgenda
{
    private readonly int _partitions;
    private readonly Band _warningBand;
    private readonly Slot[] _slots;
    private readonly DueTimes _timers;
    private readonly DueTimes _sends;
    private readonly long[] _channelSendNs = [Units.Never, Units.Never, Units.Never];
    private readonly long[] _channelDueNs = [Units.Never, Units.Never, Units.Never];
    private readonly List<SenseRequest>[] _senses = [[], [], []];
    private readonly List<RadioEvent> _events = [];
    private readonly List<Transmission> _news = [];
    private readonly List<PlannedWarning> _raised = [];

    // Receptions wait here for their vehicle's next step.
    private readonly Dictionary<int, List<Hearing>> _heard = [];
    private SlotLog? _log;
    private PairOutcome[] _scored = [];
    private int _nextEvent;

    public PartitionAgenda(int vehicles, int partitions = 1, Band warningBand = Band.Service)
    {
        _partitions = partitions;
        _warningBand = warningBand;
        _slots = new Slot[vehicles];
        _timers = new(vehicles);
        _sends = new(vehicles);
        Array.Fill(_slots, new(Vehicle: -1, Units.Never, Units.Never, Units.Never, Units.Never));
    }

    /// <summary>Whether each channel is also told of the other bands' transmissions.</summary>
    public bool BandsInteract { get; init; }

    /// <summary>What a channel must be told in a window, or null if it can sleep through it.</summary>
    public AdvanceChannel? WorkFor(Band band, AdvancePartition window)
    {
        List<SenseRequest> senses = _senses[(int)band];
        int count = 0;
        foreach (Transmission sent in window.News)
        {
            count += sent.Band == band || BandsInteract ? 1 : 0;
        }

        PlannedWarning[] raised = band == _warningBand ? window.Raised : [];
        if (count == 0 && senses.Count == 0 && raised.Length == 0 && _channelDueNs[(int)band] >= window.UntilNs
            && !window.Last)
        {
            return null;
        }

        Transmission[] news = count == 0 ? [] : count == window.News.Length ? window.News : OfBand(window.News, band);
        var work = new AdvanceChannel(window.UntilNs, news, [.. senses], window.Last) { Raised = raised };
        senses.Clear();
        return work;
    }

    public void Take(ChannelAdvanced channel)
    {
        (_channelDueNs[(int)channel.Band], _channelSendNs[(int)channel.Band]) = (channel.NextDueNs, channel.NextSendNs);
        _events.AddRange(channel.Events);
        _log = channel.Log ?? _log;
        if (channel.Scored.Length > 0)
        {
            _scored = _scored.Length == 0 ? channel.Scored : [.. _scored, .. channel.Scored];
        }

        foreach (Hearing heard in channel.Heard)
        {
            Hold(heard);
        }
    }

    /// <summary>The next vehicle to step in the window that ends at a time: first those with events, then those with timers.</summary>
    public (int Vehicle, Step Step)? NextStep(long untilNs)
    {
        Span<RadioEvent> events = CollectionsMarshal.AsSpan(_events);
        if (_nextEvent == 0)
        {
            events.Sort(static (a, b) => a.Vehicle != b.Vehicle ? a.Vehicle - b.Vehicle : (a.AtNs, a.Band, a.Kind).CompareTo((b.AtNs, b.Band, b.Kind)));
        }

        int first = _nextEvent, vehicle = first < events.Length ? events[first].Vehicle : _timers.FirstNs < untilNs ? _slots[_timers.First].Vehicle : -1;
        if (vehicle < 0)
        {
            return null;
        }

        while (_nextEvent < events.Length && events[_nextEvent].Vehicle == vehicle)
        {
            _nextEvent++;
        }

        _timers.Set(SlotOf(vehicle), Units.Never);
        _heard.Remove(vehicle, out List<Hearing>? heard);
        return (vehicle, new Step(untilNs, events[first.._nextEvent].ToArray())
        {
            Heard = (IReadOnlyList<Hearing>?)heard ?? [],
            Log = _log,
        });
    }

    public void Take(Stepped stepped)
    {
        int index = SlotOf(stepped.Vehicle);
        ref Slot slot = ref _slots[index];
        _news.AddRange(stepped.Sent);
        _raised.AddRange(stepped.Raised);
        _timers.Set(index, stepped.NextDueNs);
        _sends.Set(index, stepped.NextSendNs);
        Sense(Band.Service, stepped.Vehicle, slot.SenseServiceFromNs, stepped.SenseServiceFromNs);
        Sense(Band.Control, stepped.Vehicle, slot.SenseControlFromNs, stepped.SenseControlFromNs);
        slot = new(
            stepped.Vehicle,
            stepped.NextDueNs,
            stepped.NextSendNs,
            stepped.SenseServiceFromNs,
            stepped.SenseControlFromNs);
    }

    public PartitionAdvanced Close()
    {
        var closed = new PartitionAdvanced(
            [.. _news],
            Math.Min(_timers.FirstNs, Least(_channelDueNs)),
            Math.Min(_sends.FirstNs, Least(_channelSendNs)))
        {
            Raised = [.. _raised],
            Scored = _scored,
        };
        _news.Clear();
        _raised.Clear();
        _scored = [];
        _events.Clear();
        _nextEvent = 0;
        return closed;
    }

    private static Transmission[] OfBand(Transmission[] news, Band band) => Array.FindAll(news, sent => sent.Band == band);

    private static long Least(long[] byBand) => Math.Min(byBand[0], Math.Min(byBand[1], byBand[2]));

    private int SlotOf(int vehicle) => vehicle / _partitions;

    private void Hold(Hearing heard)
    {
        int index = SlotOf(heard.Vehicle);
        ref Slot slot = ref _slots[index];
        slot = slot with { DueNs = Math.Min(slot.DueNs, heard.AtNs), SendNs = Math.Min(slot.SendNs, heard.AtNs) };
        _timers.Set(index, slot.DueNs);
        _sends.Set(index, slot.SendNs);
        ref List<Hearing>? waiting = ref CollectionsMarshal.GetValueRefOrAddDefault(_heard, heard.Vehicle, out _);
        waiting ??= [];
        waiting.Add(heard);
    }

    private void Sense(Band band, int vehicle, long beforeNs, long fromNs)
    {
        if (fromNs != beforeNs)
        {
            _senses[(int)band].Add(new(vehicle, fromNs));
            _channelDueNs[(int)band] = Math.Min(_channelDueNs[(int)band], fromNs);
        }
    }

    private readonly record struct Slot(
        int Vehicle, long DueNs, long SendNs, long SenseServiceFromNs, long SenseControlFromNs);
}
