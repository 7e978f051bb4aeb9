using Emulation.Core;

namespace Emulation.Analysis.Loss;

/// <summary>The best regular degree for a K.</summary>
internal static class DegreeSearch
{
    /// <summary>At six times Theorem 6's d* two replicas are on the air on average: well past the least loss of either scheme.</summary>
    private const int OptimalDegreesTried = 6;

    /// <summary>Races the degrees up to <paramref name="maxDegree"/> (by default 6·d*). The model's own degrees are ignored.</summary>
    public static RaceResult Best(CollisionModel model, LossOptions options, int? maxDegree = null) =>
        Race.Run(Candidates(model, options, maxDegree), options.Trials, (best, field) => field.Count == 1 && IsPrecise(best));

    /// <summary>A sampler for each degree worth trying, in ascending order.</summary>
    public static LossSampler[] Candidates(CollisionModel model, LossOptions options, int? maxDegree)
    {
        model.WithDegree(1).Validate();
        if (maxDegree < 1)
        {
            throw new BadInputException($"The largest degree to try must be at least 1, not {maxDegree}.");
        }

        int highest = (int)Math.Min(model.DegreeLimit, maxDegree ?? Math.Ceiling(OptimalDegreesTried * model.OptimalDegree) + 1);
        return [.. Enumerable.Range(1, highest).Select(degree => new LossSampler(model.WithDegree(degree), options))];
    }

    /// <summary>A winner goes on alone until its loss is worth quoting.</summary>
    private static bool IsPrecise(LossEstimate best) => best.Message.RelativeHalfWidth <= 0.1;
}
