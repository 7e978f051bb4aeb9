using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Protocol;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>The service or the control channel: carrier sensing now, and the reception of frames and warnings in arrears.</summary>
internal sealed class DataChannel : IChannel
{
    private const long ScoringBatchNs = 5_000_000;

    // 12 dB under the weakest preamble that the modem finds.
    private const double LeastFoundSnr = 0.01;

    private readonly Links _links;
    private readonly Airspace _air;
    private readonly Antennas _antennas;
    private readonly CarrierSense _sense;
    private readonly FrameScorer? _frames;
    private readonly DeliveryScorer _deliveries;
    private readonly PacketReceiver _packetReceiver;
    private readonly Queue<Episode> _episodes;
    private readonly TrafficCounts _counts = new();
    private readonly List<Arrival> _arrivals = [];
    private readonly long _echoNs;

    // Under 802.11p and 802.11bd: the SINR gathered from a warning's copies so far, and what each receiver has decoded.
    private readonly Dictionary<(int Warning, int Receiver), double> _combinedSinr = [];
    private readonly Dictionary<int, List<Decoding>> _framesDecoded = [];
    private WarningsDecoded? _answer;
    private long _scoredAtNs;

    public DataChannel(Territory territory, TrialPlan plan, Band band, AccessRules access)
    {
        Scenario scenario = plan.Scenario;
        var grid = new VehicleGrid(territory.Road, territory.Vehicles);
        _links = new(territory, plan, band);
        (_air, _antennas) = (new(_links), new(_links));
        _sense = new(_links, _air, grid);
        _frames = band == Band.Control || scenario.Background.RateHz > 0 ? new(_links, _air, grid, _counts, Combine) : null;
        _deliveries = new(_links, _air, grid, band == Band.Service && access.Cancels);
        _echoNs = scenario.Propagation.Taps.Count == 0 ? 0 : (long)scenario.Propagation.Taps.Max(tap => tap.DelayNs);
        _packetReceiver = new(_links, access.Cancels);
        _episodes = band == scenario.WarningBand() ? Episode.Of(plan) : [];
    }

    // An episode can be settled once every frame that overlaps it has ended, and so can no longer be cut.
    private long SettleAtNs => _episodes.TryPeek(out Episode next) ? next.UntilNs + LongestFrameNs + Timing.CarrierSenseNs : Units.Never;

    private long LongestFrameNs => _links.Band == Band.Service
        ? Timing.FrameNs(_links.Plan.Scenario.Background.Bytes)
        : Math.Max(InjectedTraffic.PieceNs, Timing.FrameNs(_links.Plan.Scenario.Heartbeats.Bytes));

    public IEnumerator<Loan> Open(AdvanceChannel window)
    {
        foreach (SenseRequest request in window.Senses)
        {
            _sense.Request(request);
        }

        foreach (Transmission sent in window.News)
        {
            (Emission emission, bool isNew) = _air.Announce(sent);
            _sense.Changed(emission, isNew);
        }

        bool settles = window.Last || SettleAtNs < window.UntilNs;
        if (settles || window.UntilNs - _scoredAtNs > ScoringBatchNs)
        {
            _scoredAtNs = window.UntilNs;
            long certainNs = window.Last ? window.UntilNs : window.UntilNs - Timing.CarrierSenseNs;
            _frames?.Advance(certainNs, window.Last);

            // Carrier sensing has yet to go through this window, and may start listening anywhere in it.
            long neededNs = Math.Min(_frames?.ScoredToNs ?? certainNs, Math.Min(certainNs, _sense.NextDueNs));
            _air.ForgetBefore(Math.Min(neededNs, _episodes.TryPeek(out Episode next) ? next.FromNs : Units.Never));
        }

        return settles ? Settle(window.Last ? Units.Never : window.UntilNs) : Enumerable.Empty<Loan>().GetEnumerator();
    }

    public bool Accept(object answer) => (_answer = answer as WarningsDecoded) is not null;

    public ChannelAdvanced Close(long untilNs) => new(
        _links.Band, _sense.Advance(untilNs), Math.Min(_sense.NextDueNs, SettleAtNs), Math.Min(_sense.NextIdleNs + _links.Plan.Scenario.ShortestAifsNs(_links.Band), SettleAtNs));

    public ChannelReport Report() => new(_links.Band, [.. _deliveries.Outcomes], new([.. _counts.Values]), [.. _deliveries.Trace]);

    private IEnumerator<Loan> Settle(long untilNs)
    {
        while (SettleAtNs < untilNs)
        {
            Episode episode = _episodes.Dequeue();
            foreach ((int receiver, List<(int, double)> due) in _deliveries.DueIn(episode))
            {
                _links.Collect(_air, receiver, episode.FromNs, episode.UntilNs, _antennas.LeastSnr, _arrivals);
                List<Decoding> decodings;
                if (_links.Band == Band.Control)
                {
                    decodings = _framesDecoded.GetValueOrDefault(receiver) ?? [];
                }
                else if (_links.Plan.Scenario.Fidelity != Fidelity.Sample)
                {
                    decodings = _packetReceiver.Receive(receiver, _arrivals);
                }
                else
                {
                    yield return new(receiver, new DecodeWarnings(
                        _antennas.For(receiver, _arrivals, episode.FromNs), SpansToRender(receiver), _deliveries.Watches(episode, receiver)));
                    decodings = Verify(_answer!);
                }

                _deliveries.Score(episode, receiver, due, _arrivals, decodings);
            }

            Forget(episode);
        }
    }

    private List<SampleSpan> SpansToRender(int receiver)
    {
        double rate = _antennas.SamplesPerNs(receiver);
        var spans = new List<SampleSpan>(_arrivals.Count);
        foreach (Arrival arrival in _arrivals)
        {
            if (arrival.Emission.Kind == TransmissionKind.Warning && arrival.Snr >= LeastFoundSnr)
            {
                spans.Add(WarningReceiver.SpanToRead(arrival.StartNs * rate, (arrival.Emission.Sent.EndNs + arrival.DelayNs + _echoNs) * rate));
            }
        }

        return SampleSpan.Union(spans);
    }

    private List<Decoding> Verify(WarningsDecoded answer)
    {
        double rate = _antennas.SamplesPerNs(answer.Vehicle);
        var decodings = new List<Decoding>();
        foreach (DecodedWarning step in answer.Warnings)
        {
            _counts[Counter.CorruptWarnings] += AddIfSent(step.Message, step.PacketSample, step.ReadySample) ? 0 : 1;
        }

        foreach (Cancellation step in answer.Cancellations)
        {
            AddIfSent(step.Message, step.PacketSample, step.ReadySample, Units.ToDb(step.RemainingShare));
        }

        return decodings;

        // A decoded message counts only if all its 24 bytes are those of one that was sent.
        bool AddIfSent(WarningMessage message, long start, long ready, double? remainingDb = null)
        {
            int warning = _links.Plan.IndexOf(message);
            bool sent = _arrivals.Exists(arrival => arrival.Emission.Warning == warning && arrival.Emission.Sent.Message == message);
            if (sent)
            {
                decodings.Add(new(warning, (long)Math.Round(start / rate), (long)Math.Round(ready / rate), remainingDb is not null, remainingDb ?? 0));
            }

            return sent;
        }
    }

    // 802.11bd receivers add up the copies that they locked onto (maximum-ratio combining). 802.11p sends only one.
    private void Combine(Emission frame, int receiver, double sinr)
    {
        double before = _combinedSinr.GetValueOrDefault((frame.Warning, receiver));
        _combinedSinr[(frame.Warning, receiver)] = before + sinr;
        if (before < FrameScorer.DecodeSinr && before + sinr >= FrameScorer.DecodeSinr)
        {
            _links.Reaches(frame, receiver, double.Epsilon, out Arrival arrival);
            _framesDecoded.TryAdd(receiver, []);
            _framesDecoded[receiver].Add(new(frame.Warning, arrival.StartNs, arrival.EndNs));
        }
    }

    private void Forget(Episode episode)
    {
        foreach ((int Warning, int) pair in _combinedSinr.Keys.Where(pair => pair.Warning < episode.EndWarning))
        {
            _combinedSinr.Remove(pair);
        }

        foreach (List<Decoding> decodings in _framesDecoded.Values)
        {
            decodings.RemoveAll(decoding => decoding.Warning < episode.EndWarning);
        }
    }
}
