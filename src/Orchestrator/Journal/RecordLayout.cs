using System.Buffers.Binary;
using System.IO.Hashing;
using System.Numerics;

namespace Emulation.Orchestrator;

/// <summary>
/// A record's bytes: its content's length (4), an XXH3 checksum (8) of the rest, its number (4), its content.
/// </summary>
internal static class RecordLayout
{
    public const int HeadBytes = 16;

    private const int ChecksumAt = 4;
    private const int NumberAt = 12;

    public static byte[] Frame(int number, byte[] content)
    {
        byte[] record = new byte[HeadBytes + content.Length];
        BinaryPrimitives.WriteInt32LittleEndian(record, content.Length);
        BinaryPrimitives.WriteInt32LittleEndian(record.AsSpan(NumberAt), number);
        content.CopyTo(record, HeadBytes);
        ulong checksum = XxHash3.HashToUInt64(record.AsSpan(NumberAt));
        BinaryPrimitives.WriteUInt64LittleEndian(record.AsSpan(ChecksumAt), checksum);
        return record;
    }

    public static uint ContentBytes(ReadOnlySpan<byte> head) => BinaryPrimitives.ReadUInt32LittleEndian(head);

    public static int Number(ReadOnlySpan<byte> head) => BinaryPrimitives.ReadInt32LittleEndian(head[NumberAt..]);

    /// <summary>
    /// The checksum does not cover the length field: the length is that of <paramref name="record"/>.
    /// </summary>
    public static bool IsSound(ReadOnlySpan<byte> record) => ChecksumError(record) == 0;

    /// <summary>
    /// Finds one flipped bit by trying each, and sets it right. The work grows with the length squared.
    /// </summary>
    public static bool TryMend(Span<byte> record)
    {
        if (BitOperations.PopCount(ChecksumError(record)) <= 1)
        {
            return true;
        }

        for (int at = NumberAt; at < record.Length; at++)
        {
            byte found = record[at];
            for (int bit = 0; bit < 8; bit++)
            {
                record[at] = (byte)(found ^ (1 << bit));
                if (IsSound(record))
                {
                    return true;
                }
            }

            record[at] = found;
        }

        return false;
    }

    private static ulong ChecksumError(ReadOnlySpan<byte> record) =>
        BinaryPrimitives.ReadUInt64LittleEndian(record[ChecksumAt..]) ^ XxHash3.HashToUInt64(record[NumberAt..]);
}
