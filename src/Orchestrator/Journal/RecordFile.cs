using Microsoft.Win32.SafeHandles;

namespace Emulation.Orchestrator;

/// <summary>An append-only file of numbered records, in which damage costs only the records that it touches.</summary>
internal sealed class RecordFile(SafeFileHandle file, long start) : IDisposable
{
    private const int HeadBytes = RecordLayout.HeadBytes;
    private const int FirstSearchBytes = 1 << 12;
    private const int LongestSearchBytes = 1 << 30;

    // Trials finish nearly in order. Bytes that claim a number far ahead are not worth a checksum.
    private const int NumbersAhead = 1 << 20;

    private readonly long _start = start;
    private readonly Dictionary<long, byte[]> _mended = [];

    // A few seconds of hashing, which is enough for one record of 64 kB or for thousands of 1 kB.
    private long _mendingBudgetBytes = 1L << 35;
    private long _highestNumber;

    /// <summary>Where the last sound record ends.</summary>
    public long End { get; private set; } = start;

    /// <summary>How many records had one flipped bit, which reading sets right. The file keeps it.</summary>
    public int Mended => _mended.Count;

    /// <summary>The bytes before <see cref="End"/> that belong to no sound record.</summary>
    public long DamagedBytes { get; private set; }

    /// <summary>Finds every record that is sound or can be mended. It writes nothing.</summary>
    public IEnumerable<(int Number, long Offset)> Scan()
    {
        long fileLength = RandomAccess.GetLength(file);
        long offset = End;
        long damageEnd = offset;
        while (offset < fileLength)
        {
            byte[]? record = offset < damageEnd ? null : LoadSound(offset, fileLength);
            if (record is null)
            {
                damageEnd = offset < damageEnd ? damageEnd : NextSound(offset + 1, fileLength);
                record = Mend(offset, damageEnd);
            }

            if (record is null)
            {
                // If its length is intact, the next record may be one that can be mended.
                uint claimed = ClaimedLength(offset);
                offset = claimed == 0 ? damageEnd : Math.Min(damageEnd, offset + HeadBytes + claimed);
                continue;
            }

            int number = RecordLayout.Number(record);
            _highestNumber = Math.Max(_highestNumber, number);
            DamagedBytes += offset - End;
            End = offset + record.Length;
            yield return (number, offset);
            offset = End;
        }
    }

    public byte[] Read(long offset)
    {
        byte[]? record = _mended.GetValueOrDefault(offset) ?? LoadSound(offset, End);
        return record?[HeadBytes..] ?? throw new InvalidDataException("The journal changed while it was open.");
    }

    /// <summary>Returns the record's offset. Once it has, the record outlives this process.</summary>
    public long Append(int number, byte[] content)
    {
        byte[] record = RecordLayout.Frame(number, content);
        RandomAccess.Write(file, record, End);
        End += record.Length;
        return End - record.Length;
    }

    /// <summary>The bytes that come before the first record, or as many of them as there are.</summary>
    public byte[] ReadHead() => ReadBytes(0, _start);

    public void WriteHead(ReadOnlySpan<byte> head) => RandomAccess.Write(file, head, 0);

    /// <summary>Removes whatever follows the last sound record, and returns how many bytes that was.</summary>
    public long DropTail()
    {
        long tail = RandomAccess.GetLength(file) - End;
        if (tail > 0)
        {
            RandomAccess.SetLength(file, End);
        }

        return tail;
    }

    public void FlushToDisk() => RandomAccess.FlushToDisk(file);

    public void Dispose() => file.Dispose();

    private byte[] ReadBytes(long offset, long count)
    {
        byte[] bytes = new byte[count];
        int read = RandomAccess.Read(file, bytes, offset);
        return read == count ? bytes : bytes[..read];
    }

    private uint ClaimedLength(long offset)
    {
        byte[] head = ReadBytes(offset, HeadBytes);
        return head.Length == HeadBytes ? RecordLayout.ContentBytes(head) : 0;
    }

    private byte[]? Load(long offset, long contentBytes, long limit)
    {
        long length = HeadBytes + contentBytes;
        if (contentBytes == 0 || length > Math.Min(limit - offset, Array.MaxLength))
        {
            return null;
        }

        byte[] record = ReadBytes(offset, length);
        return record.Length == length ? record : null;
    }

    private byte[]? LoadSound(long offset, long limit)
    {
        byte[]? record = Load(offset, ClaimedLength(offset), limit);
        return record is not null && RecordLayout.IsSound(record) ? record : null;
    }

    // Nothing marks a record's start, so every byte is tried as one. Only records that end within a stretch are
    // tried, and the stretch doubles: otherwise each false length would have much of the file hashed.
    private long NextSound(long from, long fileLength)
    {
        int stretchBytes = FirstSearchBytes;
        while (true)
        {
            byte[] stretch = ReadBytes(from, Math.Min(stretchBytes, fileLength - from));
            if (FirstSoundIn(stretch) is { } at)
            {
                return from + at;
            }

            if (from + stretchBytes >= fileLength)
            {
                return fileLength;
            }

            if (stretchBytes < LongestSearchBytes)
            {
                stretchBytes *= 2;
            }
            else
            {
                from += stretchBytes / 2;
            }
        }
    }

    private int? FirstSoundIn(ReadOnlySpan<byte> stretch)
    {
        for (int at = 0; at + HeadBytes < stretch.Length; at++)
        {
            ReadOnlySpan<byte> rest = stretch[at..];
            long length = HeadBytes + (long)RecordLayout.ContentBytes(rest);
            long farthestNumber = _highestNumber + NumbersAhead + (at / HeadBytes);
            bool plausible = length > HeadBytes && length <= rest.Length
                && Math.Abs((long)RecordLayout.Number(rest)) <= farthestNumber;
            if (plausible && RecordLayout.IsSound(rest[..(int)length]))
            {
                return at;
            }
        }

        return null;
    }

    // A trial of earlier models cannot run again, so it is worth some work to get it back.
    private byte[]? Mend(long offset, long limit)
    {
        byte[]? record = MendLength(offset, limit) ?? MendRest(offset, limit);
        if (record is not null)
        {
            _mended[offset] = record;
        }

        return record;
    }

    private byte[]? MendLength(long offset, long limit)
    {
        uint claimed = ClaimedLength(offset);
        return Enumerable.Range(0, 32)
            .Select(bit => Load(offset, claimed ^ (1u << bit), limit))
            .FirstOrDefault(record => record is not null && RecordLayout.IsSound(record));
    }

    private byte[]? MendRest(long offset, long limit)
    {
        byte[]? record = Load(offset, ClaimedLength(offset), limit);
        if (record is null || 8.0 * record.Length * record.Length > _mendingBudgetBytes)
        {
            return null;
        }

        _mendingBudgetBytes -= 8L * record.Length * record.Length;
        return RecordLayout.TryMend(record) ? record : null;
    }
}
