using System.Runtime.CompilerServices;
using Emulation.Core;
using static Emulation.Radio.KnownPacket;

namespace Emulation.Radio;

/// <summary>The start of each of a message's replicas, in samples after any common instant.</summary>
internal delegate double[] ReplicaPattern(WarningMessage message);

/// <summary>What a warning receiver is configured with. Without a pattern it does not cancel.</summary>
internal sealed record ReceiverSettings(double SampleRateHz, double SearchHz, ReplicaPattern? Pattern, double? PreambleSinrDb = null);

/// <summary>
/// Finds, decodes and cancels warnings. It works through the samples as a queue of steps in the order in which their
/// samples have arrived, so every result carries the earliest time at which a real-time receiver could have had it.
/// It holds only scratch space, so one instance serves every vehicle of a partition in turn.
/// </summary>
internal sealed class WarningReceiver
{
    /// <summary>The samples to read on either side of a packet.</summary>
    public const int PaddingSamples = 64;

    // Estimates of overlapping replicas are improved in turn while that lowers the energy left to this share or less.
    private const double WorthwhileRefit = 0.9;
    private const int MaxRefits = 24;
    private const int MaxKnownPackets = 1024;
    private const int SamePlaceSamples = 10;

    private readonly ReceiverSettings _settings;
    private readonly PacketFinder _finder;
    private readonly PacketDemodulator _demodulator;
    private readonly ReplicaCanceller _canceller = new();
    private readonly HeardSamples _heard = new();
    private readonly PriorityQueue<Step, (long Ready, int Order)> _steps = new();
    private readonly List<PacketCandidate> _candidates = [];
    private readonly HashSet<long> _queuedStarts = [];
    private readonly HashSet<WarningMessage> _decoded = [];
    private readonly ReplicaMap _replicas = new();
    private readonly Queue<ReplicaEstimate> _improved = new();

    // Encoding is a pure function of the decoded bytes, so vehicles that decode the same ones share the result.
    private readonly Dictionary<WarningMessage, KnownPacket> _known = [];

    private IReadOnlyList<SampleSpan> _blanks = [];
    private List<Cancellation>? _cancellations;
    private Func<long, double>? _residualShareAt;
    private long _now;
    private int _order;

    public WarningReceiver(ReceiverSettings settings)
    {
        // The search range is stated at the ISM carrier, and offsets grow with frequency.
        double maxTurnsPerSample = settings.SearchHz * WarningPacket.CarrierHz / InterruptSignal.CarrierHz / settings.SampleRateHz;
        (_settings, _finder) = (settings, new(maxTurnsPerSample));
        _demodulator = new(maxTurnsPerSample, settings.PreambleSinrDb is { } db ? Units.FromDb(db) : double.NegativeInfinity);
    }

    /// <summary>Aligns and pads the samples that a packet occupies.</summary>
    public static SampleSpan SpanToRead(double firstSample, double endSample) => new(
        ((long)Math.Floor(firstSample) - PaddingSamples) & -IAntenna.Alignment,
        ((long)Math.Ceiling(endSample) + PaddingSamples + IAntenna.Alignment - 1) & -IAntenna.Alignment);

    /// <summary>Each message in the spans, once, in the order of decoding.</summary>
    /// <param name="antenna">The samples.</param>
    /// <param name="spans">Where to read: aligned, in order and apart.</param>
    /// <param name="cancellations">Collects what was subtracted.</param>
    /// <param name="residualShareAt">For a faulty canceller: the share of a replica's power that it leaves, by sample.</param>
    [MethodImpl(Simd.Hot)]
    public List<DecodedWarning> Receive(
        IAntenna antenna, IReadOnlyList<SampleSpan> spans, List<Cancellation>? cancellations = null, Func<long, double>? residualShareAt = null)
    {
        (_blanks, _cancellations, _residualShareAt, _now, _order) = (antenna.Blanks, cancellations, residualShareAt, long.MinValue, 0);
        _heard.Load(antenna, spans);
        _decoded.Clear();
        _replicas.Clear();
        foreach (SampleSpan span in spans)
        {
            Search(span.First, span.End, span);
        }

        var warnings = new List<DecodedWarning>();
        while (_steps.TryDequeue(out Step step, out (long Ready, int) when))
        {
            _now = when.Ready;
            if (step.Expected is { } expected)
            {
                TryCancel(expected);
            }
            else if (TryDecode(step) is { } message)
            {
                warnings.Add(new(message, step.Start, _now));
            }
        }

        return warnings;
    }

    private void Enqueue(Step step, long ready) => _steps.Enqueue(step, (Math.Max(_now, ready), _order++));

    [MethodImpl(Simd.Hot)]
    private void Search(long first, long end, SampleSpan stretch)
    {
        _candidates.Clear();
        int from = (int)Math.Max(first - stretch.First, EarlyTaps);
        int to = (int)Math.Min(end - stretch.First, stretch.Length - Footprint + EarlyTaps + 1);
        _finder.Find(_heard.Slice(stretch.First, (int)stretch.Length), from, to, _candidates);
        foreach (PacketCandidate candidate in _candidates)
        {
            long start = stretch.First + candidate.Start;
            if (_queuedStarts.Add(start))
            {
                Enqueue(new(start, candidate.TurnsPerSample, null), start + WarningPacket.Samples);
            }
        }
    }

    // Returns a message that is new to this receiver.
    [MethodImpl(Simd.Hot)]
    private WarningMessage? TryDecode(Step step)
    {
        // What is probably a replica of a known packet is cheaper to cancel than to decode.
        foreach (ExpectedReplica expected in _replicas.Near(step.Start, SamePlaceSamples))
        {
            if (expected.Queued)
            {
                Enqueue(step, expected.ReadySample);
                return null;
            }
        }

        _queuedStarts.Remove(step.Start);
        Iq samples = _heard.Slice(step.Start, WarningPacket.Samples);
        if (!_finder.StillThere(samples, step.TurnsPerSample)
            || _demodulator.Demodulate(samples, step.TurnsPerSample) is not ({ } message, var turnsPerSample))
        {
            return null;
        }

        if (!_decoded.Add(message))
        {
            return null;
        }

        if (_settings.Pattern is { } pattern)
        {
            Expect(new(Known(message)) { TurnsPerSample = turnsPerSample }, step.Start, pattern(message));
        }

        return message;
    }

    private KnownPacket Known(WarningMessage message)
    {
        if (!_known.TryGetValue(message, out KnownPacket? packet))
        {
            if (_known.Count == MaxKnownPackets)
            {
                _known.Clear();
            }

            _known[message] = packet = new(message);
        }

        return packet;
    }

    // The decoded replica could be any of the pattern's, so each difference between two of them is a place to look.
    // The samples there tell which guess was right.
    [MethodImpl(Simd.Hot)]
    private void Expect(KnownSender sender, long start, double[] pattern)
    {
        long[] distances = new long[pattern.Length * pattern.Length];
        for (int i = 0; i < distances.Length; i++)
        {
            distances[i] = (long)Math.Round(pattern[i % pattern.Length] - pattern[i / pattern.Length]);
        }

        // The decoded replica goes first: it is the cleanest, and its offset estimate serves the others.
        ExpectAt(sender, start, 0);
        distances.AsSpan().Sort();
        for (int i = 0; i < distances.Length; i++)
        {
            if (distances[i] != 0 && (i == 0 || distances[i] != distances[i - 1]))
            {
                ExpectAt(sender, start + distances[i], 2 + (int)Math.Ceiling(Math.Abs(distances[i]) * _settings.SearchHz / InterruptSignal.CarrierHz));
            }
        }
    }

    private void ExpectAt(KnownSender sender, long start, int slack)
    {
        if (_heard.Holds(start - slack - EarlyTaps, Footprint + (2 * slack)))
        {
            var expected = new ExpectedReplica(sender, start, slack) { Queued = true };
            _replicas.Add(expected);
            Enqueue(new(start, 0, expected), expected.ReadySample);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void TryCancel(ExpectedReplica expected)
    {
        expected.Queued = false;
        KnownSender sender = expected.Sender;
        long first = expected.Start - expected.Slack;
        if (_canceller.Recognise(sender.Packet, sender.TurnsPerSample, _heard.Slice(first, WarningPacket.Samples + (2 * expected.Slack))) is not { } found
            || AlreadyCancelled(sender, first + found))
        {
            return;
        }

        var replica = new ReplicaEstimate(sender.Packet, first + found, sender.TurnsPerSample);
        expected.Estimate = replica;
        double residualShare = _residualShareAt?.Invoke(_now) ?? 0;
        double remaining = Subtract(replica, residualShare);
        sender.TurnsPerSample = expected.Slack == 0 ? replica.TurnsPerSample : sender.TurnsPerSample;
        SampleSpan changed = residualShare > 0 ? new(replica.Start, replica.Start) : RefitAround(replica);
        _cancellations?.Add(new(sender.Packet.Message, replica.Start, _now, remaining));

        // Whatever overlaps the cleaned samples gets another chance: known replicas first, then a blind search.
        long middle = (changed.First + changed.End) / 2;
        foreach (ExpectedReplica other in _replicas.Near(middle, (int)(changed.Length / 2) + WarningPacket.Samples))
        {
            if (other is { Estimate: null, Queued: false })
            {
                other.Queued = true;
                Enqueue(new(other.Start, 0, other), other.ReadySample);
            }
        }

        Search(changed.First - WarningPacket.Samples, changed.End + WarningPacket.Samples, _heard.StretchAt(replica.Start));
    }

    private bool AlreadyCancelled(KnownSender sender, long start)
    {
        foreach (ExpectedReplica other in _replicas.Near(start, WarningPacket.Samples / 2))
        {
            if (other.Sender == sender && other.Estimate is not null)
            {
                return true;
            }
        }

        return false;
    }

    // An estimate made under a collision absorbed a little of the other packet, and can shed it once that is gone.
    // Returns the range of starts of the replicas whose samples changed.
    [MethodImpl(Simd.Hot)]
    private SampleSpan RefitAround(ReplicaEstimate cancelled)
    {
        var changed = new SampleSpan(cancelled.Start, cancelled.Start);
        _improved.Clear();
        _improved.Enqueue(cancelled);
        for (int refits = 0; refits < MaxRefits && _improved.TryDequeue(out ReplicaEstimate? cause);)
        {
            foreach (ExpectedReplica near in _replicas.Near(cause.Start, Footprint))
            {
                if (near.Estimate is { } other && other != cause && refits++ < MaxRefits && Subtract(other, 0) < WorthwhileRefit)
                {
                    _improved.Enqueue(other);
                    changed = new(Math.Min(changed.First, other.Start), Math.Max(changed.End, other.Start));
                }
            }
        }

        return changed;
    }

    // Returns the share of the energy that is left.
    [MethodImpl(Simd.Hot)]
    private double Subtract(ReplicaEstimate replica, double residualShare)
    {
        long first = replica.Start - EarlyTaps;
        Iq footprint = _heard.Slice(first, Footprint);
        double before = IqMath.Energy(footprint);

        // Where the receiver was blank each pass fills in the last estimate, which converges on a fit to the rest.
        bool blanked = false;
        for (int i = 0; i < _blanks.Count; i++)
        {
            blanked |= residualShare == 0 && _blanks[i].Overlaps(first, first + Footprint);
        }

        for (int pass = 0; pass < (blanked ? 6 : 1); pass++)
        {
            _canceller.Subtract(replica, footprint, residualShare);
            Antenna.Blank(_blanks, first, footprint);
        }

        return IqMath.Energy(footprint) / Math.Max(before, double.Epsilon);
    }

    /// <summary>An attempt to decode at a place or, with <c>Expected</c>, to cancel there.</summary>
    private readonly record struct Step(long Start, double TurnsPerSample, ExpectedReplica? Expected);
}
