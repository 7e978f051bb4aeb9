using System.Collections.Concurrent;
using System.Numerics;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Radio;

/// <summary>The PIS and SIS of equation (2): Q blocks of an N-point Zadoff-Chu sequence, signed by an m-sequence.</summary>
internal sealed class InterruptSignal
{
    public const double SampleRateHz = 150e6;
    public const double CarrierHz = 5.8e9;

    // The upper edge of the ordinary frames' channel, which is the one away from the control channel.
    private const double GuardCarrierHz = 5.91e9;

    private static readonly ConcurrentDictionary<(int, int, InterruptBand), InterruptSignal> Known = new();

    private readonly float[] _pis;
    private readonly float[] _sis;

    private InterruptSignal(int n, int q, InterruptBand band)
    {
        (int[] pisTaps, int[] sisTaps) = q switch
        {
            31 => ([3], [4, 3, 2]),
            63 => ([5], [5, 4, 1]),
            127 => ([3], [3, 2, 1]),
            255 => (new[] { 7, 6, 1 }, new[] { 7, 6, 5, 2, 1 }),
            _ => throw new ArgumentOutOfRangeException(nameof(q), q, "Q must be 31, 63, 127 or 255."),
        };
        (N, Q) = (n, q);
        RateHz = SampleRateHzOf(band);
        _pis = MaximumLengthSequence(q, pisTaps);
        _sis = MaximumLengthSequence(q, sisTaps);
        Chirp = IqBuffer.From(n, i => ZadoffChu(i, n));
    }

    public int N { get; }

    public int Q { get; }

    public int Samples => N * Q;

    /// <summary>The sample rate, which is the width of its band.</summary>
    public double RateHz { get; }

    /// <summary>One block.</summary>
    public IqBuffer Chirp { get; }

    public static InterruptSignal Of(int n, int q, InterruptBand band = InterruptBand.Ism) =>
        Known.GetOrAdd((n, q, band), static key => new(key.Item1, key.Item2, key.Item3));

    public static double SampleRateHzOf(InterruptBand band) =>
        band == InterruptBand.Guard ? Math.Round(Timing.GuardSamplesPerNs * 1e9) : SampleRateHz;

    public static double CarrierHzOf(InterruptBand band) =>
        band == InterruptBand.Guard ? GuardCarrierHz : CarrierHz;

    /// <summary>Equation (1).</summary>
    public static Complex ZadoffChu(int index, int length, int root = 1) =>
        IqMath.FromTurns(-((long)root * index * (index + (length % 2)) % (2L * length)) / (2.0 * length));

    public ReadOnlySpan<float> Code(InterruptKind kind) => kind == InterruptKind.Pis ? _pis : _sis;

    // From a register of ones, s[i + m] = s[i] ⊕ s[i + tap] ⊕ …, and a bit s is sent as 1 − 2s.
    private static float[] MaximumLengthSequence(int length, int[] taps)
    {
        int order = BitOperations.Log2((uint)length + 1);
        int[] bits = new int[length];
        for (int i = 0; i < length; i++)
        {
            int oldest = i - order;
            bits[i] = oldest < 0 ? 1 : taps.Aggregate(bits[oldest], (sum, tap) => sum ^ bits[oldest + tap]);
        }

        return Array.ConvertAll(bits, bit => 1f - (2 * bit));
    }
}
