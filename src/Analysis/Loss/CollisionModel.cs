using System.Globalization;
using Emulation.Analysis.Formulas;
using Emulation.Core;
using Emulation.Protocol;

namespace Emulation.Analysis.Loss;

internal enum AlohaScheme
{
    /// <summary>A decoded sender's replicas are cancelled, perfectly, which can free others.</summary>
    Coded,

    /// <summary>A message arrives only if one of its replicas overlaps nothing.</summary>
    MultiReplica,
}

/// <summary>The paper's channel: K senders, one receiver that hears them all, and any overlap destroys.</summary>
internal sealed record CollisionModel(AlohaScheme Scheme, int K, DegreeDistribution Degrees, long WindowNs = 9_500_000, long PacketNs = 24_000)
{
    /// <summary>Bounds the memory of a trial, and with <see cref="MaxWindowNs"/> lets a start time and a sender share 64 bits.</summary>
    public const int MaxReplicas = 1_000_000;

    public const long MaxWindowNs = 1_000_000_000_000;

    /// <summary>The most replicas that one sender can place.</summary>
    public int DegreeLimit => (int)Math.Min(WindowNs / PacketNs, Math.Min(DegreeDistribution.Limit, MaxReplicas / K));

    /// <summary>Theorem 6's d*, before rounding.</summary>
    public double OptimalDegree => ReplicaPlacement.OptimalDegree(K, WindowNs, PacketNs);

    /// <summary>Theorems 5 and 6 for this window and packet. They describe <see cref="AlohaScheme.MultiReplica"/>.</summary>
    public MultiReplicaAloha Theorems => new(WindowNs / 1e3, PacketNs / 1e3);

    /// <summary>Theorem 5, or null where the paper has no formula.</summary>
    public double? Formula =>
        Scheme == AlohaScheme.MultiReplica && Degrees.Terms.Count == 1 ? Theorems.LossRate(K, Degrees.MaxDegree) : null;

    public CollisionModel WithDegree(int degree) => this with { Degrees = DegreeDistribution.Regular(degree) };

    /// <summary>Theorem 6 for multi-replica ALOHA and 4 for coded ALOHA, as far as the window allows.</summary>
    public CollisionModel WithAutoDegree()
    {
        WithDegree(1).Validate();
        return WithDegree((int)Math.Clamp(Scheme == AlohaScheme.Coded ? 4 : Math.Round(OptimalDegree), 1, DegreeLimit));
    }

    /// <summary>Throws <see cref="BadInputException"/> if no such trial can be run.</summary>
    public void Validate()
    {
        FormattableString? problem = this switch
        {
            { K: < 1 } => $"K must be at least 1, not {K}.",
            { PacketNs: < 1 } => $"The packet must last at least 0.001 µs.",
            { WindowNs: < 1 or > MaxWindowNs } => $"The window must last from 0.001 to {MaxWindowNs / 1000:N0} µs.",
            _ when PacketNs > WindowNs => $"A packet of {PacketNs / 1e3} µs does not fit in a window of {WindowNs / 1e3} µs.",
            { Degrees.Terms: [] or [{ Degree: < 1 }, ..] } => $"Every sender needs a degree of at least 1.",
            _ when Degrees.MaxDegree > WindowNs / PacketNs =>
                $"{Degrees.MaxDegree} replicas of {PacketNs / 1e3} µs do not fit in a window of {WindowNs / 1e3} µs: at most {WindowNs / PacketNs} do.",
            { Degrees.MaxDegree: > DegreeDistribution.Limit } =>
                $"Degree {Degrees.MaxDegree} is above {DegreeDistribution.Limit}, the most that a warning's one-byte degree field holds.",
            _ when (long)K * Degrees.MaxDegree > MaxReplicas =>
                $"{K} senders of degree {Degrees.MaxDegree} exceed the limit of {MaxReplicas:N0} replicas in a trial.",
            _ => (FormattableString?)null,
        };
        if (problem is not null)
        {
            throw new BadInputException(problem.ToString(CultureInfo.InvariantCulture));
        }
    }
}
