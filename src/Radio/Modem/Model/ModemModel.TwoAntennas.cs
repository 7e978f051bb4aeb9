using System.Numerics;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>A replica at one of two antennas, with what lies over each of its stretches.</summary>
internal readonly ref struct AntennaView(ReplicaShape shape, ReadOnlySpan<Disturbance> over)
{
    public ReplicaShape Shape { get; } = shape;

    public ReadOnlySpan<Disturbance> Over { get; } = over;
}

// The same chance where the modem combines two antennas.
internal sealed partial class ModemModel
{
    // Two antennas may cancel an interferer by luck, but their estimates are never good enough for more than this.
    private const double LeastNoiseFactor = 0.1;

    private SubcarrierModel? _atSecond;
    private SubcarrierModel? _combined;

    /// <param name="first">The replica at one antenna.</param>
    /// <param name="second">At the other.</param>
    /// <param name="shared">By stretch, the mean of the first's disturbance times the second's conjugate.</param>
    /// <param name="noiseKey">Names the noise on its preambles.</param>
    public double Chance(AntennaView first, AntennaView second, ReadOnlySpan<Complex> shared, ulong noiseKey)
    {
        double missed = 1 - ChanceToFind(first.Shape, first.Over[0]);
        missed *= 1 - ChanceToFind(second.Shape, second.Over[0]);
        if (missed == 1)
        {
            return 0;
        }

        AntennaView stronger = first.Shape.Power >= second.Shape.Power ? first : second;
        Span<double> leaked = stackalloc double[Stretches];
        double leastSinr = double.MaxValue;
        for (int stretch = 1; stretch < Stretches; stretch++)
        {
            leaked[stretch] = LeakedShare(stronger.Shape, stretch);
            double atFirst = FlatSinr(stronger.Shape.Power, first.Over[stretch], leaked[stretch]);
            double atSecond = FlatSinr(stronger.Shape.Power, second.Over[stretch], leaked[stretch]);
            leastSinr = Math.Min(leastSinr, Math.Min(atFirst, atSecond));
        }

        // Most replicas would pass on their stronger antenna alone, even under the other's disturbance.
        bool isStrong = _leastPreambleSinr is null && leastSinr > SureSinr;
        if (isStrong && AreEchoesHarmless(stronger.Shape, leastSinr, stronger.Over))
        {
            return 1 - missed;
        }

        _atSecond ??= new SubcarrierModel(_sampleRateHz, Leakage);
        Subcarriers.Load(first.Shape);
        _atSecond.Load(second.Shape);
        double preambleSinr = Subcarriers.Estimate(first.Over[1], leaked[1], noiseKey)
            + _atSecond.Estimate(second.Over[1], leaked[1], RandomStream.Derive(noiseKey, 1));
        if (preambleSinr < _leastPreambleSinr)
        {
            return 0;
        }

        double firstSymbolSinr = CombinedSinr(first, second, 2, shared[2], leaked[2]);
        double secondSymbolSinr = CombinedSinr(first, second, 3, shared[3], leaked[3]);
        return (1 - missed) * DataChance(firstSymbolSinr, secondSymbolSinr);
    }

    private double CombinedSinr(AntennaView first, AntennaView second, int stretch, Complex shared, double leaked)
    {
        double firstShare = Subcarriers.AntennaWeight / (Subcarriers.AntennaWeight + _atSecond!.AntennaWeight);
        double secondShare = 1 - firstShare;
        _combined ??= new SubcarrierModel(_sampleRateHz);
        _combined.StartCombining();
        _combined.Add(Subcarriers, firstShare, first.Over[stretch], leaked);
        _combined.Add(_atSecond, secondShare, second.Over[stretch], leaked);

        // What both antennas hear of one source adds up with its phase: as the replica does, or against it.
        double firstGain = firstShare / Math.Sqrt(Math.Max(first.Shape.Power, 1e-30));
        double secondGain = secondShare / Math.Sqrt(Math.Max(second.Shape.Power, 1e-30));
        Complex alike = first.Shape.CorrelationWith(second.Shape);
        double apart = (firstGain * firstGain * first.Over[stretch].Total)
            + (secondGain * secondGain * second.Over[stretch].Total)
            + (leaked * ((firstShare * firstShare) + (secondShare * secondShare)));
        double together = (2 * firstGain * secondGain * Complex.Conjugate(alike).Times(shared).Real)
            + (2 * firstShare * secondShare * leaked * alike.Norm());
        double notchScale = first.Shape.Paths.Length == 1 ? 1 : _curves.Modem.NotchScale;
        return _combined.CombinedSinr(Math.Max(LeastNoiseFactor, 1 + (together / apart)), notchScale);
    }
}
