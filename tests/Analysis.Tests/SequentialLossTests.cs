using Emulation.Core;

namespace Emulation.Analysis.Tests;

public sealed class SequentialLossTests
{
    private const double Target = 0.02;
    private const int MostDue = 20;
    private const int Studies = 400;

    // With a true share of 2.5%, 400 studies give over 20 wrong verdicts once in 700 times.
    [Theory]
    [InlineData("scattered")]
    [InlineData("whole trials")]
    [InlineData("large trials only")]
    public void At_the_target_itself_each_wrong_verdict_is_rare(string losses)
    {
        var random = new RandomStream(7);
        int met = 0;
        int missed = 0;
        for (int study = 0; study < Studies; study++)
        {
            var test = new SequentialLoss(Target, MostDue);
            for (int trial = 0; trial < 1500 && !test.IsMet && !test.IsMissed; trial++)
            {
                (int lost, int due) = Draw(losses, Target, ref random);
                test.Add(lost, due);
            }

            met += test.IsMet ? 1 : 0;
            missed += test.IsMissed ? 1 : 0;
        }

        Assert.InRange(met, 0, 20);
        Assert.InRange(missed, 0, 20);
    }

    [Theory]
    [InlineData("scattered", 0.005, true)]
    [InlineData("scattered", 0.04, false)]
    [InlineData("whole trials", 0.005, true)]
    [InlineData("large trials only", 0.06, false)]
    public void Away_from_the_target_it_decides_and_its_interval_agrees_at_every_look(
        string losses, double rate, bool isMet)
    {
        var random = new RandomStream(3);
        var test = new SequentialLoss(Target, MostDue);
        for (int trial = 0; trial < 5000 && !test.IsMet && !test.IsMissed; trial++)
        {
            (int lost, int due) = Draw(losses, rate, ref random);
            test.Add(lost, due);
            (double low, double high) = test.Interval95();
            Assert.Equal((test.IsMet, test.IsMissed), (high < Target, low > Target));
            Assert.InRange(rate, low, high);
        }

        Assert.Equal((isMet, !isMet), (test.IsMet, test.IsMissed));
    }

    // 0.8·e^(0.95x) + 0.15·e^(0.5x) + 0.05·e^(0.1x) reaches 40 at x = 4.085. No test can do with under 36,887.
    [Fact]
    public void Without_a_loss_it_takes_the_trials_that_it_foretold()
    {
        var test = new SequentialLoss(1e-4, mostDue: 0);
        test.Add(0, 8940);
        double foretold = 1 + test.TrialsStillNeeded;
        int trials = 1;
        for (; !test.IsMet; trials++)
        {
            test.Add(0, 8940);
        }

        Assert.InRange(trials, 40_800, 40_900);
        Assert.InRange(foretold, trials, 1.02 * trials);
    }

    private static (int Lost, int Due) Draw(string losses, double rate, ref RandomStream random)
    {
        if (losses == "whole trials")
        {
            return (random.NextDouble() < rate ? MostDue : 0, MostDue);
        }

        // A fifth of the trials are large, and have 4 of every 4.8 deliveries.
        if (losses == "large trials only")
        {
            return random.NextDouble() < 0.2 ? (random.NextDouble() < 1.2 * rate ? MostDue : 0, MostDue) : (0, 1);
        }

        int lost = 0;
        for (int delivery = 0; delivery < MostDue; delivery++)
        {
            lost += random.NextDouble() < rate ? 1 : 0;
        }

        return (lost, MostDue);
    }
}
