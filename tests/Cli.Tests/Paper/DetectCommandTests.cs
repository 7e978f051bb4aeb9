using System.Text.Json.Nodes;

namespace Emulation.Cli.Tests;

public sealed class DetectCommandTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("robust", 0)]
    [InlineData("paper", 1)]
    public void Only_the_paper_detector_takes_a_SIS_for_a_PIS(string detector, double pisRate)
    {
        JsonNode result = Json($"--detector {detector} --signal sis --sinr-db 0 --trials 40");
        Assert.Equal((pisRate, 1, "counting"), ((double)result["pis_rate"]!, (double)result["sis_rate"]!, (string?)result["method"]));
    }

    [Theory]
    [InlineData("robust", 0)]
    [InlineData("paper", 1)]
    public void Only_the_paper_detector_loses_a_signal_to_an_offset(string detector, double missRate) =>
        Assert.Equal(missRate, (double)Json($"--detector {detector} --sinr-db -22 --offset-hz 58000 --search-hz 240000 --trials 40")["miss_rate"]!);

    // Theorem 4 gives 0.003 on a whole sample, and two chances of 0.23 at half of one.
    [Theory]
    [InlineData("", "0", 0, 0.03)]
    [InlineData(" --delay-samples 144.5", "144.5", 0.4, 0.75)]
    [InlineData(" --delay-samples random", "random", 0.07, 0.35)]
    public void A_fraction_of_a_sample_hides_a_weak_signal_from_the_paper_detector(
        string option, string reported, double least, double most)
    {
        JsonNode result = Json($"--detector paper --sinr-db -31 --trials 150{option}");
        Assert.InRange((double)result["miss_rate"]!, least, most);
        Assert.Equal(reported, $"{result["delay_samples"]}");
        Assert.Equal(reported == "0", result["formula"] is not null);
    }

    // The guard's 1,008 samples gain 18 dB less than the ISM band's 64,512, where a fifth are missed at −31 dB.
    [Fact]
    public void The_guard_needs_18_dB_more_than_the_ISM_band()
    {
        JsonNode result = Json("--band guard --sinr-db -13 --search-hz 3000 --delay-samples random --trials 400");
        Assert.InRange((double)result["miss_rate"]!, 0.07, 0.25);
        Assert.Equal(586.5, (double)result["signal_us"]!, 0.1);
    }

    [Fact]
    public void Importance_sampling_is_labelled_and_the_same_on_any_threads()
    {
        const string Arguments = "--detector paper --sinr-db -30 --importance-sampling --trials 200";
        JsonNode result = Json($"{Arguments} --threads 1");
        Assert.Equal("importance_sampling", (string?)result["method"]);
        Assert.InRange((double)result["miss_rate"]!, 1e-5, 5e-5);
        Assert.Equal(result.ToJsonString(), Json($"{Arguments} --threads 2").ToJsonString());
        Assert.Contains("by importance sampling", _tool.Run($"detect {Arguments}".Split(' ')).Expect(0).Stdout);
    }

    [Theory]
    [InlineData("detect --q 64", "31, 63, 127 or 255")]
    [InlineData("detect --n 1000", "power of two")]
    [InlineData("detect --band guard --n 1024", "16 or 32")]
    [InlineData("detect --sinr-db NaN", "SINR")]
    [InlineData("detect --trials 0", "from 1 to 1e9")]
    [InlineData("detect --trials 2.5", "whole number")]
    [InlineData("detect --false-alarm-rate 0", "false-alarm rate")]
    [InlineData("detect --search-hz -1", "half-width")]
    [InlineData("detect --delay-samples half", "a number, such as 0.5, or random")]
    [InlineData("detect --delay-samples NaN", "from 0 to 1e6 samples")]
    [InlineData("detect --delay-samples -0.5", "from 0 to 1e6 samples")]
    [InlineData("detect --wifi-inr-db 10", "needs --interference wifi")]
    [InlineData("detect --signal none --importance-sampling", "needs a signal")]
    [InlineData("detect --interference wifi --importance-sampling", "no reliable tilt")]
    [InlineData("loss --degree 30 --window-us 500", "do not fit in a window of 500 µs: at most 20 do")]
    [InlineData("loss --packet-us 10000", "does not fit")]
    [InlineData("loss --k 0", "at least 1")]
    [InlineData("loss --degree 2:0.5,4:0.2", "add up to 0.7")]
    [InlineData("loss --max-k --trials 100", "cannot show a loss below")]
    public void An_impossible_request_exits_with_2_and_says_why(string command, string reason)
    {
        ToolResult result = _tool.Run($"{command} --json".Split(' ')).Expect(2);
        Assert.Contains(reason, result.Stderr);
        Assert.Empty(result.Stdout);
    }

    private JsonNode Json(string arguments) => _tool.Run($"detect {arguments} --json".Split(' ')).Expect(0).Json;
}
