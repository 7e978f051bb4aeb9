using Emulation.Core;

namespace Core.Tests;

public sealed class RandomStreamTests
{
    private const int Draws = 200_000;

    [Fact]
    public void It_is_SplitMix64()
    {
        // The published test vector for seed 1234567.
        var stream = new RandomStream(1234567);

        Assert.Equal(
            [6457827717110365317, 3203168211198807973, 9817491932198370423, 4593380528125082431, 16408922859458223821],
            Enumerable.Range(0, 5).Select(_ => stream.NextUInt64()));
    }

    [Fact]
    public void Every_part_of_a_key_matters_and_none_stands_in_for_another()
    {
        IEnumerable<int> few = Enumerable.Range(-1, 12);
        ulong[] keys = [.. from seed in few from trial in few from entity in few from purpose in Enum.GetValues<Purpose>()
                           select RandomStream.Key(seed, trial, entity, purpose)];

        Assert.Equal(keys.Length, keys.Distinct().Count());
    }

    /// <summary>Kolmogorov-Smirnov at a few points: 1.95/√n is exceeded with probability 0.001.</summary>
    [Theory]
    [InlineData("uniform", 0.1, 0.1)]
    [InlineData("uniform", 0.75, 0.75)]
    [InlineData("exponential", 0.1, 0.095163)]
    [InlineData("exponential", 2, 0.864665)]
    [InlineData("normal", -1, 0.158655)]
    [InlineData("normal", 1.96, 0.975002)]
    [InlineData("die", 1, 1 / 6.0)]
    [InlineData("die", 5, 5 / 6.0)]
    public void Draws_follow_their_distribution(string distribution, double x, double probabilityBelow)
    {
        var stream = RandomStream.For(1, 2, 3, Purpose.Noise);

        int below = Enumerable.Range(0, Draws).Count(_ => x > distribution switch
        {
            "uniform" => stream.NextDouble(),
            "exponential" => stream.NextExponential(),
            "normal" => stream.NextGaussian(),
            _ => stream.NextBelow(6),
        });

        Assert.Equal(probabilityBelow, below / (double)Draws, 1.95 / Math.Sqrt(Draws));
    }

    [Fact]
    public void Neighbouring_streams_are_uncorrelated_within_four_standard_errors()
    {
        double correlation = Enumerable.Range(0, Draws).Average(entity =>
            RandomStream.For(1, 0, entity, Purpose.Noise).NextGaussian() * RandomStream.For(1, 0, entity + 1, Purpose.Noise).NextGaussian());

        Assert.Equal(0, correlation, 4 / Math.Sqrt(Draws));
    }
}
