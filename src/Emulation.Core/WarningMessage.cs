using System.Buffers.Binary;

namespace Emulation.Core;

/// <summary>The 24-byte warning: id (4 bytes), time (4), type (2) and attributes (14), all little-endian.</summary>
/// <param name="SenderId">The sender's index among the scenario's vehicles.</param>
/// <param name="TimeUs">When it was generated, in microseconds modulo 2³².</param>
/// <param name="Type">The kind of hazard.</param>
/// <param name="Degree">Attribute: how many replicas the sender transmits.</param>
/// <param name="Nonce">Attribute: random, so that placement and whitening differ for every warning.</param>
/// <param name="Severity">Attribute: free for the application.</param>
/// <param name="Details">Attribute: eight bytes free for the application.</param>
public readonly record struct WarningMessage(
    uint SenderId, uint TimeUs, ushort Type, byte Degree, uint Nonce, byte Severity = 0, ulong Details = 0)
{
    /// <summary>The size on air, before the checksum.</summary>
    public const int Bytes = 24;

    internal const int NonceOffset = 20;

    /// <summary>A hash of all 24 bytes: a seed that the sender and every receiver can both derive.</summary>
    public ulong Hash()
    {
        Span<byte> bytes = stackalloc byte[Bytes];
        WriteTo(bytes);
        ulong hash = 0;
        for (int i = 0; i < Bytes; i += sizeof(long))
        {
            hash = RandomStream.Derive(hash, BinaryPrimitives.ReadInt64LittleEndian(bytes[i..]));
        }

        return hash;
    }

    /// <summary>Reads a message from its 24 bytes.</summary>
    public static WarningMessage Read(ReadOnlySpan<byte> bytes) => new(
        BinaryPrimitives.ReadUInt32LittleEndian(bytes),
        BinaryPrimitives.ReadUInt32LittleEndian(bytes[4..]),
        BinaryPrimitives.ReadUInt16LittleEndian(bytes[8..]),
        bytes[10],
        BinaryPrimitives.ReadUInt32LittleEndian(bytes[NonceOffset..]),
        bytes[11],
        BinaryPrimitives.ReadUInt64LittleEndian(bytes[12..]));

    /// <summary>Writes the message's 24 bytes.</summary>
    public void WriteTo(Span<byte> bytes)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(bytes, SenderId);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes[4..], TimeUs);
        BinaryPrimitives.WriteUInt16LittleEndian(bytes[8..], Type);
        bytes[10] = Degree;
        bytes[11] = Severity;
        BinaryPrimitives.WriteUInt64LittleEndian(bytes[12..], Details);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes[NonceOffset..], Nonce);
    }
}
