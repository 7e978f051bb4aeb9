using Emulation.Core;

namespace Emulation.Analysis.Loss;

/// <summary>One K against the target loss.</summary>
/// <param name="Estimate">The leading degree when the question was settled, which need not be the best one.</param>
/// <param name="Meets">Whether the estimate is at or under the target.</param>
/// <param name="Resolved">Whether the intervals say so too.</param>
internal sealed record CapacityStep(LossEstimate Estimate, bool Meets, bool Resolved)
{
    public int K => Estimate.Model.K;
}

/// <summary>K*, from the steps in ascending K.</summary>
internal sealed record CapacityResult(IReadOnlyList<CapacityStep> Steps)
{
    /// <summary>The largest K whose estimate meets the target.</summary>
    public CapacityStep Best => Steps.Last(step => step.Meets);

    /// <summary>K* is at least this.</summary>
    public int AtLeast => Steps.Last(step => step.Meets && step.Resolved).K;

    /// <summary>K* is at most this. Null if no K was shown to fail.</summary>
    public int? AtMost => Steps.FirstOrDefault(step => !step.Meets && step.Resolved)?.K - 1;

    public bool Resolved => AtLeast == AtMost;
}

/// <summary>The most senders that meet a target loss. Loss grows with K, so it doubles K and then bisects.</summary>
internal static class CapacitySearch
{
    /// <summary>A cap on trials that tells a loss of <paramref name="targetLoss"/> from one some 20% away.</summary>
    public static long SuggestedTrials(double targetLoss) => Math.Clamp((long)(400 / targetLoss), 100_000, LossOptions.MaxTrials);

    /// <param name="model">Its K is ignored.</param>
    /// <param name="targetLoss">The message loss rate to meet.</param>
    /// <param name="options">Trials is the cap for each K and degree.</param>
    /// <param name="anyDegree">Lets each K use any regular degree, instead of the model's degrees.</param>
    /// <param name="maxDegree">With <paramref name="anyDegree"/>, the largest to try.</param>
    public static CapacityResult MaxK(CollisionModel model, double targetLoss, LossOptions options, bool anyDegree = true, int? maxDegree = null)
    {
        options.Validate();
        if (targetLoss is not (>= 1e-11 and < 1))
        {
            throw new BadInputException("The target loss must be at least 1e-11 and below 1, such as 1e-4.");
        }

        double needed = LossTally.TrialsToBound(targetLoss);
        if (options.Trials < needed)
        {
            throw new BadInputException(FormattableString.Invariant(
                $"{options.Trials:N0} trials cannot show a loss below {targetLoss:0.###e0}, even if none is lost: that takes {needed:N0}."));
        }

        // A lone sender loses nothing, so K = 1 always meets the target.
        List<CapacityStep> steps = [Try(1) with { Meets = true, Resolved = true }];
        int limit = CollisionModel.MaxReplicas / (anyDegree ? 1 : model.Degrees.MaxDegree);
        for (int meets = 1, fails = limit + 1; meets + 1 < fails;)
        {
            int k = Math.Min(2 * meets, (meets + fails) / 2);
            steps.Add(Try(k));
            (meets, fails) = steps[^1].Meets ? (k, fails) : (meets, k);
        }

        return new([.. steps.OrderBy(step => step.K)]);

        CapacityStep Try(int k)
        {
            CollisionModel crowd = model with { K = k };
            LossSampler[] candidates = anyDegree ? DegreeSearch.Candidates(crowd, options, maxDegree) : [new(crowd, options)];
            RaceResult race = Race.Run(candidates, options.Trials, Settled);
            return new(race.Best, race.Best.Message.Rate <= targetLoss, Settled(race.Best, [race.Best, .. race.Unresolved]));
        }

        bool Settled(LossEstimate best, IReadOnlyList<LossEstimate> field) =>
            best.Message.High <= targetLoss || field.All(estimate => estimate.Message.Low > targetLoss);
    }
}
