using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>
/// First-stage output that a receiver keeps between scans, so that it need not render a signal's length of past
/// samples again. Only a cache: a scan gives the same bits with or without it.
/// </summary>
internal sealed class CorrelatorHistory
{
    /// <summary>Consecutive chunks from <see cref="FirstChunk"/>; null stands for an all-blank one.</summary>
    public List<IqBuffer?> Chunks { get; } = [];

    public long FirstChunk { get; set; }

    /// <summary>That of the receiver's other antenna.</summary>
    public CorrelatorHistory? Second { get; set; }
}

/// <summary>
/// The first stage, equation (3), by overlap-save: y[i] = Σ z*[n]·r[i + n]. A row is N lags, and a chunk is the three
/// rows that one transform of 4N samples yields. Chunks lie on a fixed grid, so their bits do not depend on where a
/// scan began.
/// </summary>
internal sealed class BlockCorrelator
{
    public const int RowsPerChunk = 3;

    private readonly int _n;
    private readonly Fft _fft;
    private readonly IqBuffer _filter;
    private readonly IqBuffer _block;
    private readonly IqBuffer _overlap;
    private readonly IqBuffer _blank;
    private readonly Stack<IqBuffer> _pool = new();
    private readonly ShortReads? _shortReads;
    private long _overlapChunk;
    private bool _overlapLive;

    public BlockCorrelator(InterruptSignal signal)
    {
        _n = signal.N;
        _fft = Fft.OfSize((RowsPerChunk + 1) * _n);
        _filter = _fft.MatchedFilter(signal.Chirp.All);
        (_block, _overlap, _blank) = (new(_fft.Size), new(_n), new(RowsPerChunk * _n));
        _shortReads = _n < IAntenna.Alignment ? new ShortReads() : null;
    }

    public long ChunkBytes => 2L * sizeof(float) * _blank.Length;

    /// <summary>The chunks that histories hold.</summary>
    public int ChunksInUse { get; private set; }

    public static long ChunkOf(long row) => (row - (row < 0 ? RowsPerChunk - 1 : 0)) / RowsPerChunk;

    /// <summary>Call before reading from another antenna.</summary>
    public void Restart()
    {
        _overlapChunk = long.MinValue;
        _shortReads?.Forget();
    }

    /// <summary>Makes <paramref name="history"/> begin at the chunk of the first row and reach that of the last.</summary>
    public void Cover(CorrelatorHistory history, IAntenna antenna, long firstRow, long lastRow)
    {
        long firstChunk = ChunkOf(firstRow);
        long stale = firstChunk - history.FirstChunk;
        Release(history, 0, stale < 0 ? history.Chunks.Count : (int)Math.Min(stale, history.Chunks.Count));
        history.FirstChunk = firstChunk;
        for (long chunk = firstChunk + history.Chunks.Count; chunk <= ChunkOf(lastRow); chunk++)
        {
            history.Chunks.Add(Correlate(antenna, chunk));
        }
    }

    /// <summary>Drops the chunks that depend on a sample at or after <paramref name="sample"/>.</summary>
    public void DropFrom(CorrelatorHistory history, long sample)
    {
        int keep = 0;
        while (keep < history.Chunks.Count && (((history.FirstChunk + keep) * RowsPerChunk) + RowsPerChunk + 1) * _n <= sample)
        {
            keep++;
        }

        Release(history, keep, history.Chunks.Count - keep);
    }

    /// <summary>The buffer that holds a row, the row's offset in it, and whether anything was heard there.</summary>
    public (IqBuffer Buffer, int Offset, bool Live) Row(CorrelatorHistory history, long row)
    {
        long chunk = ChunkOf(row);
        IqBuffer? buffer = history.Chunks[(int)(chunk - history.FirstChunk)];
        return (buffer ?? _blank, (int)(row - (chunk * RowsPerChunk)) * _n, buffer is not null);
    }

    [MethodImpl(Simd.Hot)]
    private IqBuffer? Correlate(IAntenna antenna, long chunk)
    {
        int hop = RowsPerChunk * _n;
        if (_overlapChunk != chunk)
        {
            _overlapLive = Read(antenna, chunk * hop, _overlap.All);
        }

        _overlap.All.CopyTo(_block.All);
        bool fresh = Read(antenna, (chunk * hop) + _n, _block.Slice(_n, hop));
        bool live = fresh || _overlapLive;
        _block.Slice(hop, _n).CopyTo(_overlap.All);
        (_overlapChunk, _overlapLive) = (chunk + 1, fresh && IqMath.Energy(_overlap.All) > 0);
        if (!live)
        {
            return null;
        }

        IqBuffer buffer = _pool.Count > 0 ? _pool.Pop() : new(hop);
        if (_shortReads is null)
        {
            _fft.Correlate(_block.All, _filter, buffer.All);
        }
        else
        {
            _fft.Forward(_block.All);
            _fft.InverseOfProduct(_block.All, _filter, _block.All);
            _block.Slice(0, hop).CopyTo(buffer.All);
        }

        ChunksInUse++;
        return buffer;
    }

    private bool Read(IAntenna antenna, long first, Iq samples) =>
        _shortReads?.Read(antenna, first, samples) ?? antenna.Read(first, samples);

    private void Release(CorrelatorHistory history, int start, int count)
    {
        for (int i = start; i < start + count; i++)
        {
            if (history.Chunks[i] is { } buffer)
            {
                _pool.Push(buffer);
                ChunksInUse--;
            }
        }

        history.Chunks.RemoveRange(start, count);
    }
}
