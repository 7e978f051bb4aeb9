using Emulation.Core.Scenarios;
using MathNet.Numerics.Distributions;
using static Emulation.World.Tests.Roads;
using static Emulation.World.Tests.Statistics;

namespace Emulation.World.Tests;

/// <summary>Each sample is one of 6,000 trials, so a share or a correlation is within 0.04 at three standard errors.</summary>
public class ShadowingTests
{
    private static readonly PropagationSpec Urban = new() { Model = PathLossModel.Tr37885Urban, Blockage = false };
    private static readonly Building[] Wall = [Block(40, -500, 60, 500)];

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(300)]
    public void Shadowing_is_normal_on_links_of_any_length(double distanceM) => AssertDistribution(
        Trials(new() { Model = PathLossModel.Fixed, ShadowingDb = 6 }).Select(model => model.LossDb(At(0, 7), At(1, 7 + distanceM))),
        new Normal(85, 6).CumulativeDistribution);

    [Fact]
    public void Urban_shadowing_is_3_dB_along_a_street_and_4_dB_behind_buildings()
    {
        AssertDistribution(Trials(Urban).Select(model => model.LossDb(At(0, 0), At(1, 100), 5e9)), new Normal(84.8913, 3).CumulativeDistribution);
        AssertDistribution(Trials(Urban, Wall).Select(model => model.LossDb(At(0, 0), At(1, 100), 5e9)), new Normal(110.0605, 4).CumulativeDistribution);
    }

    [Theory]
    [InlineData(false, 0, 2, 0.819)]
    [InlineData(false, 0, 10, 0.368)]
    [InlineData(false, 5, 5, 0.368)]
    [InlineData(false, 0, 50, 0.007)]
    [InlineData(true, 0, 13, 0.368)]
    [InlineData(true, 0, 5, 0.681)]
    public void Shadowing_decorrelates_exponentially_with_the_distance_moved(bool walled, double movedA, double movedB, double expected) => Assert.Equal(
        expected,
        Correlation(Trials(Urban, walled ? Wall : []).Select(model => (model.LossDb(At(0, 0), At(1, 200)), model.LossDb(At(0, 0, movedA), At(1, 200, movedB))))),
        0.04);

    [Fact]
    public void Shadowing_belongs_to_the_places_and_not_to_the_vehicles_or_the_band()
    {
        LinkModel model = Model(new() { ShadowingDb = 4 });

        Assert.Equal(model.LossDb(At(0, 0), At(1, 200)), model.LossDb(At(8, 0), At(5, 200), 2.4e9));
    }

    [Theory]
    [InlineData("Tr37885Highway", 5, 1)]
    [InlineData("Tr37885Highway", 100, 0.8403)]
    [InlineData("Tr37885Highway", 700, 0.315)]
    [InlineData("Tr37885Urban", 100, 0.3358)]
    public void The_line_of_sight_is_as_likely_as_TR_37885_says(string name, double distanceM, double probability)
    {
        // A blocked link loses nothing 2.3% of the time, when its normal loss comes out below 0.
        double share = BlockageDb(Enum.Parse<PathLossModel>(name), distanceM, 1.5).Average(lossDb => lossDb < 1e-9 ? 1.0 : 0);

        Assert.Equal(probability + (0.023 * (1 - probability)), share, 0.02);
    }

    [Theory]
    [InlineData(1.5, 2000, 17.515, 4.5)]
    [InlineData(1.6, 2000, 13.515, 4)]
    public void A_blocked_link_loses_a_normal_amount(double antennaM, double distanceM, double meanDb, double sigmaDb) =>
        AssertDistribution(BlockageDb(PathLossModel.Tr37885Highway, distanceM, antennaM), new Normal(meanDb, sigmaDb).CumulativeDistribution);

    [Fact]
    public void Blockage_never_helps_and_spares_antennas_above_the_cars()
    {
        Assert.Equal(0, BlockageDb(PathLossModel.Tr37885Urban, 400, 1.6).Min(), 1e-9);
        Assert.Equal(0, BlockageDb(PathLossModel.Tr37885Urban, 400, 2).Max(), 1e-9);
    }

    [Fact]
    public void Blockage_changes_over_13_m() => Assert.Equal(
        0.368,
        Correlation(Trials(new() { Blockage = true }).Select(model => (model.LossDb(At(0, 0), At(1, 2000)), model.LossDb(At(0, 0), At(1, 2013))))),
        0.04);

    private static IEnumerable<LinkModel> Trials(PropagationSpec spec, params Building[] buildings) =>
        Enumerable.Range(0, 6000).Select(trial => Model(spec, trial, buildings));

    private static IEnumerable<double> BlockageDb(PathLossModel law, double distanceM, double antennaM)
    {
        PropagationSpec spec = new() { Model = law, ShadowingDb = 0, AntennaHeightM = antennaM };
        double clearDb = Model(spec with { Blockage = false }).LossDb(At(0, 0), At(1, distanceM));
        return Trials(spec).Select(model => model.LossDb(At(0, 0), At(1, distanceM)) - clearDb);
    }
}
