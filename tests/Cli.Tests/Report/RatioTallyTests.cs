using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

public sealed class RatioTallyTests
{
    [Fact]
    public void With_equal_weights_it_is_the_t_interval_of_the_mean()
    {
        var tally = new RatioTally();
        tally.Add(0, 0);
        tally.Add(10, 10);
        Assert.Null(tally.Interval95(most: 10));
        Array.ForEach([20, 30, 40, 50], (int top) => tally.Add(top, 10));

        // 1 to 5 have a standard error of √0.5, and tables give t = 2.7764 for four degrees of freedom.
        (double low, double high) = tally.Interval95(most: 10)!.Value;
        Assert.Equal(3 - (2.7764 * Math.Sqrt(0.5)), low, 1e-4);
        Assert.Equal(3 + (2.7764 * Math.Sqrt(0.5)), high, 1e-4);
        Assert.Equal(4, tally.Interval95(most: 4)!.Value.High);
    }
}
