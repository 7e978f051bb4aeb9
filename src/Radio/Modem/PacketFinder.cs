using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using static Emulation.Radio.Simd;
using static Emulation.Radio.WarningPacket;

namespace Emulation.Radio;

/// <summary>A place where a packet seems to start, and its carrier offset to within the search's step.</summary>
internal readonly record struct PacketCandidate(int Start, double TurnsPerSample);

/// <summary>Finds packets blind: the normalised correlation with the preamble, at every sample and a few carrier offsets.</summary>
internal sealed unsafe class PacketFinder
{
    /// <summary>Half a turn across the preamble, which costs at most 0.9 dB midway between two hypotheses.</summary>
    public const double StepTurnsPerSample = 0.5 / SymbolSamples;

    // The share of the window's energy that must match. White noise passes once in 10⁹ samples; a packet at 0 dB gives 0.5.
    private const float Threshold = 0.13f;
    private const int PeakHalfWidth = 8;
    private const int Size = 1024;
    private const int Lags = Size - SymbolSamples;

    private readonly Fft _fft = Fft.OfSize(Size);
    private readonly IqBuffer _spectrum = new(Size);
    private readonly IqBuffer _correlation = new(Size);
    private readonly IqBuffer _best = new(Size);
    private readonly IqBuffer _energy = new(Size + Lanes);
    private readonly IqBuffer _shifted = new(SymbolSamples);
    private readonly (double TurnsPerSample, IqBuffer Filter)[] _hypotheses;
    private readonly double _preambleEnergy = IqMath.Energy(Preamble.All);

    public PacketFinder(double maxTurnsPerSample)
    {
        int steps = HypothesesEachSide(maxTurnsPerSample);
        _hypotheses = [.. Enumerable.Range(-steps, (2 * steps) + 1).Select(step =>
        {
            IqMath.Rotate(Preamble.All, step * StepTurnsPerSample, _shifted.All);
            return (step * StepTurnsPerSample, _fft.MatchedFilter(_shifted.All));
        })];
    }

    public static int HypothesesEachSide(double maxTurnsPerSample) =>
        (int)Math.Round(maxTurnsPerSample / StepTurnsPerSample);

    /// <summary>Adds the peaks that start from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    [MethodImpl(Hot)]
    public void Find(Iq samples, int first, int end, List<PacketCandidate> found)
    {
        for (int from = first; from < end; from += Lags - (2 * PeakHalfWidth))
        {
            int origin = Math.Max(0, from - PeakHalfWidth), count = Math.Min(Size, samples.Length - origin);
            samples.Slice(origin, count).CopyTo(_spectrum.All);
            _spectrum.Slice(count, Size - count).Clear();
            Correlate();
            PickPeaks(from - origin, Math.Min(from + Lags - (2 * PeakHalfWidth), end) - origin, origin, found);
        }
    }

    /// <summary>Whether a candidate's preamble is still there, after cancellation has changed the samples.</summary>
    [MethodImpl(Hot)]
    public bool StillThere(Iq packet, double turnsPerSample)
    {
        IqMath.Rotate(packet.Slice(0, SymbolSamples), -turnsPerSample, _shifted.All);
        return IqMath.Correlate(_shifted.All, Preamble.All).Norm() > Threshold * _preambleEnergy * IqMath.Energy(_shifted.All);
    }

    // Leaves the best score of each lag in _best.Re and its hypothesis in _best.Im.
    [MethodImpl(Hot)]
    private void Correlate()
    {
        float* power = _energy.Re, sums = _energy.Im, score = _best.Re, which = _best.Im;
        for (int n = 0; n < Size; n += Lanes)
        {
            Store(power + n, Norm(Load(_spectrum.Re + n), Load(_spectrum.Im + n)));
        }

        // Window energies as sums of sums: a running total would lose weak samples that follow strong ones.
        for (int n = 0; n < Size; n += Lanes)
        {
            Floats sum = default;
            for (int k = 0; k < Lanes; k++)
            {
                sum += Load(power + n + k);
            }

            Store(sums + n, sum);
        }

        _fft.Forward(_spectrum.All);
        _best.All.Clear();
        for (int h = 0; h < _hypotheses.Length; h++)
        {
            _fft.InverseOfProduct(_spectrum.All, _hypotheses[h].Filter, _correlation.All);
            for (int n = 0; n < Lags; n += Lanes)
            {
                Floats match = Norm(Load(_correlation.Re + n), Load(_correlation.Im + n));
                Floats better = Vector512.GreaterThan(match, Load(score + n));
                Store(score + n, Vector512.ConditionalSelect(better, match, Load(score + n)));
                Store(which + n, Vector512.ConditionalSelect(better, All(h), Load(which + n)));
            }
        }

        for (int n = 0; n < Lags; n += Lanes)
        {
            // Starting from one noise sample's energy keeps blank stretches from dividing by zero.
            Floats energy = All(1);
            for (int k = 0; k < SymbolSamples; k += Lanes)
            {
                energy += Load(sums + n + k);
            }

            Store(score + n, Load(score + n) / (energy * (float)_preambleEnergy));
        }
    }

    [MethodImpl(Hot)]
    private void PickPeaks(int first, int end, int origin, List<PacketCandidate> found)
    {
        float* score = _best.Re;
        for (int n = first & -Lanes; n < end; n += Lanes)
        {
            for (ulong lanes = Vector512.GreaterThan(Load(score + n), All(Threshold)).ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
            {
                int lag = n + BitOperations.TrailingZeroCount(lanes);
                bool peak = lag >= first && lag < end;
                for (int k = Math.Max(0, lag - PeakHalfWidth); peak && k <= lag + PeakHalfWidth; k++)
                {
                    peak = score[k] <= score[lag];
                }

                if (peak)
                {
                    found.Add(new(origin + lag, _hypotheses[(int)_best.Im[lag]].TurnsPerSample));
                }
            }
        }
    }
}
