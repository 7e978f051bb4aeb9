namespace Emulation.Analysis.Loss;

/// <summary>The outcome of a race between models.</summary>
/// <param name="Best">The lowest loss among those that ran to the end; of equals, the first.</param>
/// <param name="Candidates">Every candidate in the order given, as far as it was run. One may have no trials.</param>
/// <param name="Unresolved">The others that were never clearly worse than another.</param>
internal sealed record RaceResult(LossEstimate Best, IReadOnlyList<LossEstimate> Candidates, IReadOnlyList<LossEstimate> Unresolved)
{
    public bool Resolved => Unresolved.Count == 0;
}

/// <summary>Finds the model with the least message loss. Trials double each round, and clear losers drop out.</summary>
internal static class Race
{
    /// <param name="candidates">The models, the preferred one first.</param>
    /// <param name="maxTrials">The cap for each.</param>
    /// <param name="settled">Asked of the leader and the field after each round: true ends the race.</param>
    /// <param name="screen">Also halves the field in each of the last rounds: cheaper, but it may drop the best.</param>
    public static RaceResult Run(
        IReadOnlyList<LossSampler> candidates, long maxTrials, Func<LossEstimate, IReadOnlyList<LossEstimate>, bool> settled, bool screen = false)
    {
        List<LossSampler> field = [.. candidates];
        for (long look = LossSampler.FirstLookTrials; ; look *= 2)
        {
            long trials = Math.Min(look, maxTrials);
            foreach (LossSampler sampler in field)
            {
                // Nothing can be shown to beat a model that has lost nothing, so the rest wait until it does.
                if (sampler.ExtendTo(trials).Message.Lost == 0)
                {
                    break;
                }
            }

            LossEstimate best = field.Select(sampler => sampler.Estimate).Where(estimate => estimate.Trials >= trials).MinBy(estimate => estimate.Message.Rate)!;
            field.RemoveAll(sampler => best.Message.IsClearlyBelow(sampler.Estimate.Message));
            LossEstimate[] standing = [.. field.Select(sampler => sampler.Estimate)];
            if (trials == maxTrials || settled(best, standing))
            {
                return new(best, [.. candidates.Select(sampler => sampler.Estimate)], [.. standing.Where(estimate => !ReferenceEquals(estimate, best))]);
            }

            if (screen && best.Message.Lost > 0)
            {
                field = [.. field.OrderBy(sampler => sampler.Estimate.Message.Rate).Take((int)Math.Clamp(maxTrials / trials, 2, field.Count + 2))];
            }
        }
    }
}
