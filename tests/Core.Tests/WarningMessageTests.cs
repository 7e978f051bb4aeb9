using CsCheck;
using Emulation.Core;

namespace Core.Tests;

public sealed class WarningMessageTests
{
    private static readonly WarningMessage Message = new(
        SenderId: 0x03020100, TimeUs: 0x07060504, Type: 0x0908, Degree: 0x0A, Nonce: 0x17161514, Severity: 0x0B, Details: 0x131211100F0E0D0C);

    [Fact]
    public void Fields_lie_in_order_and_little_endian() =>
        Assert.Equal("000102030405060708090A0B0C0D0E0F1011121314151617", Convert.ToHexString(Bytes(Message)));

    [Fact]
    public void Any_24_bytes_read_and_write_back()
    {
        byte[][] samples = Gen.Byte.Array[24].Array[500].Generate(new PCG(1, 3), null, out _);

        Assert.All(samples, bytes => Assert.Equal(bytes, Bytes(WarningMessage.Read(bytes))));
    }

    [Fact]
    public void Each_of_the_192_bits_changes_the_hash()
    {
        IEnumerable<ulong> hashes = Enumerable.Range(0, 192).Select(bit =>
        {
            byte[] bytes = Bytes(Message);
            bytes[bit / 8] ^= (byte)(1 << (bit % 8));
            return WarningMessage.Read(bytes).Hash();
        });

        Assert.Equal(193, hashes.Append(Message.Hash()).Distinct().Count());
    }

    private static byte[] Bytes(WarningMessage message)
    {
        byte[] bytes = new byte[WarningMessage.Bytes];
        message.WriteTo(bytes);
        return bytes;
    }
}
