using Emulation.Analysis.Loss;
using Emulation.Core;

namespace Emulation.Analysis.Tests;

public class LossSamplerTests
{
    private const string LongestPublished = "2:0.4977,3:0.2207,4:0.0381,5:0.0756,6:0.0398,7:0.0009,8:0.0088,9:0.0068,11:0.0030,14:0.0429,15:0.0081,16:0.0576";

    private static readonly CollisionModel Lossy = new(AlohaScheme.Coded, 30, DegreeDistribution.Regular(2));

    /// <summary>The references and their standard errors come from a separate C++ program. The tolerance is four combined standard errors.</summary>
    [Theory]
    [InlineData(false, 10, "15", 9500, 400_000, 2.69e-5, 0.10e-5)]
    [InlineData(false, 12, "12", 9500, 200_000, 1.80e-4, 0.02e-4)]
    [InlineData(false, 20, "7", 9500, 100_000, 6.78e-3, 0.03e-3)]
    [InlineData(false, 30, "4", 9500, 100_000, 3.896e-2, 0.005e-2)]
    [InlineData(true, 30, "2", 9500, 200_000, 2.065e-3, 0.009e-3)]
    [InlineData(true, 30, "3", 9500, 1_000_000, 2.38e-5, 0.03e-5)]
    [InlineData(true, 30, "2:0.5102,4:0.4898", 9500, 200_000, 4.59e-4, 0.03e-4)]
    [InlineData(true, 30, LongestPublished, 9500, 100_000, 4.39e-4, 0.03e-4)]
    [InlineData(true, 120, "5", 9500, 30_000, 7.9e-3, 0.1e-3)]
    [InlineData(true, 120, "4", 9000, 50_000, 1.51e-3, 0.04e-3)]
    public void Loss_agrees_with_an_independent_program(bool coded, int k, string degree, long windowUs, long trials, double reference, double error)
    {
        var model = new CollisionModel(coded ? AlohaScheme.Coded : AlohaScheme.MultiReplica, k, DegreeText.Parse(degree), windowUs * 1000);
        RateEstimate loss = LossSampler.Run(model, new() { Trials = trials }).Message;

        Assert.Equal(reference, loss.Rate, 4 * double.Hypot(error, loss.StandardError));
        Assert.InRange(loss.StandardError, 0, 0.12 * reference);
    }

    [Fact]
    public void Two_single_packets_are_lost_together_as_geometry_says()
    {
        LossEstimate loss = LossSampler.Run(new(AlohaScheme.Coded, 2, DegreeDistribution.Regular(1), 4_000_000, 1_000_000), new() { Trials = 100_000 });

        Assert.Equal(1 - (4.0 / 9), loss.Message.Rate, 4 * loss.Message.StandardError);
        Assert.Equal(loss.Message.Rate, loss.Global.Rate);
    }

    [Fact]
    public void The_result_depends_on_the_seed_and_not_on_threads_or_stages()
    {
        LossEstimate one = LossSampler.Run(Lossy, new() { Trials = 50_001, Threads = 1 });
        var staged = new LossSampler(Lossy, new() { Threads = 4 });
        staged.ExtendTo(777);

        Assert.Equal(one, staged.ExtendTo(50_001));
        Assert.NotEqual(one, LossSampler.Run(Lossy, new() { Trials = 50_001, Seed = 2 }));
    }

    [Fact]
    public void A_run_stops_at_its_precision_or_its_cap()
    {
        Assert.InRange(LossSampler.RunToPrecision(Lossy, 0.1, new()).Message.RelativeHalfWidth, 0.08, 0.1);
        Assert.Equal(3000, LossSampler.RunToPrecision(Lossy, 0.1, new() { Trials = 3000 }).Trials);
    }

    [Fact]
    public void A_run_reports_progress_and_can_be_cancelled()
    {
        using var stop = new CancellationTokenSource();
        var options = new LossOptions { Trials = LossOptions.MaxTrials, Threads = 1, Progress = _ => stop.Cancel(), Cancellation = stop.Token };

        Assert.Throws<OperationCanceledException>(() => LossSampler.Run(Lossy, options));
    }

    [Theory]
    [InlineData(0, "4", 9500, 24, "K must be")]
    [InlineData(30, "4", 95, 24, "at most 3 do")]
    [InlineData(30, "1", 20, 24, "does not fit")]
    [InlineData(30, "4", 9500, 0, "packet must")]
    [InlineData(30, "256", 9500, 24, "one-byte")]
    [InlineData(int.MaxValue, "4", 9500, 24, "replicas in a trial")]
    [InlineData(30, "0", 9500, 24, "whole number from 1")]
    [InlineData(30, "2:NaN", 9500, 24, "whole number from 1")]
    [InlineData(30, "2:0.5,4:0.4", 9500, 24, "add up to 0.9")]
    [InlineData(30, "2:0.5,2:0.5", 9500, 24, "twice")]
    public void An_impossible_model_says_why(int k, string degree, long windowUs, long packetUs, string reason) =>
        Assert.Contains(reason, Assert.Throws<BadInputException>(() =>
            LossSampler.Run(new(AlohaScheme.Coded, k, DegreeText.Parse(degree), windowUs * 1000, packetUs * 1000), new())).Message);
}
