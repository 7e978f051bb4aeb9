using Emulation.Core;

namespace Emulation.Analysis.Loss;

internal enum SearchVerdict
{
    /// <summary>On fresh seeds, an irregular distribution was clearly better than the best regular degree.</summary>
    IrregularWins,

    /// <summary>No distribution tried looked better, or the one that did was clearly worse on fresh seeds.</summary>
    NoneBeatsRegular,

    /// <summary>The trials were too few to tell.</summary>
    Unresolved,
}

/// <summary>The outcome of a search over degree distributions.</summary>
/// <param name="Verdict">What the evidence supports.</param>
/// <param name="Regular">The best regular degree, on the fresh seeds if there is a challenger.</param>
/// <param name="Challenger">The best irregular distribution on the fresh seeds, or null if none was worth trying.</param>
/// <param name="Tried">How many irregular distributions were run.</param>
internal sealed record DistributionResult(SearchVerdict Verdict, LossEstimate Regular, LossEstimate? Challenger, int Tried)
{
    /// <summary>The one to use: a challenger has to prove itself.</summary>
    public LossEstimate Best => Verdict == SearchVerdict.IrregularWins ? Challenger! : Regular;
}

/// <summary>
/// A local search over Λ(x), from the best regular degree: move a share of the senders from one degree to another while that
/// helps, then halve the share. The best of many noisy estimates flatters itself, so the verdict comes from fresh seeds alone.
/// </summary>
internal static class DistributionSearch
{
    public const int DefaultMaxDegree = 8;

    /// <summary>Probabilities are multiples of 1/16.</summary>
    private const int Shares = 16;

    private const int MovesPerStep = 4;
    private const int ConfirmationFactor = 8;

    /// <summary>The model's own degrees are ignored. The confirmation may run eight times <see cref="LossOptions.Trials"/>.</summary>
    public static DistributionResult Run(CollisionModel model, LossOptions options, int? maxDegree = null)
    {
        model.WithDegree(1).Validate();
        int highest = Math.Min(model.DegreeLimit, maxDegree ?? (int)Math.Clamp(2 * model.OptimalDegree, DefaultMaxDegree, DegreeDistribution.Limit));
        LossEstimate regular = DegreeSearch.Best(model, options, highest).Best;
        if (regular.Message.Lost == 0)
        {
            return new(SearchVerdict.Unresolved, regular, null, 0);
        }

        LossEstimate[] tried = Climb(regular.Model, highest, options);
        if (tried.Length == 0)
        {
            return new(SearchVerdict.NoneBeatsRegular, regular, null, 0);
        }

        // The best of those that stayed the course is confirmed even if it lost here: that settles a near miss.
        long longest = tried.Max(estimate => estimate.Trials);
        CollisionModel challenger = tried.Where(estimate => estimate.Trials == longest).MinBy(estimate => estimate.Message.Rate)!.Model;
        LossOptions fresh = options with { Seed = (long)RandomStream.Derive((ulong)options.Seed, (long)Purpose.MonteCarlo) };
        (LossSampler holder, LossSampler rival) = (new(regular.Model, fresh), new(challenger, fresh));
        long cap = Math.Min(LossOptions.MaxTrials, ConfirmationFactor * options.Trials);
        SearchVerdict verdict = SearchVerdict.Unresolved;
        for (long trials = options.Trials; trials <= cap && verdict == SearchVerdict.Unresolved; trials *= 2)
        {
            (RateEstimate held, RateEstimate rivalled) = (holder.ExtendTo(trials).Message, rival.ExtendTo(trials).Message);
            verdict = rivalled.IsClearlyBelow(held) ? SearchVerdict.IrregularWins
                : held.IsClearlyBelow(rivalled) ? SearchVerdict.NoneBeatsRegular
                : SearchVerdict.Unresolved;
        }

        return new(verdict, holder.Estimate, rival.Estimate, tried.Length);
    }

    /// <summary>Returns every irregular distribution that was run.</summary>
    private static LossEstimate[] Climb(CollisionModel start, int highest, LossOptions options)
    {
        var samplers = new OrderedDictionary<string, LossSampler>();
        DegreeDistribution current = start.Degrees;
        for (int step = Shares / 4; step >= 1; step /= 2)
        {
            for (int move = 0; move < MovesPerStep; move++)
            {
                LossSampler[] field = [.. Neighbours(current, step, highest).Prepend(current).Select(SamplerFor)];
                LossEstimate best = Race.Run(field, options.Trials, (_, standing) => standing.Count == 1, screen: true).Best;
                if (ReferenceEquals(best, field[0].Estimate))
                {
                    break;
                }

                current = best.Model.Degrees;
            }
        }

        return [.. samplers.Values.Select(sampler => sampler.Estimate).Where(estimate => estimate is { Trials: > 0, Model.Degrees.Terms.Count: > 1 })];

        LossSampler SamplerFor(DegreeDistribution degrees)
        {
            string name = DegreeText.Format(degrees);
            return samplers.TryGetValue(name, out LossSampler? known) ? known : samplers[name] = new(start with { Degrees = degrees }, options);
        }
    }

    /// <summary>The distributions that differ by <paramref name="step"/> sixteenths moved between two degrees.</summary>
    private static IEnumerable<DegreeDistribution> Neighbours(DegreeDistribution degrees, int step, int highest) =>
        from source in degrees.Terms
        from target in Enumerable.Range(1, highest)
        where target != source.Degree
        let moved = Math.Min(source.Probability, (double)step / Shares)
        select new DegreeDistribution(degrees.Terms.Append((Degree: source.Degree, Probability: -moved)).Append((Degree: target, Probability: moved))
            .GroupBy(term => term.Degree, (degree, terms) => (degree, terms.Sum(term => term.Probability))));
}
