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
/// arrival is added exactly as one tone, and the sum is multiplied by the chirp once. Crowds go to a
/// <see cref="ChirpConvolver"/> instead.
/// </summary>
internal sealed class InterruptMix : Signal
{
    [ThreadStatic]
    private static IqBuffer? _tones;

    private readonly InterruptSignal _signal;
    private Path[] _paths = [];
    private int _count;

    public InterruptMix(InterruptSignal signal, params ReadOnlySpan<InterruptArrival> arrivals)
        : base(default)
    {
        _signal = signal;
        Clear();
        foreach (ref readonly InterruptArrival arrival in arrivals)
        {
            Add(arrival);
        }
    }

    /// <summary>Makes it ready for another receiver. A crowd's paths take 64 KB, too much to allocate for each.</summary>
    public void Clear() => (_count, Extent) = (0, new(Units.Never, -Units.Never));

    [MethodImpl(Simd.Hot)]
    public void Add(in InterruptArrival arrival)
    {
        if (_count == _paths.Length)
        {
            Array.Resize(ref _paths, Math.Max(1, 2 * _count));
        }

        double period = _signal.N / (1 + arrival.ClockError), end = Math.Min(arrival.CutSample, arrival.StartSample + (_signal.Q * period));
        _paths[_count++] = new(
            arrival.Kind, arrival.StartSample, end, period,
            (float)Math.Sqrt(arrival.Gain.Norm()), arrival.Gain.Turns(), arrival.OffsetHz / _signal.RateHz, arrival.PhaseNoiseTurns);
        Extent = new(Math.Min(Extent.First, (long)Math.Floor(arrival.StartSample)), Math.Max(Extent.End, (long)Math.Ceiling(end) + 1));
    }

    public override void AddTo(long first, Iq samples)
    {
        for (int done = 0, hop = 3 * _signal.N; done < samples.Length; done += hop)
        {
            AddHop(first + done, samples.Slice(done, Math.Min(hop, samples.Length - done)));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddHop(long first, Iq samples)
    {
        // The tones are built on the receiver's own grid of blocks, where its chirp starts at index 0.
        int n = _signal.N, lead = (int)(first & (n - 1));
        double onAir = 0, widest = 0, end = first + samples.Length;
        foreach (ref readonly Path path in _paths.AsSpan(0, _count))
        {
            if (double.MinNative(path.End, end) - double.MaxNative(path.Start, first) is > 0 and var overlap)
            {
                (onAir, widest) = (onAir + overlap, double.MaxNative(widest, Math.Abs(path.TurnsPerSample)));
            }
        }

        // The guard's short blocks are cheaper as tones, however many there are.
        ChirpConvolver? convolver = n < IAntenna.Alignment ? null : ChirpConvolver.For(_signal, widest * n, onAir / n);
        _tones = _tones?.Length >= 4 * n ? _tones : new(4 * n);
        Iq tones = _tones.Slice(0, lead + samples.Length);
        tones.Clear();
        foreach (ref readonly Path path in _paths.AsSpan(0, _count))
        {
            if (path.Start < end && path.End > first)
            {
                AddBlocks(path, first - lead, lead, tones, convolver);
            }
        }

        convolver?.AddTo(samples);
        for (int done = 0; done < samples.Length;)
        {
            int within = (lead + done) & (n - 1), count = Math.Min(n - within, samples.Length - done);
            IqMath.AddProduct(tones.Slice(lead + done, count), _signal.Chirp.Slice(within, count), samples.Slice(done, count));
            done += count;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddBlocks(in Path path, long origin, int lead, Iq tones, ChirpConvolver? convolver)
    {
        ReadOnlySpan<float> code = _signal.Code(path.Kind);
        int n = _signal.N, stop = Edge(path.End - origin);
        double perN = 1.0 / n, start = path.Start - origin, carrierTurns = path.Turns - (path.TurnsPerSample * start);
        int q = double.ConvertToIntegerNative<int>(double.MaxNative(0, (lead - start) / path.Period));
        for (int from = Edge(start + (q * path.Period)), to; from < Math.Min(stop, tones.Length) && q < code.Length; q++, from = to)
        {
            double s = start + (q * path.Period), turns = carrierTurns + (path.PhaseNoiseTurns?[q] ?? 0);
            to = Math.Min(stop, Edge(start + ((q + 1) * path.Period)));

            // A block that is cut short, or has gained or lost a sample to the clock, is not the convolver's pulse.
            if (convolver is not null && to - from == n && to > lead)
            {
                double late = from - s;
                turns += (path.TurnsPerSample * from) + (0.5 * (late + (from & 1) - (late * late * perN)));
                convolver.AddBlock(from - lead, path.Amplitude * code[q], turns, (path.TurnsPerSample * n) - late);
            }
            else
            {
                // z(n − s) = z(n)·e^(j2π(n·s/N − s²/2N)). The further −s/2 refers the phase to the middle of the band.
                turns -= 0.5 * s * ((s * perN) + 1);
                Tone.Add(tones, Math.Max(lead, from), Math.Min(to, tones.Length), path.Amplitude * code[q], turns, (s * perN) + path.TurnsPerSample);
            }
        }

        static int Edge(double position) => double.ConvertToIntegerNative<int>(Math.Ceiling(position));
    }

    private readonly record struct Path(
        InterruptKind Kind, double Start, double End, double Period, float Amplitude, double Turns, double TurnsPerSample, float[]? PhaseNoiseTurns);
}
