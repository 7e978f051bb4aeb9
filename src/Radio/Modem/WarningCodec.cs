using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>A message to 384 channel bits and back: CRC-32, whitening, the convolutional code, puncturing and interleaving.</summary>
internal static class WarningCodec
{
    public const int ChannelBits = 384;

    private const int FrameBytes = WarningMessage.Bytes + sizeof(uint);
    private const int FrameBits = 8 * FrameBytes;

    private static readonly int[] CodedBitAt = Interleaver();

    public static void Encode(in WarningMessage message, Span<byte> channelBits)
    {
        Span<byte> frame = stackalloc byte[FrameBytes], bits = stackalloc byte[FrameBits], coded = stackalloc byte[2 * FrameBits];
        message.WriteTo(frame);
        Crc32.Hash(frame[..WarningMessage.Bytes], frame[WarningMessage.Bytes..]);
        Whiten(frame);
        for (int i = 0; i < FrameBits; i++)
        {
            bits[i] = (byte)((frame[i / 8] >> (i % 8)) & 1);
        }

        ConvolutionalCode.Encode(bits, coded);
        for (int i = 0; i < ChannelBits; i++)
        {
            channelBits[i] = coded[CodedBitAt[i]];
        }
    }

    /// <summary>The message, if the most likely bits pass the checksum.</summary>
    [MethodImpl(Simd.Hot)]
    public static WarningMessage? Decode(ReadOnlySpan<short> channelSoft)
    {
        Span<short> soft = stackalloc short[2 * FrameBits];
        Span<byte> frame = stackalloc byte[FrameBytes], bits = stackalloc byte[FrameBits];
        soft.Clear();
        frame.Clear();
        int[] codedBitAt = CodedBitAt;
        for (int i = 0; i < ChannelBits; i++)
        {
            soft[codedBitAt[i]] = channelSoft[i];
        }

        ConvolutionalCode.Decode(soft, bits);
        for (int i = 0; i < FrameBits; i++)
        {
            frame[i >> 3] |= (byte)(bits[i] << (i & 7));
        }

        Whiten(frame);
        bool intact = Crc32.HashToUInt32(frame[..WarningMessage.Bytes]) == BinaryPrimitives.ReadUInt32LittleEndian(frame[WarningMessage.Bytes..]);
        return intact ? WarningMessage.Read(frame) : null;
    }

    // Warnings of one emergency share most of their bytes. Whitening by the nonce makes their waveforms unlike, which
    // the search for a known packet's other replicas needs.
    private static void Whiten(Span<byte> frame)
    {
        var random = new RandomStream(BinaryPrimitives.ReadUInt32LittleEndian(frame[WarningMessage.NonceOffset..]));
        for (int i = 0; i < WarningMessage.NonceOffset; i++)
        {
            frame[i] ^= (byte)random.NextUInt64();
        }
    }

    // One coded bit in seven is dropped. Neighbours among the rest alternate between the two symbols and lie about
    // 19 subcarriers apart, so that neither a collision with one symbol nor a notch erases a run of them.
    private static int[] Interleaver()
    {
        const int PerSymbol = ChannelBits / 2, Stride = 37;
        int[] kept = [.. Enumerable.Range(0, 2 * FrameBits).Where(bit => bit % 7 != 6)];
        int[] codedBitAt = new int[ChannelBits];
        for (int i = 0; i < ChannelBits; i++)
        {
            codedBitAt[(i % 2 * PerSymbol) + (((i / 2 * Stride) + (i % 2 * PerSymbol / 2)) % PerSymbol)] = kept[i];
        }

        return codedBitAt;
    }
}
