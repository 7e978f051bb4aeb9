using Emulation.Core;
using static Emulation.Radio.WarningPacket;

namespace Emulation.Radio;

/// <summary>The chance that <see cref="WarningReceiver"/> decodes a replica, from its measured curves.</summary>
internal sealed partial class ModemModel
{
    /// <summary>
    /// The stretches that count: the whole preamble, for finding it, and then each symbol's transform.
    /// </summary>
    public const int Stretches = 2 + DataSymbols;

    /// <summary>On a flat channel the curves show no loss from this SINR, 9 dB.</summary>
    public const double SureSinr = 8;

    // Echoes up to this many samples apart are estimated well, and from 20 dB the code bridges any notch of theirs.
    private const double ShortSpreadSamples = 12;
    private const double SureNotchedSinr = 100;

    private readonly ReceiverCurves _curves;
    private readonly double? _leastPreambleSinr;
    private readonly double _sampleRateHz;
    private readonly double _frameWeight;
    private readonly double _correctedTurnsPerSample;
    private readonly double _offsetLoss;
    private readonly int _hypothesesEachSide;
    private SubcarrierModel? _subcarriers;

    public ModemModel(ReceiverSettings settings, ReceiverCurves curves)
    {
        double searched = settings.MaxTurnsPerSample;
        bool correctsOffset = searched > PacketDemodulator.NegligibleTurnsPerSample;
        _curves = curves;
        _leastPreambleSinr = settings.PreambleSinrDb is { } db ? Units.FromDb(db) : null;
        _sampleRateHz = settings.SampleRateHz;
        _frameWeight = settings.SampleRateHz > 20e6 ? curves.Modem.WideOrdinaryWeight : curves.OrdinaryWeight;
        _correctedTurnsPerSample = correctsOffset ? searched : 0;
        _offsetLoss = correctsOffset ? Units.FromDb(curves.OffsetLossDb) : 1;
        _hypothesesEachSide = PacketFinder.HypothesesEachSide(searched);
    }

    /// <summary>Needed if a disturbance has power from other bands.</summary>
    public LeakageDensities? Leakage { get; init; }

    private SubcarrierModel Subcarriers => _subcarriers ??= new(_sampleRateHz, Leakage);

    /// <summary>Where one of the <see cref="Stretches"/> lies among a packet's samples.</summary>
    public static (int First, int Length) Stretch(int index) => index == 0
        ? (0, SymbolSamples)
        : (((index - 1) * SymbolSamples) + PacketDemodulator.TransformOffset, TransformSize);

    /// <param name="shape">The replica.</param>
    /// <param name="over">What lies over each of the <see cref="Stretches"/>.</param>
    /// <param name="noiseKey">Names the noise on its preamble.</param>
    public double Chance(ReplicaShape shape, ReadOnlySpan<Disturbance> over, ulong noiseKey)
    {
        double found = ChanceToFind(shape, over[0]);
        if (found == 0)
        {
            return 0;
        }

        Span<double> leaked = stackalloc double[Stretches];
        Span<double> sinr = stackalloc double[Stretches];
        for (int stretch = 1; stretch < Stretches; stretch++)
        {
            leaked[stretch] = LeakedShare(shape, stretch);
            sinr[stretch] = FlatSinr(shape.Power, over[stretch], leaked[stretch]);
        }

        double flat = DataChance(sinr[2], sinr[3]);
        double leastSinr = Math.Min(sinr[1], Math.Min(sinr[2], sinr[3]));
        if (flat == 0 || (_leastPreambleSinr is null && AreEchoesHarmless(shape, leastSinr, over)))
        {
            return found * _curves.Preamble.At(Units.ToDb(sinr[1])) * flat;
        }

        Subcarriers.Load(shape);
        if (Subcarriers.Estimate(over[1], leaked[1], noiseKey) < _leastPreambleSinr)
        {
            return 0;
        }

        double scale = shape.Paths.Length == 1 ? 1 : _curves.Modem.NotchScale;
        double firstSinr = Subcarriers.EffectiveSinr(over[2], leaked[2], scale);
        bool areAlike = over[3] == over[2] && leaked[3] == leaked[2];
        double secondSinr = areAlike ? firstSinr : Subcarriers.EffectiveSinr(over[3], leaked[3], scale);
        return found * DataChance(firstSinr, secondSinr);
    }

    /// <summary>The mean SINR at which a replica's notches leave it as sound as a flat one at a given SINR.</summary>
    public double SinrNeeded(ReplicaShape shape, double flatSinr)
    {
        Subcarriers.Load(shape);
        double notchScale = _curves.Modem.NotchScale;
        double needed = flatSinr;
        for (int pass = 0; pass < 6; pass++)
        {
            needed *= flatSinr / Math.Max(flatSinr / 2, Subcarriers.IdealEffectiveSinr(needed, notchScale));
        }

        return needed;
    }

    // Most replicas are so far from trouble that the estimator, which is the dear part, need not run.
    private bool AreEchoesHarmless(ReplicaShape shape, double leastSinr, ReadOnlySpan<Disturbance> over)
    {
        if (Leakage is not null && leastSinr <= SureNotchedSinr && IsLeakageFelt(over))
        {
            return false;
        }

        double spread = shape.Paths[^1].StartSample - shape.Paths[0].StartSample;
        if (spread == 0 || (spread <= ShortSpreadSamples && leastSinr > SureNotchedSinr))
        {
            return true;
        }

        if (spread > ShortSpreadSamples || leastSinr < SureSinr || over[1].Frames + over[2].Frames + over[3].Frames > 0)
        {
            return false;
        }

        Subcarriers.Load(shape);
        return Subcarriers.IdealEffectiveSinr(leastSinr, _curves.Modem.NotchScale) > SureSinr;
    }

    // Under a tenth of the white noise, it matters little how it lies over the subcarriers.
    private bool IsLeakageFelt(ReadOnlySpan<Disturbance> over)
    {
        foreach (Disturbance stretch in over)
        {
            if (10 * Leakage!.MeanOf(stretch) > stretch.White)
            {
                return true;
            }
        }

        return false;
    }

    private double LeakedShare(ReplicaShape shape, int stretch)
    {
        double offset = shape.Strongest.TurnsPerSample;
        double uncorrected = offset - Math.Clamp(offset, -_correctedTurnsPerSample, _correctedTurnsPerSample);
        (int first, int length) = Stretch(stretch);
        return Weighted(1 - shape.Coherence(first, length, uncorrected));
    }

    private double ChanceToFind(ReplicaShape shape, in Disturbance over)
    {
        const double Step = PacketFinder.StepTurnsPerSample;
        double offset = shape.Strongest.TurnsPerSample;
        double hypothesis = Step * Math.Clamp(Math.Round(offset / Step), -_hypothesesEachSide, _hypothesesEachSide);
        double matched =
            shape.LockPower * shape.Coherence(0, SymbolSamples, offset - hypothesis) * (1 - over.BlankShare);
        return _curves.Modem.Finding.At(Units.ToDb(matched / (shape.Power + over.Total - matched)));
    }

    // The share that would leave the same ratio of signal to leakage, were the leakage white noise.
    private double Weighted(double leakedShare)
    {
        double noise = leakedShare * _curves.Modem.LeakageWeight;
        return noise / (1 - leakedShare + noise);
    }

    // Blanking a share b of a symbol keeps (1 − b)² of its power, and spreads b(1 − b) over the other subcarriers.
    private double FlatSinr(double power, in Disturbance over, double leakedShare)
    {
        double kept = (1 - over.BlankShare) * (1 - leakedShare);
        double noise = over.White + (_curves.WarningWeight * over.Warnings) + (_frameWeight * over.Frames);
        noise += Leakage?.MeanOf(over) ?? 0;
        return power * kept / (noise + (power * (1 - kept)));
    }

    private double DataChance(double firstSinr, double secondSinr) =>
        _curves.DataDecodes(Units.ToDb(firstSinr / _offsetLoss), Units.ToDb(secondSinr / _offsetLoss));
}
