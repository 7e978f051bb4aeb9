using System.Text.Json;
using Emulation.Analysis.Loss;
using Emulation.Core;

namespace Emulation.Analysis.Tests;

public class LossSearchTests
{
    private static readonly CollisionModel Coded = new(AlohaScheme.Coded, 30, DegreeDistribution.Regular(4));
    private static readonly CollisionModel MultiReplica = Coded with { Scheme = AlohaScheme.MultiReplica };

    [Fact]
    public void The_best_degree_is_the_one_that_Theorem_5_favours()
    {
        // Theorem 5 at K = 70 gives 0.295, 0.253 and 0.277 for degrees 1 to 3.
        RaceResult race = DegreeSearch.Best(MultiReplica with { K = 70 }, new());

        Assert.Equal((2, true), (race.Best.Model.Degrees.MaxDegree, race.Resolved));
        Assert.Contains("Best degree: 2", LossReport.Of(race).Text());
    }

    [Fact]
    public void Degrees_that_lose_nothing_cannot_be_ranked()
    {
        RaceResult race = DegreeSearch.Best(Coded, new() { Trials = 5000 });

        Assert.Equal((0, false), (race.Best.Message.Lost, race.Resolved));
        Assert.Contains("Unresolved", LossReport.Of(race).Text());
        Assert.Equal(SearchVerdict.Unresolved, DistributionSearch.Run(Coded, new() { Trials = 5000 }).Verdict);
    }

    [Fact]
    public void Multi_replica_ALOHA_sustains_eleven_senders()
    {
        CapacityResult capacity = CapacitySearch.MaxK(MultiReplica.WithDegree(13), 1e-4, new() { Trials = 4_000_000 }, anyDegree: false);
        JsonElement json = JsonDocument.Parse(LossReport.Of(capacity, 1e-4).Json(seed: 1)).RootElement;

        Assert.Equal((11, true), (json.GetProperty("max_k").GetInt32(), json.GetProperty("resolved").GetBoolean()));
        Assert.Equal(9.5756e-5, json.GetProperty("formula").GetDouble(), 1e-9);
        Assert.InRange(json.GetProperty("loss_rate").GetDouble(), json.GetProperty("loss_ci95")[0].GetDouble(), 1e-4);
    }

    [Fact]
    public void Few_trials_leave_a_range_for_the_largest_K()
    {
        // Theorem 5 at its best degree crosses 0.1 between K = 42 and 43.
        CapacityResult capacity = CapacitySearch.MaxK(MultiReplica, 0.1, new() { Trials = 100 });

        Assert.False(capacity.Resolved);
        Assert.InRange(42, capacity.AtLeast, capacity.AtMost!.Value);
        Assert.Contains("Unresolved", LossReport.Of(capacity, 0.1).Text());
    }

    [Fact]
    public void A_target_beyond_the_trials_is_refused() =>
        Assert.Contains("36,887", Assert.Throws<BadInputException>(() => CapacitySearch.MaxK(Coded, 1e-4, new() { Trials = 1000 })).Message);

    [Fact]
    public void Near_overload_a_mixture_wins_on_fresh_seeds()
    {
        CollisionModel crowded = Coded with { K = 160 };
        DistributionResult search = DistributionSearch.Run(crowded, new() { Trials = 2000 }, maxDegree: 4);

        Assert.Equal(SearchVerdict.IrregularWins, search.Verdict);
        Assert.NotEqual(LossSampler.Run(search.Regular.Model, new() { Trials = search.Regular.Trials }), search.Regular);
    }

    [Fact]
    public void At_light_load_none_beats_the_highest_regular_degree()
    {
        DistributionResult search = DistributionSearch.Run(Coded, new() { Trials = 20_000 }, maxDegree: 2);

        Assert.Equal((SearchVerdict.NoneBeatsRegular, "2"), (search.Verdict, DegreeText.Format(search.Best.Model.Degrees)));
    }
}
