using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>
/// The service or the control channel. Carrier sensing keeps up with the present, receptions are worked out just in
/// time for those who listen, and deliveries are scored in arrears.
/// </summary>
internal sealed class DataChannel : IChannel
{
    private const long ScoringBatchNs = 5_000_000;

    private readonly Links _links;
    private readonly BandUse _use;
    private readonly Airspace _air;
    private readonly Antennas _antennas;
    private readonly CarrierSense _sense;
    private readonly Hearings _hearings;
    private readonly CopyCombiner _combiner;
    private readonly FrameScorer? _frames;
    private readonly SlotScorer? _slots;
    private readonly SlotRecorder? _recorder;
    private readonly BusyMeter? _meter;
    private readonly ModemAccess _modem;
    private readonly ModemListener? _modemListener;
    private readonly DeliveryScorer _deliveries;
    private readonly Episodes? _episodes;
    private readonly TrafficCounts _counts = new();
    private readonly List<Arrival> _arrivals = [];
    private readonly long _settlingNs;
    private readonly bool _hasOnlySlots;
    private PacketReceiver? _packets;
    private long _scoredAtNs;
    private long _scoredToNs;

    public DataChannel(Territory territory, TrialPlan plan, Band band)
    {
        var grid = new VehicleGrid(territory.Road, territory.Vehicles);
        _links = new(territory, plan, band);
        _use = plan.UseOf(band);
        _air = new(_links);
        _antennas = new(_links);
        _sense = new(_links, _air, grid);
        _hearings = new(_links);
        _combiner = new(_links);
        _modem = new(_links, _antennas, _counts);
        _deliveries = new(_links, _air, grid);
        _episodes = _use.Waveform is null ? null : new(plan, _links.Warnings);

        SchemeTraits traits = plan.Scenario.Parts.Traits;
        _hasOnlySlots = _use.Waveform is SlotWaveform && traits.CarriesHeartbeats;
        bool hasFrames = band == Band.Control || plan.Scenario.Background.RateHz > 0 || _use.Waveform is FrameWaveform;
        var decoder = new PacketDecoder(_links, _counts, _combiner, _hearings);
        _frames = hasFrames && !_hasOnlySlots ? new(_links, _air, grid, _counts, decoder) : null;
        if (_use.Waveform is SlotWaveform slots)
        {
            _recorder = traits.RecallNs > 0 ? new SlotRecorder(territory.Road.Count, slots.SubChannels) : null;
            _slots = new SlotScorer(_links, _air, grid, decoder, _hearings, _recorder);
        }

        if (band == Band.Control && plan.Scenario.ControlsCongestion())
        {
            _meter = new BusyMeter(territory, _links, _frames!, _hearings);
        }

        bool listensToModem = _use.Waveform is ModemWaveform && _use.Listens.HasFlag(Receptions.Warnings);
        _modemListener = listensToModem ? new(territory, _links, _air, _antennas, _modem, _hearings) : null;

        // An episode can be settled once every frame that overlaps it has ended, and so can no longer be cut.
        long longestFrameNs = band == Band.Service
            ? Timing.FrameNs(plan.Scenario.Background.Bytes)
            : Math.Max(InjectedTraffic.PieceNs, Timing.FrameNs(plan.Scenario.Heartbeats.Bytes));
        _scoredAtNs = plan.StartNs;
        _scoredToNs = plan.StartNs;
        _settlingNs = longestFrameNs + Timing.CarrierSenseNs;
    }

    private long SettleAtNs => _episodes?.Next is { } next ? next.UntilNs + _settlingNs : Units.Never;

    private long MeasureAtNs => _meter is null ? Units.Never : _meter.NextEndNs + _use.ReactionNs;

    // From when a vehicle could recall a slot that is not logged yet. That makes nobody act, so it ends no window.
    private long LogAtNs => _recorder is null ? Units.Never : _slots!.NextEndNs() + _use.ReactionNs;

    // Listeners have been handed everything that was decoded before this.
    private long HeardToNs => _modemListener?.HeardToNs ?? _scoredToNs;

    public IEnumerator<Loan> Open(AdvanceChannel window)
    {
        TakeNews(window);

        // Nobody can announce anything more for the time before this.
        long certainNs = window.Last ? window.UntilNs : window.UntilNs - Timing.CarrierSenseNs;
        long firstHeardNs = FirstHeardNs();
        bool listenersWait = firstHeardNs + _use.ReactionNs < window.UntilNs;
        bool settles = window.Last || SettleAtNs < window.UntilNs;
        bool radiosWait = Math.Min(MeasureAtNs, LogAtNs) < window.UntilNs;
        if (listenersWait || settles || radiosWait || window.UntilNs - _scoredAtNs > ScoringBatchNs)
        {
            ScoreFramesAndSlots(certainNs);
            _scoredAtNs = window.UntilNs;
        }

        IEnumerable<Loan> loans =
            listenersWait && _modemListener is not null ? _modemListener.Advance(firstHeardNs, certainNs) : [];
        return (settles ? loans.Concat(Settle(window.Last ? Units.Never : window.UntilNs)) : loans).GetEnumerator();
    }

    public void Accept(IAntennaAnswer answer) => _modem.Answer = (WarningsDecoded)answer;

    public ChannelAdvanced Close(long untilNs)
    {
        RadioEvent[] events = _sense.Advance(untilNs);
        long ownWorkNs = Math.Min(SettleAtNs, FirstHeardNs() + _use.ReactionNs);
        ownWorkNs = Math.Min(ownWorkNs, MeasureAtNs);

        // EDCA sends only an AIFS after the medium has cleared. A protocol that is told of the medium may act at once.
        long sensedSendNs = _use.IsSensed ? _sense.NextDueNs : _sense.NextIdleNs + _use.ShortestAifsNs;
        return new(
            _links.Band,
            events,
            NextDueNs: Math.Min(Math.Min(_sense.NextDueNs, LogAtNs), ownWorkNs),
            NextSendNs: Math.Min(sensedSendNs, ownWorkNs))
        {
            Heard = _hearings.Take(),
            Log = _recorder?.Log,
            Scored = _deliveries.TakeOutcomes(),
        };
    }

    public ChannelReport Report() => new(_links.Band, new([.. _counts.Values]), [.. _deliveries.Trace]);

    private void TakeNews(AdvanceChannel window)
    {
        _episodes?.Advance(window.UntilNs, window.Raised);
        foreach (SenseRequest request in window.Senses)
        {
            _sense.Request(request);
        }

        foreach (Transmission sent in window.News)
        {
            if (!_air.Feels(sent))
            {
                continue;
            }

            (Emission emission, bool isNew) = _air.Announce(sent);
            _sense.Changed(emission, isNew);
            if (!isNew)
            {
                _frames?.NoteCut(emission);
            }
        }
    }

    private void ScoreFramesAndSlots(long certainNs)
    {
        // Vehicles have yet to live through this window, which began after the last scoring.
        _recorder?.ForgetBefore(_scoredToNs - _links.Plan.Scenario.Parts.Traits.RecallNs);
        _meter?.Advance(certainNs);
        _frames?.Advance(certainNs);
        _slots?.Advance(certainNs);
        if (_hasOnlySlots)
        {
            _counts[Counter.ControlBusyNs] = _slots!.BusyNs;
        }

        _scoredToNs = certainNs;
        _air.ForgetBefore(NeededFromNs(certainNs));
    }

    // The soonest that a listener can decode something that it has not been handed. It goes by the emissions alone,
    // so that the windows are the same however the vehicles are partitioned.
    private long FirstHeardNs()
    {
        if (!_use.IsListenedTo)
        {
            return Units.Never;
        }

        long firstNs = Units.Never;
        foreach (Emission emission in _air.Around(HeardToNs - Links.LongestDelayNs, Units.Never))
        {
            if (emission.StartNs >= firstNs)
            {
                break;
            }

            bool isOver = _modemListener is null
                ? emission.Sent.EndNs <= HeardToNs
                : !ModemListener.MattersAt(emission, HeardToNs);
            if (!isOver)
            {
                firstNs = Math.Min(firstNs, Math.Max(HeardToNs, _use.FirstHeardNs(emission.Sent)));
            }
        }

        return firstNs;
    }

    private long NeededFromNs(long certainNs)
    {
        // Carrier sensing has yet to go through this window, and may start listening anywhere in it.
        long neededNs = Math.Min(certainNs, _sense.NextDueNs);
        neededNs = Math.Min(neededNs, _slots?.ScoredToNs ?? Units.Never);
        neededNs = Math.Min(neededNs, certainNs - (_modemListener?.MemoryNs ?? 0));

        // A warning that has yet to be raised may begin an episode that listens from one deadline earlier.
        bool mayRaise = _links.Plan.Scenario.Applications.Count > 0;
        neededNs = Math.Min(neededNs, certainNs - (mayRaise ? _links.Plan.DeadlineNs : 0));
        return Math.Min(neededNs, _episodes?.Next?.FromNs ?? Units.Never);
    }

    private IEnumerable<Loan> Settle(long untilNs)
    {
        while (SettleAtNs < untilNs)
        {
            Episode episode = _episodes!.Take();
            foreach ((int receiver, List<(int, double)> due) in _deliveries.DueIn(episode))
            {
                _links.Collect(_air, receiver, episode.FromNs, episode.UntilNs, _antennas.LeastSnr, _arrivals);
                List<Decoding> decodings;
                ShareLeft? shareLeft = null;
                if (_use.Waveform is not ModemWaveform)
                {
                    decodings = _combiner.DecodedBy(receiver, episode.UntilNs);
                }
                else if (_links.Plan.Scenario.ScoredAt() != Fidelity.Sample)
                {
                    _packets ??= new PacketReceiver(_links, receiver);
                    _packets.Restart(receiver);
                    decodings = _packets.Receive(_arrivals);
                    shareLeft = _packets.ShareLeft;
                }
                else
                {
                    Antenna antenna = _antennas.For(receiver, _arrivals, episode.FromNs);
                    var decoding = new EpisodeDecoding(_modem, receiver, antenna, _arrivals);
                    foreach (Loan loan in LoansFor(decoding, episode, receiver, due))
                    {
                        yield return loan;
                    }

                    decodings = decoding.Decodings;
                    shareLeft = _modem.Residues(antenna);
                }

                _deliveries.Score(episode, receiver, due, _arrivals, decodings, shareLeft);
            }

            _combiner.Forget(episode);
        }
    }

    private IEnumerable<Loan> LoansFor(
        EpisodeDecoding decoding, Episode episode, int receiver, List<(int Warning, double DistanceM)> due)
    {
        if (_deliveries.Watches(episode, receiver))
        {
            return decoding.InFull();
        }

        HashSet<int> warnings = [.. due.Select(delivery => delivery.Warning)];
        return decoding.UntilDecoded(warnings, _deliveries.ReplicasOf(warnings, episode, receiver));
    }
}
