using System.Runtime.CompilerServices;
using Emulation.Core;
using static Emulation.Radio.KnownPacket;

namespace Emulation.Radio;

/// <summary>The start of each of a message's replicas, in samples after any common instant.</summary>
internal delegate double[] ReplicaPattern(WarningMessage message);

/// <summary>What a warning receiver is configured with. Without a pattern it does not cancel.</summary>
internal sealed record ReceiverSettings(
    double SampleRateHz, double SearchHz, ReplicaPattern? Pattern, double? PreambleSinrDb = null)
{
    /// <summary>The search range is stated at the ISM carrier, and offsets grow with frequency.</summary>
    public double MaxTurnsPerSample => SearchHz * WarningPacket.CarrierHz / InterruptSignal.CarrierHz / SampleRateHz;
}

/// <summary>
/// Finds, decodes and cancels warnings. It works through the samples as a queue of steps in the order in which their
/// samples have arrived, so every result carries the earliest time at which a real-time receiver could have had it.
/// It holds only scratch space, so one instance serves every vehicle of a partition in turn.
/// </summary>
internal sealed class WarningReceiver
{
    /// <summary>The samples to read on either side of a packet.</summary>
    public const int PaddingSamples = 64;

    /// <summary>
    /// While samples are still arriving, steps stay this far behind them. No cancellation then changes samples that the
    /// first search has yet to see, so the result is that of reading them all at once.
    /// </summary>
    public const int LagSamples = Footprint + 16;

    private const int SamePlaceSamples = 10;

    private readonly ReceiverSettings _settings;
    private readonly PacketFinder _finder;
    private readonly PacketDemodulator _demodulator;
    private readonly SuccessiveCanceller _canceller = new();
    private readonly ReceiverState _scratch = new();
    private readonly List<PacketCandidate> _candidates = [];
    private readonly KnownPackets _known = new();

    private Func<long, double>? _residualShareAt;
    private ReceiverState _state;

    public WarningReceiver(ReceiverSettings settings)
    {
        double maxTurnsPerSample = settings.MaxTurnsPerSample;
        _settings = settings;
        _finder = new(maxTurnsPerSample);
        _state = _scratch;
        _demodulator = new(maxTurnsPerSample, settings.PreambleSinrDb is { } db ? Units.FromDb(db) : double.NegativeInfinity);
    }

    /// <summary>Aligns and pads the samples that a packet occupies.</summary>
    public static SampleSpan SpanToRead(double firstSample, double endSample) => new(
        ((long)Math.Floor(firstSample) - PaddingSamples) & -IAntenna.Alignment,
        ((long)Math.Ceiling(endSample) + PaddingSamples + IAntenna.Alignment - 1) & -IAntenna.Alignment);

    /// <summary>Call when every <see cref="ReceiverState"/> has been dropped.</summary>
    public void ForgetMessages() => _known.Recycle();

    /// <summary>Each message in the spans, once, in the order of decoding.</summary>
    /// <param name="antenna">The samples.</param>
    /// <param name="spans">Where to read: aligned, in order and apart.</param>
    /// <param name="cancellations">Collects what was subtracted.</param>
    public List<DecodedWarning> Receive(
        IAntenna antenna, IReadOnlyList<SampleSpan> spans, List<Cancellation>? cancellations = null)
    {
        _scratch.Clear();
        List<DecodedWarning> warnings = Continue(_scratch, antenna, spans, knownTo: Units.Never);
        cancellations?.AddRange(_scratch.Cancellations());
        return warnings;
    }

    /// <summary>
    /// As <see cref="Receive"/>, a piece at a time. The spans follow those of the last call and end by
    /// <paramref name="knownTo"/>. It returns what could be decoded up to <see cref="LagSamples"/> before that.
    /// For a faulty canceller, <paramref name="residualShareAt"/> is the share of a replica's power that it leaves.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public List<DecodedWarning> Continue(
        ReceiverState state,
        IAntenna antenna,
        IReadOnlyList<SampleSpan> spans,
        long knownTo,
        Func<long, double>? residualShareAt = null)
    {
        _state = state;
        _state.Blanks = antenna.Blanks;
        _residualShareAt = residualShareAt;
        TakeIn(antenna, spans, knownTo);

        var warnings = new List<DecodedWarning>();
        while (state.Steps.TryPeek(out ReceiverStep step, out (long Ready, long) when)
            && when.Ready <= knownTo - LagSamples)
        {
            state.Steps.Dequeue();
            state.Now = when.Ready;
            if (step.Expected is { } expected)
            {
                TryCancel(expected);
            }
            else if (TryDecode(step) is { } message)
            {
                warnings.Add(new(message, step.Start, state.Now) { Power = MeanPowerAt(step.Start) });
            }
        }

        _state = _scratch;
        return warnings;
    }

    private double MeanPowerAt(long start)
    {
        double power = IqMath.Energy(_state.Heard.Slice(start, WarningPacket.Samples)) / WarningPacket.Samples;
        return _state.Heard.Second is { } second
            ? (power + (IqMath.Energy(second.Slice(start, WarningPacket.Samples)) / WarningPacket.Samples)) / 2
            : power;
    }

    private void TakeIn(IAntenna antenna, IReadOnlyList<SampleSpan> spans, long knownTo)
    {
        _state.Heard.Extend(antenna, spans);
        _state.KnownTo = knownTo;
        foreach (SampleSpan span in spans)
        {
            SampleSpan stretch = _state.Heard.StretchAt(span.First);
            Search(Math.Max(stretch.First, _state.SearchedTo), stretch.End, stretch, isFirstSearch: true);
            _state.SearchedTo = stretch.End - Footprint + EarlyTaps + 1;
        }

        _state.Awaited.RemoveAll(awaited => TryPlace(awaited.Replica, awaited.Order));
    }

    private void Enqueue(ReceiverStep step, long ready) => Enqueue(step, ready, _state.LaterOrder++);

    private void Enqueue(ReceiverStep step, long ready, long order) =>
        _state.Steps.Enqueue(step, (Math.Max(_state.Now, ready), order));

    [MethodImpl(Simd.Hot)]
    private void Search(long first, long end, SampleSpan stretch, bool isFirstSearch = false)
    {
        _candidates.Clear();
        int from = (int)Math.Max(first - stretch.First, EarlyTaps);
        int to = (int)Math.Min(end - stretch.First, stretch.Length - Footprint + EarlyTaps + 1);
        _finder.Find(_state.Heard.Slice(stretch.First, (int)stretch.Length), from, to, _candidates);
        if (_state.Heard.Second is { } second)
        {
            // A preamble is found far below the level that decoding needs, so each antenna can search alone.
            _finder.Find(second.Slice(stretch.First, (int)stretch.Length), from, to, _candidates);
        }

        foreach (PacketCandidate candidate in _candidates)
        {
            long start = stretch.First + candidate.Start;
            if (_state.QueuedStarts.Add(start))
            {
                long order = isFirstSearch ? _state.FirstSearchOrder++ : _state.LaterOrder++;
                Enqueue(new(start, candidate.TurnsPerSample, null), start + WarningPacket.Samples, order);
            }
        }
    }

    // Returns a message that is new to this receiver.
    [MethodImpl(Simd.Hot)]
    private WarningMessage? TryDecode(ReceiverStep step)
    {
        // What is probably a replica of a known packet is cheaper to cancel than to decode.
        foreach (ExpectedReplica expected in _state.Replicas.Near(step.Start, SamePlaceSamples))
        {
            if (expected.Queued)
            {
                Enqueue(step, expected.ReadySample);
                return null;
            }
        }

        _state.QueuedStarts.Remove(step.Start);
        Iq samples = _state.Heard.Slice(step.Start, WarningPacket.Samples);
        Iq atSecond = _state.Heard.Second is { } second ? second.Slice(step.Start, WarningPacket.Samples) : default;
        bool isThere = _finder.StillThere(samples, step.TurnsPerSample)
            || (atSecond.Length > 0 && _finder.StillThere(atSecond, step.TurnsPerSample));
        if (!isThere
            || _demodulator.Demodulate(samples, step.TurnsPerSample, atSecond) is not ({ } message, var turnsPerSample))
        {
            return null;
        }

        if (!_state.IsNews(message, step.Start))
        {
            return null;
        }

        if (_settings.Pattern is { } pattern)
        {
            Expect(new(_known.Of(message)) { TurnsPerSample = turnsPerSample }, step.Start, pattern(message));
        }

        return message;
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
        var expected = new ExpectedReplica(sender, start, slack) { Queued = true };
        long order = _state.LaterOrder++;
        if (!TryPlace(expected, order))
        {
            _state.Awaited.Add((expected, order));
        }
    }

    // Queues a cancellation if the replica's place was heard. Returns false while that is not known yet.
    private bool TryPlace(ExpectedReplica expected, long order)
    {
        if (expected.ReadySample > _state.KnownTo)
        {
            return false;
        }

        if (_state.Heard.FirstPartOf(expected.Place, Footprint) is not null)
        {
            _state.Replicas.Add(expected);
            Enqueue(new(expected.Start, 0, expected), expected.ReadySample, order);
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void TryCancel(ExpectedReplica expected)
    {
        expected.Queued = false;
        double residualShare = _residualShareAt?.Invoke(_state.Now) ?? 0;
        if (_canceller.TryCancel(_state, expected, residualShare) is not { } changed)
        {
            return;
        }

        // Whatever overlaps the cleaned samples gets another chance: known replicas first, then a blind search.
        long middle = (changed.First + changed.End) / 2;
        int reach = (int)(changed.Length / 2) + WarningPacket.Samples;
        foreach (ExpectedReplica other in _state.Replicas.Near(middle, reach + _state.Replicas.MostSlack))
        {
            if (other is { Estimate: null, Queued: false } && Math.Abs(other.Start - middle) <= reach + other.Slack)
            {
                other.Queued = true;
                Enqueue(new(other.Start, 0, other), other.ReadySample);
            }
        }

        Search(
            changed.First - WarningPacket.Samples,
            changed.End + WarningPacket.Samples,
            _state.Heard.StretchAt(expected.Start));
    }
}
