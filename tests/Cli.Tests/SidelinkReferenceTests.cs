namespace Emulation.Cli.Tests;

public sealed class SidelinkReferenceTests
{
    // WiLabV2Xsim's reception in bins of 100 m. One short trial scatters by up to 0.03 on top of the 0.05 allowed.
    // Without sensing, NR gives 0.80 in the second bin.
    [Theory]
    [InlineData("lte-reference", new[] { 0.974, 0.899, 0.767, 0.643, 0.543 })]
    [InlineData("nr-reference", new[] { 0.989, 0.950, 0.832, 0.729, 0.642 })]
    public async Task The_reference_examples_agree_with_another_simulator(string example, double[] expected)
    {
        Experiment experiment = Experiment.Load(example).Set("trials=1", "warm_up_ms=2000", "duration_ms=1000");

        StudyResult result = await experiment.RunAsync(new() { Threads = 1 });

        IEnumerable<double> ratios = result.Summary["heartbeats"]!["reception_by_distance"]!.AsArray()
            .Take(expected.Length)
            .Select(bin => (double)bin!["ratio"]!);
        Assert.Equal(expected, ratios, (reference, ours) => Math.Abs(reference - ours) < 0.08);
    }
}
