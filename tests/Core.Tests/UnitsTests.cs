using Emulation.Core;

namespace Core.Tests;

public sealed class UnitsTests
{
    [Fact]
    public void Times_round_to_the_nearest_nanosecond()
    {
        // 1.001 × 1e6 is 1000999.99... in binary, which truncation would get wrong.
        Assert.Equal(1_001_000, Units.MsToNs(1.001));
        Assert.Equal(86_400_000_000_000, Units.MsToNs(86_400_000));
        Assert.Equal(24_001, Units.UsToNs(24.0006));
        Assert.Equal(9.5, Units.NsToMs(9_500_000));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(-30, 0.001)]
    [InlineData(23, 199.5262314969)]
    public void Decibels_are_ratios_of_power(double db, double ratio)
    {
        Assert.Equal(ratio, Units.FromDb(db), 1e-9);
        Assert.Equal(db, Units.ToDb(ratio), 1e-9);
    }

    [Fact]
    public void Noise_is_kTB_times_the_noise_factor()
    {
        double expectedMw = 1.380649e-23 * 290 * 20e6 * Math.Pow(10, 0.9) * 1000;

        Assert.Equal(1, Units.NoiseMw(20e6, 9) / expectedMw, 1e-4);
    }
}
