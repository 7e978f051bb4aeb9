using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>A transmitter's own samples, of unit power and zero outside the transmission.</summary>
internal interface IWaveform
{
    /// <summary>Fills <paramref name="samples"/> from a position that may be negative or past the end.</summary>
    void Read(long first, Iq samples);
}

/// <summary>How one path changes a waveform. The fields are those of <see cref="InterruptArrival"/>.</summary>
internal readonly record struct PathEffect(
    double StartSample, Complex Gain, double TurnsPerSample = 0, double ClockError = 0, float[]? PhaseNoiseTurns = null);

/// <summary>A waveform after one path: delayed through a windowed-sinc filter, scaled and shifted in frequency.</summary>
internal sealed class DelayedWaveform(IWaveform waveform, long length, PathEffect path)
    : Signal(new((long)Math.Floor(path.StartSample) - HalfTaps, (long)Math.Ceiling(path.StartSample + (length / (1 + path.ClockError))) + HalfTaps))
{
    /// <summary>The samples for which one value of phase noise holds.</summary>
    public const int PhaseNoiseStep = Simd.Lanes;

    /// <summary>How long before its start the filter's ringing can show.</summary>
    public const int LeadSamples = HalfTaps + 1;

    private const int HalfTaps = 8;
    private const int Phases = 1024;

    // The delay is held for this many samples, in which a clock error of 40 ppm moves it by 0.01 of one.
    private const int Piece = 256;

    private static readonly float[] Taps = KaiserSincTable();

    [ThreadStatic]
    private static IqBuffer? _scratch;

    [MethodImpl(Simd.Hot)]
    public override void AddTo(long first, Iq samples)
    {
        IqBuffer scratch = _scratch ??= new((2 * Piece) + (2 * HalfTaps));
        (int from, int to) = Within(Extent, first, samples);
        for (int at = from & -Simd.Lanes; at < to;)
        {
            // Pieces lie on a fixed grid, so that a sample does not depend on where a read began.
            int intoPiece = (int)((first + at) & (Piece - 1));
            int count = Math.Min(Piece - intoPiece, (to - at + Simd.Lanes - 1) & -Simd.Lanes);
            double elapsed = first + at - path.StartSample;
            double position = elapsed + ((elapsed - intoPiece + (Piece / 2)) * path.ClockError);
            long scaled = (long)Math.Round(position * Phases);
            Iq source = scratch.Slice(Piece, count + (2 * HalfTaps) - 1), delayed = scratch.Slice(0, count);
            waveform.Read((scaled >> BitOperations.Log2(Phases)) - HalfTaps + 1, source);
            IqMath.Filter(source, Taps.AsSpan((int)(scaled & (Phases - 1)) * 2 * HalfTaps, 2 * HalfTaps), delayed);
            IqMath.Rotate(delayed, path.TurnsPerSample, delayed);
            Add(delayed, path.Gain.Times(IqMath.FromTurns(path.TurnsPerSample * elapsed)), elapsed, samples.Slice(at, count));
            at += count;
        }
    }

    private static float[] KaiserSincTable()
    {
        const double Beta = 3.5;
        static double BesselI0(double x)
        {
            double sum = 1, term = 1;
            for (int k = 1; k < 12; k++)
            {
                sum += term *= x * x / (4 * k * k);
            }

            return sum;
        }

        float[] table = new float[Phases * 2 * HalfTaps];
        for (int i = 0; i < table.Length; i++)
        {
            double x = (i % (2 * HalfTaps)) - HalfTaps + 1 - (i / (2 * HalfTaps) / (double)Phases);
            double window = BesselI0(Beta * Math.Sqrt(1 - (x * x / (HalfTaps * HalfTaps)))) / BesselI0(Beta);
            table[i] = (float)(x == 0 ? 1 : window * double.SinPi(x) / (Math.PI * x));
        }

        return table;
    }

    private void Add(Iq delayed, Complex gain, double elapsed, Iq samples)
    {
        if (path.PhaseNoiseTurns is not { } wander)
        {
            IqMath.AddScaled(delayed, gain, samples);
            return;
        }

        for (int n = 0; n < delayed.Length; n += PhaseNoiseStep)
        {
            float turns = wander[(int)Math.Clamp((elapsed + n) / PhaseNoiseStep, 0, wander.Length - 1)];
            IqMath.AddScaled(delayed.Slice(n, PhaseNoiseStep), gain * IqMath.FromTurns(turns), samples.Slice(n, PhaseNoiseStep));
        }
    }
}
