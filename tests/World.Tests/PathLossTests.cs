using CsCheck;
using Emulation.Core.Scenarios;
using static Emulation.World.Tests.Roads;

namespace Emulation.World.Tests;

public class PathLossTests
{
    // Worked out separately from each law's formula.
    [Theory]
    [InlineData("Fixed", 12345, 5.9, 85)]
    [InlineData("LogDistance", 100, 5.9, 93.86)]
    [InlineData("LogDistance", 1000, 2.4, 116.86)]
    [InlineData("LogDistance", 0.3, 5.9, 47.86)]
    [InlineData("LogDistance", 0, 5.9, 47.86)]
    [InlineData("FreeSpace", 100, 5.9, 87.8648)]
    [InlineData("FreeSpace", 1000, 2.4, 100.0520)]
    [InlineData("TwoRay", 10, 5.9, 67.6205)]
    [InlineData("TwoRay", 100, 5.9, 91.3924)]
    [InlineData("TwoRay", 500, 5.9, 101.7086)]
    [InlineData("TwoRay", 2000, 5.9, 125.0924)]
    [InlineData("Tr37885Highway", 100, 5, 86.3794)]
    [InlineData("Tr37885Urban", 100, 5, 84.8913)]
    [InlineData("Tr37885Urban", 0, 1, 38.77)]
    public void Each_law_gives_its_literal_value(string name, double distanceM, double carrierGhz, double lossDb)
    {
        LinkModel model = Model(new() { Model = Enum.Parse<PathLossModel>(name), ShadowingDb = 0, Blockage = false });

        Assert.Equal(lossDb, model.LossDb(At(0, 0), At(1, distanceM), carrierGhz * 1e9), 1e-4);
    }

    [Fact]
    public void The_fast_powers_agree_with_the_library() => Gen.Select(Gen.Double[0, 5], Gen.Double[-1, 7]).Sample(
        (p, decades) =>
        {
            float x = (float)Math.Pow(10, decades);
            double expected = Math.Pow(Math.Max(1, x), -p);
            InversePower power = new(p);
            float[] single = [x];
            power.Apply(single, 1);

            Assert.Equal(1, power.Of(x) / expected, 2e-10);
            Assert.Equal(1, single[0] / expected, 1e-5);
        },
        seed: "0000000000aa",
        iter: 5000);

    [Fact]
    public void A_direct_path_has_the_delay_phase_and_Doppler_of_its_geometry()
    {
        // 6,000.25 wavelengths of 5 cm, closing at 50 m/s.
        SignalPath path = Assert.Single(Model(new() { Model = PathLossModel.Fixed, LossDb = 80 }).Paths(At(0, 0, 0, 30), At(1, 300.0125, 0, -20), 5_995_849_160));

        Assert.Equal(1.000734e-6, path.DelayS, 1e-12);
        Assert.Equal(1e-4, path.Gain.Magnitude, 1e-12);
        Assert.Equal(-Math.PI / 2, path.Gain.Phase, 1e-6);
        Assert.Equal(1000, path.DopplerHz, 1e-6);
    }

    [Fact]
    public void Taps_are_sorted_and_share_the_power()
    {
        TapSpec[] taps = [new() { DelayNs = 200, PowerDb = 10 }, new() { DelayNs = 0, PowerDb = 20 }];
        SignalPath[] paths = Model(new() { Model = PathLossModel.Fixed, LossDb = 0, Taps = taps }).Paths(At(0, 0), At(1, 0));

        Assert.Equal([0, 200], paths.Select(path => Math.Round(path.DelayS * 1e9)));
        Assert.Equal(10.0 / 11, Fading.Power(paths[0].Gain), 1e-12);
        Assert.Equal(1.0 / 11, Fading.Power(paths[1].Gain), 1e-12);
    }

    [Fact]
    public void The_range_inverts_the_law_and_adds_the_stated_margins()
    {
        Assert.Equal(1000, Model(new()).RangeM(116.86, CarrierHz), 1e-6);
        Assert.Equal(1000, Model(new() { ShadowingDb = 3 }).RangeM(116.86 - 9.27, CarrierHz), 1.0);
        Assert.Equal(1000, Model(new() { ShadowingDb = 3, Fading = FadingModel.Rayleigh }).RangeM(116.86 - 9.27 - 8.39, CarrierHz), 1.0);
        Assert.Equal(double.PositiveInfinity, Model(new() { Model = PathLossModel.Fixed }).RangeM(10, CarrierHz));
    }

    [Theory]
    [InlineData(70)]
    [InlineData(90)]
    [InlineData(100)]
    [InlineData(130)]
    public void No_two_ray_peak_lies_beyond_the_range(double lossDb)
    {
        LinkModel model = Model(new() { Model = PathLossModel.TwoRay });
        double rangeM = model.RangeM(lossDb, CarrierHz);

        double lastHeardM = Enumerable.Range(10, 50_000).Select(dm => dm / 10.0).Last(d => model.LossDb(At(0, 0), At(1, d)) <= lossDb);

        Assert.InRange(rangeM, lastHeardM, 2 * lastHeardM);
    }
}
