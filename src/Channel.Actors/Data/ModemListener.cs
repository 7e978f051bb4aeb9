using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// Runs the modem's receiver as packets arrive, for vehicles that listen for warnings. It is the receiver that scoring
/// uses in arrears, so both decode the same messages at the same times. A <em>session</em> lasts while packets keep
/// coming.
/// </summary>
/// <remarks>
/// A batch has three times. Nothing new can be decoded before <c>fromNs</c>, and nothing more will be announced for the
/// time before <c>certainNs</c>. Decoding gets as far as <see cref="HeardToNs"/>, which is <see cref="LagNs"/> short of
/// that. The shortest reaction time is longer than this lag, so nobody is told late.
/// </remarks>
internal sealed class ModemListener(
    Territory territory, Links links, Airspace air, Antennas antennas, ModemAccess modem, Hearings hearings)
{
    /// <summary>
    /// How far decoding stays behind what is certain: the modem's own lag, and a packet's padding, at 20 MS/s.
    /// </summary>
    private const long LagNs = (WarningReceiver.LagSamples + MarginSamples + IAntenna.Alignment + 2) * 50;

    // A packet that has yet to be announced may need samples this far before its start.
    private const int MarginSamples = WarningReceiver.PaddingSamples + IAntenna.Alignment;

    // 4 dB under the weakest packet that the modem has been seen to decode.
    private const double LeastDecodedSnr = 0.3;

    // A cancellation comes some samples after its replica has ended, and may free another packet.
    private const long CancellingNs = 5_000;

    // An unbroken session is cut, to bound memory. The next one hears the last part again.
    private const int LongestInDeadlines = 6;
    private const int HeardAgainInDeadlines = 2;

    private readonly Listener?[] _listeners = new Listener[territory.Vehicles.Length];
    private readonly long _deadlineNs = links.Plan.DeadlineNs;

    // The modem waits out the drift that two oscillators can build up over a window, and a replica may be as early.
    private readonly long _driftNs =
        (long)(2 * links.Plan.DeadlineNs * links.Plan.Scenario.SearchHz() / InterruptSignal.CarrierHz);
    private long _sessionFromNs;
    private long _collectedToNs;
    private long _lastEndNs = -Units.Never;

    /// <summary>Listeners have been handed everything that was decoded before this.</summary>
    public long HeardToNs { get; private set; }

    /// <summary>How long the band's emissions must be kept.</summary>
    public long MemoryNs =>
        ((HeardAgainInDeadlines + 1) * _deadlineNs) + links.Plan.Scenario.ReactionNs() + (2 * Links.LongestDelayNs);

    /// <summary>Whether a packet can still lead to a decoding at or after a time.</summary>
    public static bool MattersAt(Emission packet, long timeNs) =>
        packet.Sent.EndNs + Links.LongestDelayNs + CancellingNs > timeNs;

    /// <summary>Works through one batch.</summary>
    public IEnumerable<Loan> Advance(long fromNs, long certainNs)
    {
        bool afterSilence = fromNs > _lastEndNs + _deadlineNs;
        bool restarts = afterSilence || fromNs > _sessionFromNs + (LongestInDeadlines * _deadlineNs);
        if (restarts)
        {
            _sessionFromNs = afterSilence ? fromNs - CancellingNs : fromNs - (HeardAgainInDeadlines * _deadlineNs);
        }

        HeardToNs = certainNs - LagNs;
        Emission[] news = TakeNews(restarts, certainNs);
        for (int index = 0; index < _listeners.Length; index++)
        {
            int receiver = territory.Vehicles[index];
            Listener? listener = _listeners[index];
            if (restarts && listener is { HoldsSamples: true })
            {
                yield return new(receiver, new StopListening());
            }

            if (restarts || listener is null)
            {
                listener = _listeners[index] = new(toldEarlier: listener?.Told);
            }

            Collect(listener, receiver, news);
            bool mayDecode = listener.Unheard.Count > 0 && listener.LastEndNs + CancellingNs + _driftNs > fromNs;
            if (!mayDecode
                || !links.Plan.IsPresentDuring(receiver, fromNs, certainNs + links.Plan.Scenario.ReactionNs()))
            {
                continue;
            }

            if (links.Plan.Scenario.ScoredAt() == Fidelity.Sample)
            {
                yield return new(receiver, NextSamples(listener, receiver, certainNs));
                TellDecodedSamples(listener, receiver, fromNs);
            }
            else
            {
                DecodePackets(listener, receiver, fromNs, certainNs);
            }
        }
    }

    private Emission[] TakeNews(bool restarts, long certainNs)
    {
        Emission[] news =
            (restarts ? air.Around(_sessionFromNs, certainNs) : air.Starting(_collectedToNs, certainNs)).ToArray();
        _collectedToNs = certainNs;
        foreach (Emission emission in news.Where(emission => emission.Kind == TransmissionKind.Warning))
        {
            _lastEndNs = Math.Max(_lastEndNs, emission.Sent.EndNs + Links.LongestDelayNs + CancellingNs);
        }

        return news;
    }

    private void Collect(Listener listener, int receiver, Emission[] news)
    {
        foreach (Emission emission in news)
        {
            if (!links.Reaches(emission, receiver, antennas.LeastSnr, out Arrival arrival)
                || arrival.FeltUntilNs(receiver) <= _sessionFromNs)
            {
                continue;
            }

            listener.Arrivals.Add(arrival);
            if (emission.Sent.Message is { } message)
            {
                listener.LastEndNs = Math.Max(listener.LastEndNs, emission.Sent.EndNs + arrival.DelayNs);
                listener.Expect(message, decodable: arrival.Snr * links.Antennas >= LeastDecodedSnr);
            }
        }
    }

    private ListenForWarnings NextSamples(Listener listener, int receiver, long certainNs)
    {
        long knownTo = ((long)(certainNs * antennas.SamplesPerNs(receiver)) - MarginSamples) & -IAntenna.Alignment;
        var unread = new List<SampleSpan>();
        foreach (SampleSpan span in modem.SpansToRender(receiver, listener.Arrivals))
        {
            var piece = new SampleSpan(Math.Max(span.First, listener.ReadTo), Math.Min(span.End, knownTo));
            if (piece.First < piece.End)
            {
                unread.Add(piece);
            }
        }

        listener.ReadTo = knownTo;
        return new(antennas.For(receiver, listener.Arrivals, _sessionFromNs), unread, knownTo);
    }

    private void TellDecodedSamples(Listener listener, int receiver, long fromNs)
    {
        foreach (DecodedWarning decoded in modem.Answer.Warnings)
        {
            if (listener.Tell(decoded.Message))
            {
                long decodedAtNs = Math.Max(fromNs, modem.TimeOf(decoded.ReadySample, receiver));
                double snr = Math.Max(LeastDecodedSnr, decoded.Power - 1);
                hearings.AddWarning(
                    receiver, decoded.Message, modem.TimeOf(decoded.PacketSample, receiver), decodedAtNs, snr);
            }
        }
    }

    private void DecodePackets(Listener listener, int receiver, long fromNs, long certainNs)
    {
        listener.Packets ??= new(links, receiver);
        foreach (Decoding decoded in listener.Packets.Receive(listener.Arrivals, certainNs))
        {
            WarningMessage message = decoded.Carrier.Emission.Sent.Message!.Value;
            if (!decoded.Cancelled && listener.Tell(message))
            {
                hearings.AddWarning(
                    receiver, message, decoded.StartNs, Math.Max(fromNs, decoded.AtNs), decoded.Carrier.Snr);
            }
        }
    }

    /// <summary>One receiver in one session.</summary>
    private sealed class Listener(HashSet<WarningMessage>? toldEarlier)
    {
        public List<Arrival> Arrivals { get; } = [];

        /// <summary>
        /// The messages that arrived strongly enough and are not decoded yet. Without any, there is no work to do.
        /// </summary>
        public HashSet<WarningMessage> Unheard { get; } = [];

        public HashSet<WarningMessage> Told { get; } = [];

        /// <summary>When the latest packet ends here.</summary>
        public long LastEndNs { get; set; } = -Units.Never;

        /// <summary>The vehicle has been lent the samples before this.</summary>
        public long ReadTo { get; set; } = long.MinValue;

        /// <summary>Takes the modem's place where there are no samples.</summary>
        public PacketReceiver? Packets { get; set; }

        public bool HoldsSamples => ReadTo != long.MinValue;

        public void Expect(WarningMessage message, bool decodable)
        {
            if (toldEarlier?.Contains(message) == true)
            {
                Told.Add(message);
            }

            if (decodable && !Told.Contains(message))
            {
                Unheard.Add(message);
            }
        }

        /// <summary>Returns whether the vehicle has yet to be told of a message that it decoded.</summary>
        public bool Tell(WarningMessage message)
        {
            Unheard.Remove(message);
            return Told.Add(message);
        }
    }
}
