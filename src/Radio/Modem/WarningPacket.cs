using System.Numerics;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>
/// Table I's packet: a preamble and two data symbols, each a 128-point transform with a 32-sample prefix. Of the 112
/// subcarriers in use every seventh is a pilot, and 96 carry QPSK.
/// </summary>
internal static class WarningPacket
{
    public const double CarrierHz = 5.9e9;
    public const int TransformSize = 128;
    public const int PrefixSamples = 32;
    public const int SymbolSamples = TransformSize + PrefixSamples;
    public const int DataSymbols = 2;
    public const int Samples = (1 + DataSymbols) * SymbolSamples;
    public const int UsedSubcarriers = 112;

    // The seed, among the first 5,000, whose preamble has the lowest peak power.
    private const ulong PreambleKey = 1854;

    public static Fft Transform { get; } = Fft.OfSize(TransformSize);

    /// <summary>Where each used subcarrier, from the lowest, lies in <see cref="Transform"/>'s order.</summary>
    public static int[] Positions { get; } = [.. Enumerable.Range(0, UsedSubcarriers).Select(used => Transform.PositionOf(Bin(used)))];

    /// <summary>The preamble's value on each used subcarrier, which is also the pilots' value.</summary>
    public static Complex[] Training { get; } = [.. Enumerable.Range(0, UsedSubcarriers).Select(used =>
        IqMath.FromTurns(0.125 + ((RandomStream.Derive(PreambleKey, used) & 3) / 4.0)))];

    public static IqBuffer Preamble { get; } = MakePreamble();

    public static int Bin(int used) => used - (UsedSubcarriers / 2) + (used < UsedSubcarriers / 2 ? 0 : 1);

    public static bool IsPilot(int used) => used % 7 == 3;

    /// <summary>The packet, of unit power, in a <see cref="IqBuffer.ShortLived"/> buffer.</summary>
    public static IqBuffer Modulate(in WarningMessage message)
    {
        IqBuffer packet = IqBuffer.ShortLived(Samples);
        Modulate(message, packet.All);
        return packet;
    }

    /// <summary>The same, into <see cref="Samples"/> samples.</summary>
    public static void Modulate(in WarningMessage message, Iq packet)
    {
        Preamble.All.CopyTo(packet);
        WriteData(message, withPilots: true, packet.Slice(SymbolSamples, DataSymbols * SymbolSamples));
    }

    /// <summary>The two data symbols. Without pilots they hold only what sets this message apart from others.</summary>
    public static void WriteData(in WarningMessage message, bool withPilots, Iq symbols)
    {
        Span<byte> bits = stackalloc byte[WarningCodec.ChannelBits];
        Span<Complex> values = stackalloc Complex[UsedSubcarriers];
        WarningCodec.Encode(message, bits);
        for (int symbol = 0, bit = 0; symbol < DataSymbols; symbol++)
        {
            for (int used = 0; used < UsedSubcarriers; used++)
            {
                if (IsPilot(used))
                {
                    values[used] = withPilots ? Training[used] : 0;
                }
                else
                {
                    values[used] = new Complex(Qpsk(bits[bit]), Qpsk(bits[bit + 1]));
                    bit += 2;
                }
            }

            WriteSymbol(values, symbols.Slice(symbol * SymbolSamples, SymbolSamples));
        }
    }

    private static double Qpsk(byte bit) => (1 - (2 * bit)) * (1 / Math.Sqrt(2));

    private static IqBuffer MakePreamble()
    {
        var preamble = new IqBuffer(SymbolSamples);
        WriteSymbol(Training, preamble.All);
        return preamble;
    }

    private static void WriteSymbol(ReadOnlySpan<Complex> values, Iq symbol)
    {
        Iq body = symbol.Slice(PrefixSamples, TransformSize);
        body.Clear();
        double scale = 1 / Math.Sqrt(UsedSubcarriers);
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            (body.Re[Positions[used]], body.Im[Positions[used]]) = ((float)(values[used].Real * scale), (float)(values[used].Imaginary * scale));
        }

        Transform.Inverse(body);
        body.Slice(TransformSize - PrefixSamples, PrefixSamples).CopyTo(symbol);
    }
}
