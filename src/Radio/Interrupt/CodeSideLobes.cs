using System.Collections.Concurrent;
using System.Numerics;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>
/// What a correlator shows of a signal that is whole blocks early or late, or has the other code. A fixed threshold
/// fires on these when the signal is strong, also where a carrier offset has cancelled the peak itself.
/// </summary>
internal static class CodeSideLobes
{
    // Lower ones add no chance worth counting.
    private const int Kept = 12;
    private const int OffsetsPerLobe = 4;

    private static readonly ConcurrentDictionary<Key, double[]> Known = new();

    /// <summary>The highest side lobes as shares of the peak's power, in falling order.</summary>
    public static double[] Of(InterruptSignal signal, InterruptKind sent, InterruptKind tested, double turnsPerBlock)
    {
        int offset = (int)Math.Round(Math.Abs(turnsPerBlock - Math.Round(turnsPerBlock)) * OffsetsPerLobe * signal.Q);
        return Known.GetOrAdd(new Key(signal.Q, sent, tested, offset), Compute, signal);
    }

    private static double[] Compute(Key key, InterruptSignal signal)
    {
        ReadOnlySpan<float> sent = signal.Code(key.Sent);
        ReadOnlySpan<float> tested = signal.Code(key.Tested);
        Complex turn = IqMath.FromTurns((double)key.Offset / (OffsetsPerLobe * key.Q));
        var shares = new List<double>();
        for (int shift = 1 - key.Q; shift < key.Q; shift++)
        {
            Complex sum = 0;
            for (int block = Math.Max(0, -shift); block < Math.Min(key.Q, key.Q - shift); block++)
            {
                sum = sum.Times(turn) + (sent[block] * tested[block + shift]);
            }

            bool isPeak = shift == 0 && key.Sent == key.Tested;
            shares.Add(isPeak ? 0 : sum.Norm() / (key.Q * key.Q));
        }

        return [.. shares.OrderDescending().Take(Kept)];
    }

    private readonly record struct Key(int Q, InterruptKind Sent, InterruptKind Tested, int Offset);
}
