using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>
/// Adds hundreds of chirp blocks at the cost of a few transforms. A block that starts on a whole sample is the chirp
/// times a slow tone, which stands for its fraction of a sample and its carrier offset. Every such tone is a mix of a
/// few fixed ones (Lagrange interpolation at Chebyshev nodes, to better than −55 dB), so the sum of all blocks is a few
/// impulse trains, each convolved with one fixed pulse.
/// </summary>
internal sealed unsafe class ChirpConvolver
{
    private static readonly (double MaxOffsetBins, int Rank)[] Tiers = [(0.05, 6), (1.7, 14)];
    private static readonly ConcurrentDictionary<(int N, int Tier), (float[] Nodes, float[] Weights, IqBuffer[] Spectra)> Bases = new();

    [ThreadStatic]
    private static ChirpConvolver? _recent;

    private readonly (int N, int Tier) _kind;
    private readonly Fft _fft;
    private readonly float[] _nodes;
    private readonly float[] _weights;
    private readonly IqBuffer[] _spectra;
    private readonly IqBuffer _train;
    private readonly IqBuffer _sum;

    // Blocks wait here, so that one train at a time can be built and transformed in the first-level cache.
    private int[] _starts = [];
    private IqBuffer _gains = new(0);
    private IqBuffer _tones = new(0);
    private int _waiting;

    private ChirpConvolver(InterruptSignal signal, int tier)
    {
        (_kind, _fft) = ((signal.N, tier), Fft.OfSize(4 * signal.N));
        (_nodes, _weights, _spectra) = Bases.GetOrAdd(_kind, _ => Basis(signal, tier));
        (_train, _sum) = (new(_fft.Size), new(_fft.Size));
    }

    /// <summary>This thread's convolver, if it beats adding that many blocks as tones.</summary>
    public static ChirpConvolver? For(InterruptSignal signal, double maxOffsetBins, double blocks)
    {
        const int BlocksPerTransform = 40;
        int tier = maxOffsetBins <= Tiers[0].MaxOffsetBins ? 0 : 1;
        return maxOffsetBins > Tiers[tier].MaxOffsetBins || blocks < BlocksPerTransform * (Tiers[tier].Rank + 1) ? null
            : _recent?._kind == (signal.N, tier) ? _recent : _recent = new(signal, tier);
    }

    /// <summary>Adds amplitude·z[m]·e^(j2π(turns + toneBins·m/N)) at start + m. The start is between −N and 3N.</summary>
    [MethodImpl(Inline)]
    public void AddBlock(int start, float amplitude, double turns, double toneBins)
    {
        if (_waiting == _starts.Length)
        {
            Grow();
        }

        _starts[_waiting] = start + _kind.N;
        (_gains.Re[_waiting], _gains.Im[_waiting], _tones.Re[_waiting]) = (amplitude, Wrap(turns + (toneBins / 2)), (float)toneBins);
        _waiting++;
    }

    /// <summary>Adds the blocks given since the last call to at most 3N samples.</summary>
    [MethodImpl(Hot)]
    public void AddTo(Iq samples)
    {
        ToPhasors();
        _sum.All.Clear();
        for (int r = 0; r < _nodes.Length; r++)
        {
            _train.All.Clear();
            Scatter(r);
            _fft.Forward(_train.All);
            IqMath.AddProduct(_train.All, _spectra[r].All, _sum.All);
        }

        _waiting = 0;
        _fft.Inverse(_sum.All);
        IqMath.AddScaled(_sum.Slice(_kind.N, samples.Length), 1, samples);
    }

    // Tones lie from one bin below zero up to zero, widened by the offsets on either side.
    private static (float[], float[], IqBuffer[]) Basis(InterruptSignal signal, int tier)
    {
        (double maxOffsetBins, int rank) = Tiers[tier];
        float[] nodes = [.. Enumerable.Range(0, rank).Select(r => (float)(-0.5 + ((0.5 + maxOffsetBins) * double.CosPi((r + 0.5) / rank))))];
        float[] weights = Array.ConvertAll(nodes, node => (float)(1 / nodes.Where(other => other != node).Aggregate(1.0, (product, other) => product * (node - other))));
        Fft fft = Fft.OfSize(4 * signal.N);
        return (nodes, weights, Array.ConvertAll(nodes, node =>
        {
            IqBuffer pulse = IqBuffer.From(fft.Size, m =>
                m < signal.N ? signal.Chirp[m] * IqMath.FromTurns(node * (((double)m / signal.N) - 0.5)) / fft.Size : Complex.Zero);
            fft.Forward(pulse.All);
            return pulse;
        }));
    }

    private void Grow()
    {
        Array.Resize(ref _starts, Math.Max(4096, 2 * _starts.Length));
        (IqBuffer gains, IqBuffer tones) = (new(_starts.Length), new(_starts.Length));
        _gains.All.CopyTo(gains.All);
        _tones.All.CopyTo(tones.All);
        (_gains, _tones) = (gains, tones);
    }

    // The gains are amplitudes and turns until here.
    [MethodImpl(Hot)]
    private void ToPhasors()
    {
        for (float* re = _gains.Re, im = _gains.Im, end = re + _waiting; re < end; re += Lanes, im += Lanes)
        {
            Phasor(Load(im), out Floats cos, out Floats sin);
            Store(im, sin * Load(re));
            Store(re, cos * Load(re));
        }
    }

    [MethodImpl(Hot)]
    private void Scatter(int r)
    {
        float* re = _gains.Re, im = _gains.Im, tones = _tones.Re, trainRe = _train.Re, trainIm = _train.Im;
        float* partRe = stackalloc float[2 * Lanes], partIm = partRe + Lanes;
        ReadOnlySpan<float> nodes = _nodes;
        Floats weight = All(_weights[r]);
        for (int first = 0; first < _waiting; first += Lanes)
        {
            Floats tone = Load(tones + first), share = weight;
            for (int other = 0; other < nodes.Length; other++)
            {
                share = other == r ? share : share * (tone - All(nodes[other]));
            }

            Store(partRe, share * Load(re + first));
            Store(partIm, share * Load(im + first));
            ReadOnlySpan<int> starts = _starts.AsSpan(first, Math.Min(Lanes, _waiting - first));
            for (int i = 0; i < starts.Length; i++)
            {
                trainRe[starts[i]] += partRe[i];
                trainIm[starts[i]] += partIm[i];
            }
        }
    }
}
