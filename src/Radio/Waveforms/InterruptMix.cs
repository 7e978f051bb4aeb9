using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>One path of one interrupt at a receiver.</summary>
/// <param name="Kind">Which signal it is.</param>
/// <param name="StartSample">When it begins, with the fraction of a sample.</param>
/// <param name="Gain">Its amplitude over thermal noise, and its carrier phase.</param>
/// <param name="OffsetHz">Doppler and the difference between the oscillators.</param>
/// <param name="ClockError">How much faster the sender's sample clock runs than the receiver's.</param>
/// <param name="CutSample">Where the sender stopped, if it did so early.</param>
/// <param name="PhaseNoiseTurns">The oscillators' wander at each block.</param>
internal readonly record struct InterruptArrival(
    InterruptKind Kind,
    double StartSample,
    Complex Gain,
    double OffsetHz = 0,
    double ClockError = 0,
    long CutSample = Units.Never,
    float[]? PhaseNoiseTurns = null);

/// <summary>
/// Many interrupts at once. On air a block is a linear chirp across the band, whose samples are the Zadoff-Chu
/// sequence. A chirp delayed by any fraction of a sample is the same chirp times a tone, so every block of every
/// arrival is added exactly as one tone, and the sum is multiplied by the chirp once.
/// </summary>
internal sealed class InterruptMix : Signal
{
    [ThreadStatic]
    private static IqBuffer? _tones;

    private readonly InterruptSignal _signal;
    private readonly IReadOnlyList<InterruptArrival> _arrivals;

    public InterruptMix(InterruptSignal signal, IReadOnlyList<InterruptArrival> arrivals)
        : base(ExtentOf(signal, arrivals)) => (_signal, _arrivals) = (signal, arrivals);

    public override void AddTo(long first, Iq samples)
    {
        // The tones are built on whole blocks of the receiver's own grid, where its chirp starts at index 0.
        int n = _signal.N, lead = (int)(first & (n - 1)), length = (lead + samples.Length + n - 1) & -n;
        if (_tones is null || _tones.Length < length)
        {
            _tones = new(length);
        }

        Iq tones = _tones.Slice(0, length);
        tones.Clear();
        for (int i = 0; i < _arrivals.Count; i++)
        {
            AddBlocks(_arrivals[i], first - lead, tones);
        }

        for (int done = 0; done < samples.Length;)
        {
            int within = (lead + done) & (n - 1), count = Math.Min(n - within, samples.Length - done);
            IqMath.AddProduct(tones.Slice(lead + done, count), _signal.Chirp.Slice(within, count), samples.Slice(done, count));
            done += count;
        }
    }

    private static SampleSpan ExtentOf(InterruptSignal signal, IReadOnlyList<InterruptArrival> arrivals)
    {
        double first = Units.Never, end = -Units.Never;
        for (int i = 0; i < arrivals.Count; i++)
        {
            first = Math.Min(first, arrivals[i].StartSample);
            end = Math.Max(end, arrivals[i].StartSample + (signal.Samples / (1 + arrivals[i].ClockError)));
        }

        return new((long)Math.Floor(first), (long)Math.Ceiling(end) + 1);
    }

    [MethodImpl(Simd.Hot)]
    private void AddBlocks(in InterruptArrival arrival, long origin, Iq tones)
    {
        double n = _signal.N, start = arrival.StartSample - origin, period = n / (1 + arrival.ClockError);
        double stop = Math.Min(tones.Length, arrival.CutSample - origin);
        if (start >= stop || start + (_signal.Q * period) <= 0)
        {
            return;
        }

        ReadOnlySpan<float> code = _signal.Code(arrival.Kind);
        double offset = arrival.OffsetHz / InterruptSignal.SampleRateHz, carrierTurns = arrival.Gain.Turns() - (offset * start);
        float amplitude = (float)Math.Sqrt(arrival.Gain.Norm());
        for (int q = (int)Math.Max(0, -start / period); q < code.Length && start + (q * period) < stop; q++)
        {
            // z(n − s) = z(n)·e^(j2π(n·s/N − s²/2N)). The further −s/2 refers the phase to the middle of the band.
            double s = start + (q * period);
            double turns = carrierTurns - (s * ((s / (2 * n)) + 0.5)) + (arrival.PhaseNoiseTurns?[q] ?? 0);
            int from = (int)Math.Max(0, Math.Ceiling(s)), to = (int)Math.Min(stop, Math.Ceiling(start + ((q + 1) * period)));
            IqMath.AddTone(tones, from, to, amplitude * code[q], turns, (s / n) + offset);
        }
    }
}
