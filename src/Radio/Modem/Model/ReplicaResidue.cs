using System.Numerics;
using Emulation.Core;
using static Emulation.Radio.KnownPacket;
using static Emulation.Radio.WarningPacket;

namespace Emulation.Radio;

/// <summary>
/// What <see cref="ReplicaCanceller"/> leaves of a replica that is alone, worked out without samples. It fits fixed
/// taps and one carrier offset, so whatever changes during the packet, or lies outside the taps, stays.
/// </summary>
internal sealed class ReplicaResidue
{
    /// <summary>From this many samples outside the fitted taps, nothing of a path is cancelled.</summary>
    public const int SamplesOutside = 3;

    /// <summary>The last bin holds every path that lies well inside the taps.</summary>
    public const int Bins = SamplesOutside + 9;

    private const int Step = DelayedWaveform.PhaseNoiseStep;
    private const int Steps = Samples / Step;

    // The mean square of the subcarriers' frequencies, in radians a sample.
    private const double SquaredBandwidth =
        Math.PI * Math.PI * UsedSubcarriers * UsedSubcarriers / (3.0 * TransformSize * TransformSize);

    private readonly double _evenPower;

    // The residue of a steady drift is this times the square of the distance from the packet's middle.
    private readonly double _driftPower;
    private readonly double[]? _wanderPower;

    public ReplicaResidue(ReplicaShape shape, ModemFigures figures)
    {
        double clockError = shape.Strongest.ClockError;
        _driftPower = shape.Power * SquaredBandwidth * clockError * clockError;
        double meanTurns = MeanTurnsPerSample(shape.Paths);
        foreach (PathEffect path in shape.Paths)
        {
            int bin = BinOf(path.StartSample - shape.LockSample);
            double radiansPerSample = Math.Tau * (path.TurnsPerSample - meanTurns);
            _evenPower += path.Gain.Norm() * (bin < 0 ? 1 : Units.FromDb(figures.EchoResidueDb[bin]));
            _driftPower += path.Gain.Norm() * radiansPerSample * radiansPerSample;
        }

        if (shape.Strongest.PhaseNoiseTurns is { } wander)
        {
            _wanderPower = UnfittedWander(wander, shape.Power);
        }
    }

    /// <summary>
    /// A path's bin, by how far it lies inside the taps. It is negative for one that is out of reach.
    /// </summary>
    public static int BinOf(double samplesAfterLock)
    {
        double inside = Math.Min(samplesAfterLock + EarlyTaps, Taps - EarlyTaps - 1 - samplesAfterLock);
        return (int)Math.Min(Math.Floor(inside) + SamplesOutside, Bins - 1);
    }

    /// <summary>The power that is left, summed over a stretch of the packet's samples.</summary>
    public double EnergyIn(double first, double end)
    {
        double from = first - (Samples / 2);
        double to = end - (Samples / 2);
        double energy = (_evenPower * (end - first)) + (_driftPower * ((to * to * to) - (from * from * from)) / 3);
        if (_wanderPower is null)
        {
            return energy;
        }

        for (int step = (int)first / Step; step < Steps && step * Step < end; step++)
        {
            energy += _wanderPower[step] * (Math.Min(end, (step + 1) * Step) - Math.Max(first, step * Step));
        }

        return energy;
    }

    private static double MeanTurnsPerSample(PathEffect[] paths)
    {
        double sum = 0;
        double power = double.Epsilon;
        foreach (PathEffect path in paths)
        {
            sum += path.Gain.Norm() * path.TurnsPerSample;
            power += path.Gain.Norm();
        }

        return sum / power;
    }

    // The canceller takes out the turn between the packet's halves, and then the mean.
    private static double[] UnfittedWander(float[] wander, double power)
    {
        const int Half = Steps / 2;
        double turnsPerStep = 0;
        for (int step = 0; step < Half; step++)
        {
            turnsPerStep += (wander[Half + step] - wander[step]) / (Half * Half);
        }

        Span<Complex> phasors = stackalloc Complex[Steps];
        Complex mean = 0;
        for (int step = 0; step < Steps; step++)
        {
            phasors[step] = IqMath.FromTurns(wander[step] - (turnsPerStep * step));
            mean += phasors[step] / Steps;
        }

        double[] left = new double[Steps];
        for (int step = 0; step < Steps; step++)
        {
            left[step] = power * (phasors[step] - mean).Norm();
        }

        return left;
    }
}
