namespace Emulation.Channels;

/// <summary>
/// Adds up the SINRs of a warning's copies at each receiver (maximum-ratio combining), for frames and slots, and keeps
/// what was decoded until it is scored.
/// </summary>
internal sealed class CopyCombiner(Links links)
{
    private readonly Dictionary<(int Warning, long MessageId, int Receiver), double> _sinr = [];
    private readonly Dictionary<int, List<Decoding>> _decoded = [];

    /// <summary>Returns whether this is the copy with which the message is decoded.</summary>
    public bool Add(Emission copy, int receiver, double sinr, double decodeSinr)
    {
        (int, long, int) key = (copy.Warning, copy.MessageId, receiver);
        double before = _sinr.GetValueOrDefault(key);
        _sinr[key] = before + sinr;
        if (before >= decodeSinr || before + sinr < decodeSinr)
        {
            return false;
        }

        Arrival arrival = links.AtAnyLevel(copy, receiver);
        _decoded.TryAdd(receiver, []);
        _decoded[receiver].Add(new(arrival, arrival.StartNs, arrival.EndNs));
        return true;
    }

    /// <summary>What a receiver had decoded by a time.</summary>
    public List<Decoding> DecodedBy(int receiver, long untilNs) =>
        _decoded.GetValueOrDefault(receiver)?.FindAll(decoding => decoding.AtNs <= untilNs) ?? [];

    /// <summary>Drops an episode's warnings, and anything late of earlier ones.</summary>
    public void Forget(Episode episode)
    {
        long lastNs = links.Warnings[episode.Warnings[^1]].AtNs;
        bool IsOver(int warning) => links.Warnings.Find(warning) is not { } known || known.AtNs <= lastNs;

        foreach ((int Warning, long, int) key in _sinr.Keys.Where(key => IsOver(key.Warning)))
        {
            _sinr.Remove(key);
        }

        foreach (List<Decoding> decodings in _decoded.Values)
        {
            decodings.RemoveAll(decoding => IsOver(decoding.Warning));
        }
    }
}
