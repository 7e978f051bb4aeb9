using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>The robust detector's score at one lag, maximised over frequency bins half a main lobe apart.</summary>
internal sealed unsafe class FrequencySearch
{
    private readonly InterruptSignal _signal;
    private readonly Fft _fft;
    private readonly IqBuffer _spectrum;
    private readonly IqBuffer _searched;

    // Where the bins fit one vector, a direct transform beats the fast one: for each code, c[q]·e^(−j2πqk/B) by lane k.
    private readonly IqBuffer[]? _direct;

    public FrequencySearch(DetectorSettings settings)
    {
        int size = TransformSize(settings), half = HalfBins(settings);
        (_signal, _fft, _spectrum, _searched) = (InterruptSignal.Of(settings.N, settings.Q), Fft.OfSize(size), new(size), new(size));
        for (int bin = -half; bin <= half; bin++)
        {
            _searched[_fft.PositionOf(bin)] = 1;
        }

        _direct = Bins(settings) > Lanes ? null : Array.ConvertAll(Enum.GetValues<InterruptKind>(), kind => IqBuffer.From(settings.Q * Lanes, i =>
            i % Lanes > 2 * half ? 0 : _signal.Code(kind)[i / Lanes] * IqMath.FromTurns(-(double)(i / Lanes) * ((i % Lanes) - half) / size)));
    }

    public static int Bins(DetectorSettings settings) => Math.Min(TransformSize(settings), (2 * HalfBins(settings)) + 1);

    /// <summary>The score of Q first-stage values that lie <paramref name="stride"/> floats apart.</summary>
    [MethodImpl(Hot)]
    public float Score(float* re, float* im, int stride, InterruptKind kind)
    {
        ReadOnlySpan<float> code = _signal.Code(kind);
        Floats best = default;
        float energy = 0;
        if (_direct?[(int)kind] is { } table)
        {
            Floats rr = default, ii = default, ri = default, ir = default;
            for (int q = 0; q < code.Length; q++, re += stride, im += stride)
            {
                Floats wr = Load(table.Re + (q * Lanes)), wi = Load(table.Im + (q * Lanes)), vr = All(*re), vi = All(*im);
                (rr, ii, ri, ir) = (Fma(vr, wr, rr), Fma(vi, wi, ii), Fma(vr, wi, ri), Fma(vi, wr, ir));
                energy += (*re * *re) + (*im * *im);
            }

            best = Norm(rr - ii, ri + ir);
        }
        else
        {
            float* binRe = _spectrum.Re, binIm = _spectrum.Im;
            _spectrum.All.Clear();
            for (int q = 0; q < code.Length; q++, re += stride, im += stride)
            {
                (binRe[q], binIm[q]) = (code[q] * *re, code[q] * *im);
                energy += (*re * *re) + (*im * *im);
            }

            _fft.Forward(_spectrum.All);
            for (int k = 0; k < _fft.Size; k += Lanes)
            {
                best = Vector512.MaxNative(best, Norm(Load(binRe + k), Load(binIm + k)) * Load(_searched.Re + k));
            }
        }

        return Largest(best) / (code.Length * energy);
    }

    private static int TransformSize(DetectorSettings settings) => 2 * (settings.Q + 1);

    private static int HalfBins(DetectorSettings settings) => (int)Math.Min(
        TransformSize(settings) / 2, Math.Round(settings.SearchHz * settings.N / InterruptSignal.SampleRateHz * TransformSize(settings)));
}
