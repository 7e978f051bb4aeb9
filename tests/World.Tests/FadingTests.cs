using System.Numerics;
using Emulation.Core;
using Emulation.Core.Scenarios;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static Emulation.World.Tests.Roads;
using static Emulation.World.Tests.Statistics;

namespace Emulation.World.Tests;

/// <summary>Each sample is one of 10,000 pairs of nodes, so a correlation is within 0.03 at three standard errors.</summary>
public class FadingTests
{
    private const double WavelengthM = Units.LightSpeedMps / CarrierHz;

    private static readonly PropagationSpec Rayleigh = new() { Model = PathLossModel.Fixed, LossDb = 0, Fading = FadingModel.Rayleigh };
    private static readonly IEnumerable<int> Pairs = Enumerable.Range(1, 10_000);

    [Fact]
    public void Rayleigh_power_is_exponential_and_its_phase_uniform()
    {
        LinkModel model = Model(Rayleigh);

        AssertDistribution(Powers(Rayleigh), power => 1 - Math.Exp(-power));
        AssertDistribution(Pairs.Select(i => model.Paths(At(0, 0), At(i, 50))[0].Gain.Phase), phase => (phase / Math.Tau) + 0.5);
    }

    [Fact]
    public void Fades_of_30_dB_are_as_common_as_they_should_be()
    {
        // 400 are expected, with a standard error of 20.
        Assert.InRange(Powers(Rayleigh, count: 400_000).Count(power => power < 1e-3), 340, 460);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    public void Rician_power_is_a_Poisson_mixture_of_gammas(double kDb)
    {
        double k = Units.FromDb(kDb);

        AssertDistribution(
            Powers(Rayleigh with { Fading = FadingModel.Rician, RicianKDb = kDb }),
            power => Enumerable.Range(0, 25).Sum(j => Poisson.PMF(k, j) * Gamma.CDF(j + 1, k + 1, power)));
    }

    [Theory]
    [InlineData(null, 79, 1.5)]
    [InlineData(null, 80, 0.75)]
    [InlineData(0.5, 10, 0.5)]
    [InlineData(3.0, 500, 3)]
    [InlineData(100.0, 500, 100)]
    public void Nakagami_power_is_gamma_with_mean_1(double? given, double distanceM, double m)
    {
        double[] powers = [.. Powers(Rayleigh with { Fading = FadingModel.Nakagami, NakagamiM = given }, distanceM)];

        AssertDistribution(powers, power => Gamma.CDF(m, m, power));
        Assert.Equal(1, powers.Average(), 3 / Math.Sqrt(m * powers.Length));
    }

    [Theory]
    [InlineData(0, 0.1)]
    [InlineData(0, 0.383)]
    [InlineData(0, 0.61)]
    [InlineData(0.2, 0.2)]
    [InlineData(-0.6, 0.6)]
    public void The_correlation_is_a_product_of_Bessel_functions_of_the_wavelengths_moved(double movedA, double movedB)
    {
        LinkModel model = Model(Rayleigh);

        double measured = Correlation(Pairs.Select(i => (
            model.Paths(At(0, 0), At(i, 50))[0].Gain.Real,
            model.Paths(At(0, movedA * WavelengthM), At(i, 50 + (movedB * WavelengthM)))[0].Gain.Real)));

        Assert.Equal(SpecialFunctions.BesselJ(0, Math.Tau * Math.Abs(movedA)) * SpecialFunctions.BesselJ(0, Math.Tau * movedB), measured, 0.03);
    }

    [Fact]
    public void Bands_trials_pairs_and_taps_fade_independently()
    {
        PropagationSpec spec = Rayleigh with { Taps = [new(), new() { DelayNs = 100 }] };
        (LinkModel model, LinkModel next) = (Model(spec), Model(spec, trial: 1));
        Func<int, SignalPath>[] others =
        [
            i => model.Paths(At(0, 0), At(i, 0), 5.8e9)[0],
            i => next.Paths(At(0, 0), At(i, 0))[0],
            i => model.Paths(At(0, 0), At(i + 1, 0))[0],
            i => model.Paths(At(0, 0), At(i, 0))[1],
        ];

        Assert.All(others, other => Assert.Equal(0, Correlation(Pairs.Select(i => (model.Paths(At(0, 0), At(i, 0))[0].Gain.Real, other(i).Gain.Real))), 0.03));
        AssertDistribution(Powers(spec), power => Gamma.CDF(2, 2, power));
    }

    [Theory]
    [InlineData("Rayleigh")]
    [InlineData("Rician")]
    [InlineData("Nakagami")]
    public void A_path_turned_by_its_Doppler_follows_the_phase_of_the_channel(string name)
    {
        const double LaterS = 24e-6;
        LinkModel model = Model(Rayleigh with { Fading = Enum.Parse<FadingModel>(name) });

        double[] errors = [.. Pairs.Select(i =>
        {
            SignalPath now = model.Paths(At(0, 0, 0, 30), At(i, 50, 0, -30))[0];
            SignalPath later = model.Paths(At(0, 30 * LaterS), At(i, 50 - (30 * LaterS)))[0];
            return Math.Abs((later.Gain / (now.Gain * Complex.FromPolarCoordinates(1, Math.Tau * now.DopplerHz * LaterS))).Phase);
        }).Order()];

        // Without any turning, the median error is 0.05 rad or more.
        Assert.InRange(errors[errors.Length / 2], 0, 0.01);
    }

    [Theory]
    [InlineData("Rayleigh")]
    [InlineData("Rician")]
    [InlineData("Nakagami")]
    public void At_most_one_link_in_1000_is_heard_at_the_range(string name)
    {
        PropagationSpec spec = new() { Fading = Enum.Parse<FadingModel>(name) };

        // At most 100 are expected, with a standard error of 10.
        Assert.InRange(Powers(spec, Model(spec).RangeM(120, CarrierHz), 100_000).Count(power => power > 1e-12), 1, 130);
    }

    private static IEnumerable<double> Powers(PropagationSpec spec, double distanceM = 50, int count = 10_000)
    {
        LinkModel model = Model(spec);
        return Enumerable.Range(1, count).Select(i => model.PowerGain(At(0, 0), At(i, distanceM), 0, CarrierHz));
    }
}
