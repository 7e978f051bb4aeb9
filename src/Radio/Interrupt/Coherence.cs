using System.Numerics;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Radio;

/// <summary>
/// The share of an interrupt's power that adds up across its blocks in a detector's best frequency bin, worked out
/// without samples. A carrier offset from that bin lowers it, and so does phase noise.
/// </summary>
internal sealed class Coherence
{
    private const int LeastSteps = 8;

    // The better of two neighbouring bins that show the same is a third of a standard deviation higher than either.
    private const double SecondBinGain = 0.06;

    private readonly int _q;
    private readonly int _binsPerTurn;
    private readonly int _halfBins;
    private readonly double _blockS;
    private readonly double _wanderRad2;
    private readonly Complex[] _walk;
    private int _steps;

    /// <summary><paramref name="linewidthHz"/> is the sum of both oscillators'.</summary>
    public Coherence(DetectorSettings settings, double linewidthHz)
    {
        _q = settings.Q;
        _binsPerTurn = FrequencySearch.TransformSize(settings);
        _halfBins = settings.Kind == DetectorKind.Robust ? FrequencySearch.HalfBins(settings) : 0;
        _blockS = settings.N / settings.SampleRateHz;
        _wanderRad2 = Math.Tau * linewidthHz * _blockS * _q;
        _walk = new Complex[_q];
    }

    /// <summary>Draws the phase noise of the next signal, in just enough steps to follow it and the offset.</summary>
    public void DrawPhaseNoise(double offsetHz, ref RandomStream random)
    {
        if (_wanderRad2 == 0)
        {
            return;
        }

        double bin = BinOf(offsetHz);
        double binsAway = Math.Abs(bin - NearestSearched(bin));
        _steps = (int)Math.Min(_q, LeastSteps + (2 * (_wanderRad2 + binsAway)));
        double sigmaTurns = Math.Sqrt(_wanderRad2 / _steps) / Math.Tau;
        double turns = 0;
        for (int step = 0; step < _steps; step++)
        {
            _walk[step] = IqMath.FromTurns(turns);
            turns += sigmaTurns * random.NextGaussian();
        }
    }

    /// <summary>The share for a path at a carrier offset, under the phase noise last drawn.</summary>
    public double At(double offsetHz)
    {
        double bin = BinOf(offsetHz);
        int nearest = NearestSearched(bin);

        // Phase noise spreads the signal over a third of a bin for each rad², and the detector takes the best bin.
        int reach = (int)Math.Min(_q, 1 + Math.Ceiling(_wanderRad2 / 2));
        double best = 0;
        double second = 0;
        for (int tried = nearest - reach; tried <= nearest + reach; tried++)
        {
            if (Math.Abs(tried) <= _halfBins || 2 * _halfBins == _binsPerTurn)
            {
                double turnsPerBlock = (bin - tried) / _binsPerTurn;
                double share = _wanderRad2 == 0 ? ShareOfTone(turnsPerBlock) : ShareOfWalk(turnsPerBlock);
                second = Math.Max(second, Math.Min(best, share));
                best = Math.Max(best, share);
            }
        }

        return best > 0 ? Math.Min(1, best * (1 + (SecondBinGain * PeakShape.SecondChance(second / best)))) : 0;
    }

    // Offsets that differ by the block rate look alike from block to block.
    private double BinOf(double offsetHz)
    {
        double turnsPerBlock = offsetHz * _blockS;
        return (turnsPerBlock - Math.Round(turnsPerBlock)) * _binsPerTurn;
    }

    private int NearestSearched(double bin) => Math.Clamp((int)Math.Round(bin), -_halfBins, _halfBins);

    private double ShareOfTone(double turnsPerBlock)
    {
        double amplitude = PeakShape.AtLag(turnsPerBlock * _q) / PeakShape.AtLag(turnsPerBlock);
        return amplitude * amplitude;
    }

    private double ShareOfWalk(double turnsPerBlock)
    {
        Complex turn = IqMath.FromTurns(turnsPerBlock * _q / _steps);
        Complex sum = 0;
        for (int step = _steps - 1; step >= 0; step--)
        {
            sum = sum.Times(turn) + _walk[step];
        }

        return sum.Norm() / (_steps * _steps);
    }
}
