using Emulation.Core;

namespace Core.Tests;

public sealed class DegreeDistributionTests
{
    private static readonly DegreeDistribution Mix = new([(8, 1), (20, 0), (2, 2), (3, 1)]);

    [Fact]
    public void Weights_are_sorted_and_scaled_and_zeros_dropped()
    {
        Assert.Equal([(2, 0.5), (3, 0.25), (8, 0.25)], Mix.Terms);
        Assert.Equal([(2, 2.0), (3, 1.0), (8, 1.0)], Mix.Weights);
        Assert.Equal(8, Mix.MaxDegree);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(0.499, 2)]
    [InlineData(0.5, 3)]
    [InlineData(0.75, 8)]
    [InlineData(0.9999999999999999, 8)]
    public void The_quantile_inverts_the_cumulative_distribution(double uniform, int degree) => Assert.Equal(degree, Mix.Quantile(uniform));

    [Fact]
    public void A_regular_distribution_has_one_degree() => Assert.Equal([(4, 1.0)], DegreeDistribution.Regular(4).Terms);
}
