using CsCheck;
using Emulation.Core;

namespace Emulation.Analysis.Tests;

public class LossTallyTests
{
    [Theory]
    [InlineData(0, 1, 0, 0.975)]
    [InlineData(0, 10, 0, 0.3084971)]
    [InlineData(1, 10, 0.002528579, 0.4450161)]
    [InlineData(5, 10, 0.1870860, 0.8129140)]
    [InlineData(10, 10, 0.6915029, 1)]
    [InlineData(10, 10_000_000_000, 4.795389e-10, 18.39036e-10)] // The Poisson limits for ten events.
    [InlineData(5000, 10_000, 0.490151, 0.509849)]
    public void Trials_that_lose_all_or_nothing_give_Clopper_Pearson(long failed, long trials, double low, double high)
    {
        var tally = new LossTally();
        tally.Add(30, 30, failed);
        tally.Add(0, 30, trials - failed);

        Assert.Equal(low, tally.Interval95().Low, low * 1e-4);
        Assert.Equal(high, tally.Interval95().High, high * 1e-4);
    }

    [Fact]
    public void One_trial_says_little_however_much_was_due()
    {
        var tally = new LossTally();
        tally.Add(90, 9000);

        Assert.InRange(tally.Interval95().Low, 0, 0.002);
        Assert.InRange(tally.Interval95().High, 0.97, 1);
    }

    [Fact]
    public void A_trial_with_nothing_due_says_nothing()
    {
        var tally = new LossTally();
        tally.Add(0, 0);

        Assert.Equal((0, (0, 1)), (tally.Rate, tally.Interval95()));
    }

    [Fact]
    public void The_interval_holds_the_rate_and_ignores_order() =>
        Gen.Select(Gen.Int[0, 50], Gen.Int[1, 5000]).Array[1, 30].Sample(
            trials =>
            {
                LossTally forward = new(), backward = new();
                Array.ForEach(trials, trial => forward.Add(trial.Item1, trial.Item1 + trial.Item2));
                Array.ForEach([.. trials.Reverse()], trial => backward.Add(trial.Item1, trial.Item1 + trial.Item2));
                (double low, double high) = forward.Interval95();
                return low >= 0 && low <= forward.Rate && forward.Rate < high && high <= 1 && (low, high) == backward.Interval95();
            },
            seed: "0000000000a1",
            threads: 1);

    [Fact]
    public void Lossless_trials_bound_the_rate_by_the_largest_that_there_could_be()
    {
        var tally = new LossTally(mostDue: 50);
        tally.Add(0, 1, trials: 100);

        // The unseen trial's share of the weight is Beta(1, 100), and it counts 50 times.
        double share = 1 - Math.Pow(0.025, 0.01);
        Assert.Equal(50 * share / ((50 * share) + 1 - share), tally.Interval95().High, 1e-12);
    }

    /// <summary>
    /// A trial is rare or common, and each kind has its size and its chance of losing a delivery. The upper end may
    /// fall short in 2.5% of 2,000 runs, and three standard errors allow 3.5%.
    /// </summary>
    [Theory]
    [InlineData(20, 0.05, 19, 1.0, 1, 0.0)]
    [InlineData(100, 0.05, 19, 1.0, 1, 0.0)]
    [InlineData(400, 0.01, 200, 1.0, 2, 0.01)]
    [InlineData(60, 0.1, 50, 0.3, 3, 0.05)]
    [InlineData(60, 0.1, 50, 0.0, 3, 0.3)]
    [InlineData(200, 0.02, 20, 1.0, 20, 0.0)]
    [InlineData(200, 0.02, 20, 1.0, 20, 0.02)]
    [InlineData(30, 0.0, 20, 0.0, 20, 0.1)]
    public void The_upper_end_seldom_falls_short(
        int trials, double rare, int rareDue, double rareLoss, int commonDue, double commonLoss)
    {
        double truth = ((rare * rareDue * rareLoss) + ((1 - rare) * commonDue * commonLoss)) / ((rare * rareDue) + ((1 - rare) * commonDue));
        var random = new RandomStream(11);
        int fellShort = 0;
        for (int run = 0; run < 2000; run++)
        {
            var tally = new LossTally(rareDue);
            for (int trial = 0; trial < trials; trial++)
            {
                (int due, double loss) = random.NextDouble() < rare ? (rareDue, rareLoss) : (commonDue, commonLoss);
                int lost = 0;
                for (int delivery = 0; delivery < due; delivery++)
                {
                    lost += random.NextDouble() < loss ? 1 : 0;
                }

                tally.Add(lost, due);
            }

            fellShort += tally.Interval95().High < truth ? 1 : 0;
        }

        Assert.InRange(fellShort, 0, 70);
    }

    /// <summary>Most bad trials lose two; a few lose half. Coverage of 400 runs has a standard error of 1.1%.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(300)]
    [InlineData(10_000)]
    public void The_interval_covers_rare_avalanches_in_unequal_trials(int trials)
    {
        const double Truth = ((0.002 * 50) + (0.05 * 2)) / 100;
        var random = new RandomStream(7);
        int covered = 0;
        for (int run = 0; run < 400; run++)
        {
            var tally = new LossTally();
            for (int trial = 0; trial < trials; trial++)
            {
                long due = 2 * (25 + random.NextBelow(51));
                tally.Add(random.NextDouble() switch { < 0.002 => due / 2, < 0.052 => 2, _ => 0 }, due);
            }

            (double low, double high) = tally.Interval95();
            covered += low <= Truth && Truth <= high ? 1 : 0;
        }

        Assert.InRange(covered, 372, 400);
    }
}
