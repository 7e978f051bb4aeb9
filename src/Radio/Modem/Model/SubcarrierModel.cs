using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using static Emulation.Radio.Simd;
using static Emulation.Radio.WarningPacket;

namespace Emulation.Radio;

/// <summary>
/// Follows a replica subcarrier by subcarrier, without samples. The modem's own estimator gets a noisy preamble, and a
/// data symbol counts as the flat SINR whose soft values have the same Chernoff bound. It holds only scratch space.
/// </summary>
internal sealed class SubcarrierModel
{
    private const double UsedShare = (double)UsedSubcarriers / TransformSize;
    private const double FrameWidthHz = 52 * 156_250;
    private const int MostHalvings = 16;

    private readonly float[] _bins = [.. Enumerable.Range(0, UsedSubcarriers).Select(used => (float)Bin(used))];
    private readonly float[] _frameDensity;
    private readonly LeakageDensities? _leakage;
    private readonly float[] _channelRe = new float[UsedSubcarriers];
    private readonly float[] _channelIm = new float[UsedSubcarriers];
    private readonly float[] _noise = new float[UsedSubcarriers];
    private readonly float[] _drawn = new float[2 * TransformSize];
    private readonly Complex[] _estimate = new Complex[UsedSubcarriers];

    // A soft value's mean, the part that the other bit of its subcarrier adds or takes, and the weight of its noise.
    private readonly float[] _along = new float[UsedSubcarriers];
    private readonly float[] _across = new float[UsedSubcarriers];
    private readonly float[] _weight = new float[UsedSubcarriers];

    // Levels are kept relative to the replica's power, so that floats can hold them.
    private double _power;
    private double _spiltShare;

    public SubcarrierModel(double sampleRateHz, LeakageDensities? leakage = null)
    {
        _leakage = leakage;
        float frameBins = (float)(FrameWidthHz / sampleRateHz * TransformSize);
        _frameDensity =
            Array.ConvertAll(_bins, bin => Math.Abs(bin) <= frameBins / 2 ? UsedSubcarriers / frameBins : 0);
    }

    /// <summary>What the modem weights this antenna's soft values by, after <see cref="Estimate"/>.</summary>
    public double AntennaWeight { get; private set; }

    /// <summary>Takes up a replica's channel.</summary>
    [MethodImpl(Hot)]
    public void Load(ReplicaShape shape)
    {
        _power = Math.Max(shape.Power, 1e-30);
        _spiltShare = 0;
        Array.Clear(_channelRe);
        Array.Clear(_channelIm);
        foreach (PathEffect path in shape.Paths)
        {
            double delay = path.StartSample - shape.LockSample;
            double inWindow = ShareInWindow(delay);
            Complex gain = path.Gain / Math.Sqrt(_power);
            _spiltShare += gain.Norm() * (1 - (inWindow * inWindow));
            AddPath(gain * inWindow, delay);
        }
    }

    /// <summary>
    /// Estimates the channel from a preamble with drawn noise, and returns the SINR that the modem reads.
    /// </summary>
    [MethodImpl(Hot)]
    public double Estimate(in Disturbance preamble, double leakedShare, ulong noiseKey)
    {
        SetNoise(preamble, leakedShare);
        var drawn = new Iq(_drawn.AsSpan(0, TransformSize), _drawn.AsSpan(TransformSize));
        drawn.Clear();
        GaussianNoise.Add(noiseKey, 0, 1, drawn);
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            var noise = new Complex(drawn.Re[used], drawn.Im[used]);
            _estimate[used] = ChannelAt(used) + (noise * MathF.Sqrt(_noise[used]));
        }

        double sinr = ChannelEstimator.Smooth(_estimate, out double noiseEnergy);
        AntennaWeight = 1 / (noiseEnergy + 1e-12);
        Match();
        return sinr;
    }

    /// <summary>As <see cref="EffectiveSinr"/>, under white noise and for a receiver that knows the channel.</summary>
    [MethodImpl(Hot)]
    public double IdealEffectiveSinr(double meanSinr, double notchScale)
    {
        double unit = 2 * UsedShare * notchScale;
        Floats sum = default;
        for (int used = 0; used < UsedSubcarriers; used += Lanes)
        {
            sum += Exp(Norm(At(_channelRe, used), At(_channelIm, used)) * (float)(-meanSinr / unit));
        }

        return -unit * Math.Log(Sum(sum) / UsedSubcarriers);
    }

    /// <summary>The SINR at which a data symbol on a flat channel decodes as well.</summary>
    [MethodImpl(Hot)]
    public double EffectiveSinr(in Disturbance symbol, double leakedShare, double notchScale)
    {
        SetNoise(symbol, leakedShare);
        return SinrOfSoftValues(notchScale);
    }

    /// <summary>Forgets the soft values, so that those of several antennas can be added.</summary>
    public void StartCombining()
    {
        Array.Clear(_along);
        Array.Clear(_across);
        Array.Clear(_noise);
        Array.Fill(_weight, 1);
    }

    /// <summary>Adds a data symbol's soft values at an antenna that has made its estimate.</summary>
    public void Add(SubcarrierModel antenna, double share, in Disturbance symbol, double leakedShare)
    {
        antenna.SetNoise(symbol, leakedShare);
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            _along[used] += (float)share * antenna._along[used];
            _across[used] += (float)share * antenna._across[used];
            _noise[used] += (float)(share * share) * antenna._weight[used] * antenna._noise[used];
        }
    }

    /// <summary>That of the soft values added, whose noise is a factor stronger than its parts together.</summary>
    public double CombinedSinr(double noiseFactor, double notchScale) =>
        SinrOfSoftValues(notchScale * noiseFactor) / noiseFactor;

    [MethodImpl(Hot)]
    private double SinrOfSoftValues(double notchScale)
    {
        double mean = 0;
        double variance = double.Epsilon;
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            _noise[used] *= (float)notchScale;
            mean += _along[used];
            variance += _weight[used] * _noise[used];
        }

        // The bound is convex in its tilt. The best tilt is this one for even noise and a true estimate, or else less.
        double tilt = mean / variance;
        double least = 1;
        for (int step = 0; step < MostHalvings; step++)
        {
            double bound = ChernoffBound((float)tilt);
            if (bound >= least && least < 1)
            {
                break;
            }

            least = Math.Min(least, bound);
            tilt *= step < 4 ? 0.8 : 0.5;
        }

        return -2 * Math.Log(Math.Max(least, 1e-30)) * UsedShare * notchScale;
    }

    // A path that lies outside the prefix has part of its transform filled by the neighbouring symbol.
    private static double ShareInWindow(double delay)
    {
        double tooLate = delay - PacketDemodulator.TransformOffset;
        double tooEarly = PacketDemodulator.TransformOffset - PrefixSamples - delay;
        return 1 - Math.Clamp(Math.Max(tooLate, tooEarly) / TransformSize, 0, 1);
    }

    [MethodImpl(Inline)]
    private static Floats At(float[] values, int first) => Vector512.Create(values, first);

    [MethodImpl(Inline)]
    private Complex ChannelAt(int used) => new(_channelRe[used], _channelIm[used]);

    [MethodImpl(Hot)]
    private void AddPath(Complex gain, double delay)
    {
        for (int used = 0; used < UsedSubcarriers; used += Lanes)
        {
            Phasor(At(_bins, used) * (float)(-delay / TransformSize), out Floats re, out Floats im);
            Multiply(ref re, ref im, All((float)gain.Real), All((float)gain.Imaginary));
            (At(_channelRe, used) + re).CopyTo(_channelRe, used);
            (At(_channelIm, used) + im).CopyTo(_channelIm, used);
        }
    }

    // Each subcarrier's noise, scaled up by what blanking and leakage take from the signal.
    [MethodImpl(Hot)]
    private void SetNoise(in Disturbance over, double leakedShare)
    {
        double kept = Math.Max(1e-6, (1 - over.BlankShare) * (1 - leakedShare));
        double even = (((over.White * UsedShare) + over.Warnings) / _power) + _spiltShare;
        float evenNoise = (float)(even / kept);
        float frames = (float)(over.Frames / _power / kept);
        float leaked = (float)((1 - kept) / kept);
        for (int used = 0; used < UsedSubcarriers; used += Lanes)
        {
            Floats own = Norm(At(_channelRe, used), At(_channelIm, used));
            (All(evenNoise) + (At(_frameDensity, used) * frames) + (own * leaked)).CopyTo(_noise, used);
        }

        if (_leakage is null)
        {
            return;
        }

        float control = (float)(over.FromControl / _power / kept);
        float interrupts = (float)(over.FromInterrupts / _power / kept);
        for (int used = 0; used < UsedSubcarriers; used += Lanes)
        {
            Floats added = At(_leakage.FromControl, used) * control;
            added += At(_leakage.FromInterrupts, used) * interrupts;
            (At(_noise, used) + added).CopyTo(_noise, used);
        }
    }

    // The pilots take out the phase that all subcarriers share.
    [MethodImpl(Hot)]
    private void Match()
    {
        Complex common = 0;
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            common += ChannelAt(used).Times(Complex.Conjugate(_estimate[used]));
        }

        Complex turn = IqMath.FromTurns(-common.Turns());
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            Complex matched = ChannelAt(used).Times(Complex.Conjugate(_estimate[used])).Times(turn);
            _along[used] = (float)matched.Real;
            _across[used] = (float)matched.Imaginary;
            _weight[used] = (float)_estimate[used].Norm();
        }
    }

    // The mean of exp(−tilt × soft value) over the subcarriers, the noise and the other bit.
    [MethodImpl(Hot)]
    private double ChernoffBound(float tilt)
    {
        Floats sum = default;
        for (int used = 0; used < UsedSubcarriers; used += Lanes)
        {
            Floats spread = At(_weight, used) * At(_noise, used) * (tilt / 2);
            Floats exponent = (spread - At(_along, used)) * tilt;
            Floats crosstalk = At(_across, used) * tilt;
            sum += Exp(exponent + crosstalk) + Exp(exponent - crosstalk);
        }

        return Sum(sum) / (2 * UsedSubcarriers);
    }

    [MethodImpl(Inline)]
    private static Floats Exp(Floats exponent) => Vector512.Exp(Vector512.Clamp(exponent, All(-60), All(60)));
}
