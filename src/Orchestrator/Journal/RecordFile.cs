using System.Buffers.Binary;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;

namespace Emulation.Orchestrator;

/// <summary>
/// An append-only file of numbered records. Each has its length (4 bytes), an XXH3 checksum (8) of what follows, its
/// number (4) and its content.
/// </summary>
internal sealed class RecordFile(SafeFileHandle file, long start) : IDisposable
{
    private const int ChecksumAt = 4, NumberAt = 12, ContentAt = 16;

    /// <summary>Where the last sound record ends.</summary>
    public long End { get; private set; } = start;

    /// <summary>Finds every sound record. One that is damaged is passed over, and one that is cut short ends the file.</summary>
    public IEnumerable<(int Number, long Offset)> Scan()
    {
        long fileLength = RandomAccess.GetLength(file);
        for (long offset = End; Load(offset, fileLength) is { } record; offset += record.Length)
        {
            if (IsSound(record))
            {
                End = offset + record.Length;
                yield return (BinaryPrimitives.ReadInt32LittleEndian(record.AsSpan(NumberAt)), offset);
            }
        }
    }

    public byte[] Read(long offset) =>
        Load(offset, End) is { } record && IsSound(record) ? record[ContentAt..] : throw new InvalidDataException("The journal changed while it was open.");

    /// <summary>Returns the record's offset. Once it has, the record outlives this process.</summary>
    public long Append(int number, byte[] content)
    {
        byte[] record = new byte[ContentAt + content.Length];
        BinaryPrimitives.WriteInt32LittleEndian(record, content.Length);
        BinaryPrimitives.WriteInt32LittleEndian(record.AsSpan(NumberAt), number);
        content.CopyTo(record, ContentAt);
        BinaryPrimitives.WriteUInt64LittleEndian(record.AsSpan(ChecksumAt), XxHash3.HashToUInt64(record.AsSpan(NumberAt)));
        RandomAccess.Write(file, record, End);
        End += record.Length;
        return End - record.Length;
    }

    /// <summary>Writes the bytes that come before the first record.</summary>
    public void WriteHead(ReadOnlySpan<byte> head) => RandomAccess.Write(file, head, 0);

    /// <summary>Removes whatever follows the last sound record, and returns how many bytes that was.</summary>
    public long DropTail()
    {
        long tail = RandomAccess.GetLength(file) - End;
        RandomAccess.SetLength(file, End);
        return tail;
    }

    public void FlushToDisk() => RandomAccess.FlushToDisk(file);

    public void Dispose() => file.Dispose();

    private static bool IsSound(byte[] record) =>
        BinaryPrimitives.ReadUInt64LittleEndian(record.AsSpan(ChecksumAt)) == XxHash3.HashToUInt64(record.AsSpan(NumberAt));

    private byte[]? Load(long offset, long limit)
    {
        Span<byte> head = stackalloc byte[sizeof(int)];
        long length = RandomAccess.Read(file, head, offset) == head.Length ? BinaryPrimitives.ReadUInt32LittleEndian(head) : 0;
        if (length == 0 || ContentAt + length > Math.Min(limit - offset, Array.MaxLength))
        {
            return null;
        }

        byte[] record = new byte[ContentAt + length];
        return RandomAccess.Read(file, record, offset) == record.Length ? record : null;
    }
}
