using System.IO.Compression;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>The building blocks of the journal and the wire format: little-endian, with whole numbers of variable length.</summary>
internal static class BinaryFormat
{
    public static byte[] Encode(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return bytes.ToArray();
    }

    /// <summary>Throws <see cref="InvalidDataException"/> unless <paramref name="read"/> takes exactly these bytes.</summary>
    public static T Decode<T>(byte[] bytes, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes, writable: false));
        try
        {
            T value = read(reader);
            return reader.BaseStream.Position == bytes.Length ? value : throw new InvalidDataException("Bytes are left over.");
        }
        catch (Exception error) when (error is IOException or FormatException or OverflowException)
        {
            throw new InvalidDataException(error.Message, error);
        }
    }

    /// <summary>Brotli at a quality that costs far less than the trial did.</summary>
    public static byte[] Compress(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var brotli = new BrotliStream(packed, CompressionLevel.Fastest))
        {
            brotli.Write(bytes);
        }

        return packed.ToArray();
    }

    public static byte[] Decompress(byte[] packed)
    {
        using var brotli = new BrotliStream(new MemoryStream(packed), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        try
        {
            brotli.CopyTo(bytes);
        }
        catch (InvalidOperationException error)
        {
            throw new InvalidDataException(error.Message, error);
        }

        return bytes.ToArray();
    }

    /// <summary>Zigzag coding, so that small numbers of either sign are short.</summary>
    public static void WriteWhole(this BinaryWriter writer, long value)
    {
        // The bytes of Write7BitEncodedInt64, which would write them one call at a time.
        Span<byte> bytes = stackalloc byte[10];
        ulong left = (ulong)((value << 1) ^ (value >> 63));
        int count = 0;
        for (; left >= 0x80; left >>= 7)
        {
            bytes[count++] = (byte)(left | 0x80);
        }

        bytes[count++] = (byte)left;
        writer.Write(bytes[..count]);
    }

    public static long ReadWhole(this BinaryReader reader)
    {
        long zigzag = reader.Read7BitEncodedInt64();
        return (zigzag >>> 1) ^ -(zigzag & 1);
    }

    /// <summary>Whether fields follow that an earlier format did not have.</summary>
    public static bool HasMore(this BinaryReader reader) => reader.BaseStream.Position < reader.BaseStream.Length;

    public static int ReadIndex(this BinaryReader reader) => checked((int)reader.ReadWhole());

    /// <summary>A time that is often <see cref="Units.Never"/>, which takes one byte.</summary>
    public static void WriteTime(this BinaryWriter writer, long timeNs) => writer.WriteWhole(timeNs == Units.Never ? 0 : timeNs < 0 ? timeNs : timeNs + 1);

    public static long ReadTime(this BinaryReader reader) => reader.ReadWhole() switch
    {
        0 => Units.Never,
        < 0 and var early => early,
        var shifted => shifted - 1,
    };

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.WriteWhole(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.ReadCount()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }

        return items;
    }

    public static void WriteBlock(this BinaryWriter writer, ReadOnlySpan<byte> bytes)
    {
        writer.WriteWhole(bytes.Length);
        writer.Write(bytes);
    }

    public static byte[] ReadBlock(this BinaryReader reader) => reader.ReadBytes(reader.ReadCount());

    // Every item takes at least a byte, so a wrong count cannot make us allocate much more than we were given.
    private static int ReadCount(this BinaryReader reader) =>
        reader.ReadIndex() is >= 0 and var count && count <= reader.BaseStream.Length - reader.BaseStream.Position
            ? count
            : throw new InvalidDataException("A list is longer than the data that holds it.");
}
