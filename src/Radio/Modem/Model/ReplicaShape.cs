using System.Numerics;
using static Emulation.Radio.WarningPacket;

namespace Emulation.Radio;

/// <summary>What the paths of one replica make of it at a receiver, worked out without samples.</summary>
internal sealed class ReplicaShape
{
    private const double UsedShare = (double)UsedSubcarriers / TransformSize;

    public ReplicaShape(PathEffect[] paths)
    {
        Paths = paths;
        double strongest = -1;
        foreach (PathEffect path in paths)
        {
            Power += path.Gain.Times(Complex.Conjugate(ResponseAt(path.StartSample))).Real;
            ConsiderLock(Math.Floor(path.StartSample));
            ConsiderLock(Math.Floor(path.StartSample) + 1);
            if (path.Gain.Norm() > strongest)
            {
                strongest = path.Gain.Norm();
                Strongest = path;
            }
        }
    }

    /// <summary>Earliest first.</summary>
    public PathEffect[] Paths { get; }

    public PathEffect Strongest { get; }

    /// <summary>Paths that are too close to be told apart add with their phases.</summary>
    public double Power { get; }

    /// <summary>
    /// The whole sample at which the preamble matches best, and so where the modem takes it to start.
    /// </summary>
    public double LockSample { get; private set; }

    /// <summary>The part of the power that matches the preamble there.</summary>
    public double LockPower { get; private set; }

    public static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);

    /// <summary>
    /// The share of the power that adds up over some samples, under the phase noise and a carrier offset. The rest
    /// leaks between subcarriers.
    /// </summary>
    public double Coherence(int first, int length, double turnsPerSample)
    {
        const int Step = DelayedWaveform.PhaseNoiseStep;
        if (Strongest.PhaseNoiseTurns is not { } wander)
        {
            double amplitude = Sinc(turnsPerSample * length);
            return amplitude * amplitude;
        }

        Complex sum = 0;
        for (int at = first; at < first + length; at += Step)
        {
            sum += IqMath.FromTurns(wander[at / Step] + (turnsPerSample * at));
        }

        return (sum * Sinc(turnsPerSample * Step) * Step / length).Norm();
    }

    /// <summary>How alike its channel is to that of the same replica at another antenna. At most 1 in size.</summary>
    public Complex CorrelationWith(ReplicaShape other)
    {
        Complex sum = 0;
        foreach (PathEffect path in Paths)
        {
            sum += path.Gain.Times(Complex.Conjugate(other.ResponseAt(path.StartSample)));
        }

        return sum / Math.Sqrt(Math.Max(Power * other.Power, 1e-60));
    }

    private Complex ResponseAt(double sample)
    {
        Complex sum = 0;
        foreach (PathEffect path in Paths)
        {
            sum += path.Gain * Sinc(UsedShare * (sample - path.StartSample));
        }

        return sum;
    }

    private void ConsiderLock(double sample)
    {
        double power = ResponseAt(sample).Norm();
        if (power >= LockPower)
        {
            LockPower = power;
            LockSample = sample;
        }
    }
}
