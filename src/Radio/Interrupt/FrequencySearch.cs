using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>The robust detector's score at one lag, maximised over frequency bins half a main lobe apart.</summary>
internal sealed unsafe class FrequencySearch
{
    private const int FewHalfBins = 3;

    // The third bin turns by 3/16 of a circle within an eighth of the signal, which costs a plain sum 11% of its power.
    private const float BoundMargin = 1.25f;

    private readonly InterruptSignal _signal;
    private readonly int _groupBlocks;
    private readonly Fft _fft;
    private readonly IqBuffer _spectrum;
    private readonly IqBuffer _searched;

    // For each code and bin k from 0 up, c[q]·e^(j2πqk/B).
    private readonly IqBuffer[][] _weights;

    public FrequencySearch(DetectorSettings settings)
    {
        int size = TransformSize(settings), half = HalfBins(settings);
        (_signal, _fft, _spectrum, _searched) = (settings.Signal, Fft.OfSize(size), new(size), new(size));
        _groupBlocks = (settings.Q + 1) / 8;
        for (int bin = -half; bin <= half; bin++)
        {
            _searched[_fft.PositionOf(bin)] = 1;
        }

        _weights = Array.ConvertAll(Enum.GetValues<InterruptKind>(), kind => Enumerable.Range(0, half > FewHalfBins ? 0 : half + 1).Select(bin =>
            IqBuffer.From(settings.Q, q => _signal.Code(kind)[q] * IqMath.FromTurns((double)q * bin / size))).ToArray());
    }

    /// <summary>Whether there are so few bins that <see cref="Passing"/> beats a transform of one lag.</summary>
    public bool HasFewBins => _weights[0].Length > 0;

    public static int Bins(DetectorSettings settings) => Math.Min(TransformSize(settings), (2 * HalfBins(settings)) + 1);

    /// <summary>The score of Q first-stage values that lie <paramref name="stride"/> floats apart.</summary>
    [MethodImpl(Hot)]
    public float Score(float* re, float* im, int stride, InterruptKind kind)
    {
        Floats best = default;
        float* binRe = _spectrum.Re, binIm = _spectrum.Im;
        float energy = (float)IqMath.Energy(Despread(re, im, stride, kind));
        _fft.Forward(_spectrum.All);
        for (int k = 0; k < _fft.Size; k += Lanes)
        {
            best = Vector512.MaxNative(best, Norm(Load(binRe + k), Load(binIm + k)) * Load(_searched.Re + k));
        }

        return Largest(best) / (_signal.Q * energy);
    }

    /// <summary>Takes the code off Q first-stage values, and returns them with one zero at their end.</summary>
    [MethodImpl(Inline)]
    public Iq Despread(float* re, float* im, int stride, InterruptKind kind)
    {
        ReadOnlySpan<float> code = _signal.Code(kind);
        float* binRe = _spectrum.Re, binIm = _spectrum.Im;
        _spectrum.All.Clear();
        for (int q = 0; q < code.Length; q++, re += stride, im += stride)
        {
            (binRe[q], binIm[q]) = (code[q] * *re, code[q] * *im);
        }

        return _spectrum.Slice(0, code.Length + 1);
    }

    /// <summary>
    /// The score of two antennas, each just despread. Their sums in the strongest bin are estimates of their channels.
    /// The blocks are combined by those, and scored as one antenna's.
    /// </summary>
    [MethodImpl(Hot)]
    public float CombinedScore(FrequencySearch other)
    {
        Iq first = _spectrum.Slice(0, _signal.Q + 1);
        Iq second = other._spectrum.Slice(0, _signal.Q + 1);
        double firstEnergy = IqMath.Energy(first);
        double secondEnergy = IqMath.Energy(second);
        Complex shared = IqMath.Correlate(first, second);
        _fft.Forward(_spectrum.All);
        _fft.Forward(other._spectrum.All);

        int bin = StrongestBin(other._spectrum);
        Complex firstSum = _spectrum[bin];
        Complex secondSum = other._spectrum[bin];
        double gathered = firstSum.Norm() + secondSum.Norm();
        double energy = (firstSum.Norm() * firstEnergy) + (secondSum.Norm() * secondEnergy)
            + (2 * Complex.Conjugate(firstSum).Times(secondSum).Times(shared).Real);
        return (float)(gathered * gathered / (_signal.Q * energy));
    }

    /// <summary>
    /// Those of 16 neighbouring lags whose score's numerator exceeds <paramref name="least"/>, from Q vectors of
    /// first-stage values.
    /// </summary>
    [MethodImpl(Hot)]
    public uint Passing(uint lanes, Floats* re, Floats* im, InterruptKind kind, Floats least)
    {
        IqBuffer[] bins = _weights[(int)kind];
        Floats best = default;
        lanes &= (uint)Vector512.GreaterThan(Bound(re, im, kind), least).ExtractMostSignificantBits();
        for (int bin = 0, count = _signal.Q; lanes != 0 && bin < bins.Length; bin += 2)
        {
            // The same four sums give bins k and −k, and two such pairs at a time keep the multipliers busy.
            IqBuffer first = bins[bin], second = bins[Math.Min(bin + 1, bins.Length - 1)];
            float* cos1 = first.Re, sin1 = first.Im, cos2 = second.Re, sin2 = second.Im;
            Floats rc1 = default, rs1 = default, ic1 = default, is1 = default, rc2 = default, rs2 = default, ic2 = default, is2 = default;
            for (nint q = 0; q < count; q++)
            {
                Floats vr = re[q], vi = im[q], c1 = All(cos1[q]), s1 = All(sin1[q]), c2 = All(cos2[q]), s2 = All(sin2[q]);
                (rc1, rs1, ic1, is1) = (Fma(vr, c1, rc1), Fma(vr, s1, rs1), Fma(vi, c1, ic1), Fma(vi, s1, is1));
                (rc2, rs2, ic2, is2) = (Fma(vr, c2, rc2), Fma(vr, s2, rs2), Fma(vi, c2, ic2), Fma(vi, s2, is2));
            }

            best = Vector512.MaxNative(best, Vector512.MaxNative(Norm(rc1 + is1, ic1 - rs1), Norm(rc1 - is1, ic1 + rs1)));
            best = Vector512.MaxNative(best, Vector512.MaxNative(Norm(rc2 + is2, ic2 - rs2), Norm(rc2 - is2, ic2 + rs2)));
        }

        return lanes & (uint)Vector512.GreaterThan(best, least).ExtractMostSignificantBits();
    }

    [MethodImpl(Hot)]
    private int StrongestBin(IqBuffer other)
    {
        int strongest = 0;
        float most = -1;
        for (int k = 0; k < _fft.Size; k += Lanes)
        {
            Floats powers = Norm(Load(_spectrum.Re + k), Load(_spectrum.Im + k));
            powers = (powers + Norm(Load(other.Re + k), Load(other.Im + k))) * Load(_searched.Re + k);
            float largest = Largest(powers);
            if (largest > most)
            {
                most = largest;
                ulong lanes = Vector512.Equals(powers, All(largest)).ExtractMostSignificantBits();
                strongest = k + BitOperations.TrailingZeroCount(lanes);
            }
        }

        return strongest;
    }

    // Within a few blocks no bin turns far, so the sizes of short plain sums, added up, bound the sum in every bin.
    [MethodImpl(Hot)]
    private Floats Bound(Floats* re, Floats* im, InterruptKind kind)
    {
        ReadOnlySpan<float> code = _signal.Code(kind);
        Floats total = default;
        for (int first = 0; first < code.Length; first += _groupBlocks)
        {
            Floats sumRe = default, sumIm = default;
            for (int q = first, end = Math.Min(first + _groupBlocks, code.Length); q < end; q++)
            {
                (sumRe, sumIm) = (Fma(re[q], All(code[q]), sumRe), Fma(im[q], All(code[q]), sumIm));
            }

            total += Vector512.Sqrt(Norm(sumRe, sumIm));
        }

        return total * total * BoundMargin;
    }

    public static int TransformSize(DetectorSettings settings) => 2 * (settings.Q + 1);

    public static int HalfBins(DetectorSettings settings) => (int)Math.Min(
        TransformSize(settings) / 2,
        Math.Round(settings.SearchHz * settings.N / settings.SampleRateHz * TransformSize(settings)));
}
