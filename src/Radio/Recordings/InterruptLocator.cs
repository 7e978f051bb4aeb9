using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>How well a signal fits at one lag: the power that matches it, and its share of all there.</summary>
internal readonly record struct InterruptPeak(long Lag, double Power, double Score, bool Passes)
{
    /// <summary>
    /// Power alone would choose the cross-correlation of a stronger signal of the other kind, and the score alone
    /// is much the same all over the skirt of a strong peak.
    /// </summary>
    public bool Beats(InterruptPeak other) =>
        Passes && other.Passes ? Power > other.Power : Score > other.Score;
}

/// <summary>
/// Finds where a detected signal starts. A detector answers at the first lag that passes, which for a strong signal
/// is up to a block early.
/// </summary>
internal sealed class InterruptLocator
{
    private readonly InterruptSignal _signal;
    private readonly double _threshold;
    private readonly Fft _alongBlocks;
    private readonly Fft _acrossBlocks;
    private readonly IqBuffer _filter;
    private readonly IqBuffer _samples;
    private readonly IqBuffer _spectrum;

    // For each of the Q blocks, its correlation with the chirp at the 3N lags that are searched.
    private readonly IqBuffer[] _correlations;

    public InterruptLocator(DetectorSettings settings)
    {
        _signal = InterruptSignal.Of(settings.N, settings.Q);
        _threshold = RobustDetector.Threshold(settings);
        _alongBlocks = Fft.OfSize(4 * settings.N);
        _acrossBlocks = Fft.OfSize(2 * (settings.Q + 1));
        _filter = _alongBlocks.MatchedFilter(_signal.Chirp.All);
        _samples = new IqBuffer(_alongBlocks.Size);
        _spectrum = new IqBuffer(_acrossBlocks.Size);
        _correlations = [.. Enumerable.Range(0, settings.Q).Select(_ => new IqBuffer(3 * settings.N))];
    }

    /// <summary>The best lag from a block before the detection to two blocks after it, at any carrier offset.</summary>
    public InterruptPeak PeakNear(RecordedStretch recorded, Detection detection)
    {
        long firstLag = detection.Lag - _signal.N;
        for (int block = 0; block < _signal.Q; block++)
        {
            recorded.Read(firstLag + (block * _signal.N), _samples.All);
            _alongBlocks.Correlate(_samples.All, _filter, _correlations[block].All);
        }

        var best = new InterruptPeak(detection.Lag, Power: 0, Score: 0, Passes: false);
        for (int lag = 0; lag < 3 * _signal.N; lag++)
        {
            (double power, double score) = FitAt(lag, detection.Kind);
            var peak = new InterruptPeak(firstLag + lag, power, score, Passes: score > _threshold);
            if (peak.Beats(best))
            {
                best = peak;
            }
        }

        return best;
    }

    [MethodImpl(Simd.Hot)]
    private (double Power, double Score) FitAt(int lag, InterruptKind kind)
    {
        ReadOnlySpan<float> code = _signal.Code(kind);
        _spectrum.All.Clear();
        for (int block = 0; block < code.Length; block++)
        {
            _spectrum[block] = code[block] * _correlations[block][lag];
        }

        double energy = IqMath.Energy(_spectrum.All);
        _acrossBlocks.Forward(_spectrum.All);
        double power = 0;
        for (int bin = 0; bin < _spectrum.Length; bin++)
        {
            power = Math.Max(power, _spectrum[bin].Norm());
        }

        return (power, energy > 0 ? power / (code.Length * energy) : 0);
    }
}
