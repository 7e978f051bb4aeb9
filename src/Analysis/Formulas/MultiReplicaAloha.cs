using Emulation.Core;

namespace Emulation.Analysis.Formulas;

/// <summary>Theorems 5 and 6: K senders each put d replicas in a window, and a receiver does no cancellation.</summary>
/// <param name="WindowUs">T, the access window.</param>
/// <param name="PacketUs">Tp, the length of one replica.</param>
public sealed record MultiReplicaAloha(double WindowUs = 9500, double PacketUs = 24)
{
    /// <summary>T/Tp, on which alone the theorems depend.</summary>
    private double Packets => PacketUs > 0 && WindowUs >= PacketUs
        ? WindowUs / PacketUs
        : throw new InvalidOperationException("The packet must be longer than zero and fit in the window.");

    /// <summary>Theorem 5's P0: the probability that one replica misses all <paramref name="degree"/> replicas of another sender.</summary>
    public double CleanProbability(int degree)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(degree);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(degree, Packets + 1e-9, nameof(degree));
        double slack = Packets - degree - 1;
        return slack <= 0 ? 0 : Math.Pow(slack / (slack + 1), degree) * slack / (Packets - 1);
    }

    /// <summary>Theorem 5: (1 − P0^(K−1))^d. It takes a sender's collisions as independent, and so runs high at the paper's settings.</summary>
    public double LossRate(int k, int degree)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(k);
        return Math.Pow(1 - Math.Pow(CleanProbability(degree), k - 1), degree);
    }

    /// <summary>Theorem 6's d* = ln 2 · T / (2(K − 1)·Tp), before rounding. A lone sender gets the value for two.</summary>
    public double OptimalDegree(int k)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(k);
        return ReplicaPlacement.OptimalDegree(k, Packets, 1);
    }

    /// <summary>Theorem 6's K* = 1 − (T/Tp)·ln²2 / (2 ln R), before rounding: the most senders that meet a loss rate R.</summary>
    public double SustainableSenders(double lossRate)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(lossRate);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(lossRate, 1);
        return 1 - (Packets * Math.Log(2) * Math.Log(2) / (2 * Math.Log(lossRate)));
    }
}
