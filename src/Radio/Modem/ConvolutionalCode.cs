using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Emulation.Radio;

/// <summary>The rate-1/2, 64-state code of 802.11 (133 and 171 octal), tail-biting so that no bits go to a tail.</summary>
internal static class ConvolutionalCode
{
    /// <summary>The largest soft value, which keeps every path metric within 16 bits.</summary>
    public const int MaxSoft = 40;

    // The generators with the newest bit lowest. Both tap the newest and the oldest bit, which the butterfly relies on.
    private const int FirstGenerator = 0b1101101;
    private const int SecondGenerator = 0b1001111;
    private const int Memory = 6;

    // The decoder runs this many steps round the circle before and after the block, since it knows no end state.
    private const int WrapSteps = 48;

    private static readonly Vector512<short> FirstSigns = Signs(FirstGenerator);
    private static readonly Vector512<short> SecondSigns = Signs(SecondGenerator);

    /// <summary>Writes two coded bits for each bit. Bits are bytes of 0 or 1.</summary>
    public static void Encode(ReadOnlySpan<byte> bits, Span<byte> coded)
    {
        int register = 0;
        for (int i = -Memory; i < bits.Length; i++)
        {
            register = (register << 1) | bits[i < 0 ? i + bits.Length : i];
            if (i >= 0)
            {
                coded[2 * i] = Parity(register & FirstGenerator);
                coded[(2 * i) + 1] = Parity(register & SecondGenerator);
            }
        }
    }

    /// <summary>Soft Viterbi decoding of 48 to 256 bits. A positive soft value favours 0, and zero is an erasure.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Decode(ReadOnlySpan<short> soft, Span<byte> bits)
    {
        int steps = bits.Length + (2 * WrapSteps);
        Span<ulong> decisions = stackalloc ulong[steps];
        Span<short> metrics = stackalloc short[1 << Memory];
        RunTrellis(soft, FirstSigns, SecondSigns, decisions, metrics);
        int state = 0;
        for (int s = 1; s < metrics.Length; s++)
        {
            state = metrics[s] > metrics[state] ? s : state;
        }

        for (int step = steps - 1; step >= WrapSteps; step--)
        {
            if (step - WrapSteps < bits.Length)
            {
                bits[step - WrapSteps] = (byte)(state & 1);
            }

            state = (state >> 1) | ((int)((decisions[step] >> ((state >> 1) + (32 * (state & 1)))) & 1) << (Memory - 1));
        }
    }

    // The signs come as arguments, because reading a static field here would push the metrics out of the registers.
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private static void RunTrellis(
        ReadOnlySpan<short> soft,
        in Vector512<short> firstSigns,
        in Vector512<short> secondSigns,
        Span<ulong> decisions,
        Span<short> metrics)
    {
        Vector512<short> low = default, high = default;
        int at = soft.Length - (2 * WrapSteps);
        foreach (ref ulong decision in decisions)
        {
            // States s and s + 32 lead to 2s and 2s + 1, over branches that differ only in sign.
            Vector512<short> branch = (firstSigns * soft[at]) + (secondSigns * soft[at + 1]);
            Vector512<short> evenLow = low + branch, evenHigh = high - branch;
            Vector512<short> oddLow = low - branch, oddHigh = high + branch;
            decision = Vector512.GreaterThan(evenHigh, evenLow).ExtractMostSignificantBits()
                | (Vector512.GreaterThan(oddHigh, oddLow).ExtractMostSignificantBits() << 32);
            Vector512<ushort> even = Vector512.Max(evenLow, evenHigh).AsUInt16();
            Vector512<ushort> odd = Vector512.Max(oddLow, oddHigh).AsUInt16();
            low = (Vector512.WidenLower(even) | (Vector512.WidenLower(odd) << 16)).AsInt16();
            high = (Vector512.WidenUpper(even) | (Vector512.WidenUpper(odd) << 16)).AsInt16();
            at = at + 2 == soft.Length ? 0 : at + 2;
        }

        low.CopyTo(metrics);
        high.CopyTo(metrics[32..]);
    }

    private static byte Parity(int value) => (byte)(BitOperations.PopCount((uint)value) & 1);

    private static Vector512<short> Signs(int generator) =>
        Vector512.Create<short>([.. Enumerable.Range(0, 32).Select(state => (short)(1 - (2 * Parity((state << 1) & generator))))]);
}
