using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// Takes one receiver's modem through an episode that is over. Most replicas repeat what the receiver has decoded
/// already. So the samples are lent a stretch at a time, and a stretch that can tell it nothing new is never rendered.
/// The modem works on a replica within its own stretch, so that changes neither what is decoded nor when.
/// </summary>
internal sealed class EpisodeDecoding(ModemAccess modem, int receiver, Antenna antenna, List<Arrival> arrivals)
{
    private readonly List<DecodedWarning> _decoded = [];
    private readonly HashSet<WarningMessage> _knownMessages = [];
    private readonly HashSet<int> _awaitedWarnings = [];
    private bool _hasBegun;

    /// <summary>What the loans have brought, in the order of decoding.</summary>
    public List<Decoding> Decodings { get; } = [];

    /// <summary>Lends every stretch, for a trace that shows each replica's fate.</summary>
    public IEnumerable<Loan> InFull()
    {
        yield return Lend(modem.SpansToRender(receiver, arrivals), knownTo: Units.Never);
        TakeAnswer();
        Decodings.AddRange(modem.Cancellations(arrivals));
    }

    /// <summary>Lends stretches until every due warning is decoded.</summary>
    /// <param name="dueWarnings">Their indices.</param>
    /// <param name="dueReplicas">
    /// All their replicas, however faint. The cause of a loss depends on what was cancelled over each.
    /// </param>
    public IEnumerable<Loan> UntilDecoded(IEnumerable<int> dueWarnings, IEnumerable<Arrival> dueReplicas)
    {
        _awaitedWarnings.UnionWith(dueWarnings);
        List<SampleSpan> stretches = modem.SpansToRender(receiver, arrivals);
        var replicas = new Queue<Replica>(InOrder(arrivals.Concat(dueReplicas)));
        for (int i = 0; i < stretches.Count; i++)
        {
            if (!HoldsNews(stretches[i], replicas))
            {
                continue;
            }

            long nextFirst = i + 1 < stretches.Count ? stretches[i + 1].First : stretches[i].End;
            yield return Lend([stretches[i]], knownTo: nextFirst);
            TakeAnswer();
            if (_awaitedWarnings.Count == 0)
            {
                yield break;
            }
        }

        yield return Lend([], knownTo: Units.Never);
        TakeAnswer();

        // Only a loss asks for residues, and they are measured on the answer for the whole episode.
        modem.Answer = modem.Answer with { Warnings = _decoded };
    }

    // Most due replicas are among the arrivals too. Listing one twice does no harm.
    private List<Replica> InOrder(IEnumerable<Arrival> candidates)
    {
        var replicas = new List<Replica>(2 * arrivals.Count);
        foreach (Arrival arrival in candidates)
        {
            if (arrival.Emission.Sent.Message is { } message && arrival.Emission.Source != receiver)
            {
                replicas.Add(new Replica(modem.SpanOf(arrival, receiver), message));
            }
        }

        replicas.Sort(static (a, b) => a.Span.First.CompareTo(b.Span.First));
        return replicas;
    }

    // Drops the replicas that lie before the stretch.
    private bool HoldsNews(SampleSpan stretch, Queue<Replica> replicas)
    {
        while (replicas.TryPeek(out Replica first) && first.Span.End <= stretch.First)
        {
            replicas.Dequeue();
        }

        foreach (Replica replica in replicas)
        {
            if (replica.Span.First >= stretch.End)
            {
                return false;
            }

            if (!_knownMessages.Contains(replica.Message))
            {
                return true;
            }
        }

        return false;
    }

    private Loan Lend(List<SampleSpan> spans, long knownTo)
    {
        var request = new DecodeWarnings(antenna, spans, knownTo, IsFirst: !_hasBegun);
        _hasBegun = true;
        return new Loan(receiver, request);
    }

    private void TakeAnswer()
    {
        _decoded.AddRange(modem.Answer.Warnings);
        foreach (Decoding decoding in modem.Verify(arrivals))
        {
            Decodings.Add(decoding);
            _knownMessages.Add(decoding.Carrier.Emission.Sent.Message!.Value);
            _awaitedWarnings.Remove(decoding.Warning);
        }
    }

    private readonly record struct Replica(SampleSpan Span, WarningMessage Message);
}
