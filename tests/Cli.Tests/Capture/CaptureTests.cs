using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Emulation.Cli.Commands;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

public sealed class CaptureTests : IDisposable
{
    private const string Pair = "vehicles: {list: [{id: A}, {id: B, x_m: 251}]}, emergencies: [{vehicles: [A]}], background: {rate_hz: 0}";

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [NumpyTheory]
    [InlineData(1024, 63, "B", "pis")]
    [InlineData(1024, 63, "A", "sis")]
    [InlineData(2048, 31, "A", "sis")]
    [InlineData(512, 127, "B", "pis")]
    [InlineData(256, 255, "A", "sis")]
    public async Task The_documented_sequence_correlates_at_the_annotated_sample(int n, int q, string vehicle, string kind)
    {
        await _tool.RunScenario($"{{{Pair}, interrupt: {{n: {n}, q: {q}}}}}");
        await Capture(vehicle, "ism", "v600");
        JsonNode meta = Meta("v600"), signal = meta["annotations"]!.AsArray().Single(each => $"{each!["v2xemu:kind"]}" == kind)!;
        Assert.Equal($"peak at {signal["core:sample_start"]}, annotated at {signal["core:sample_start"]}", Correlate(kind));

        // The signal is far under the noise, and the PIS left at 5 ms to cross 251 m.
        Assert.InRange((double)signal["v2xemu:snr_db"]!, -21, -19);
        Assert.Equal(n * q, (int)signal["core:sample_count"]!, 1.0);
        Assert.True(kind == "sis" || (long)meta["captures"]![0]!["core:global_index"]! + (long)signal["core:sample_start"]! == 750_126);
    }

    [NumpyTheory]
    [InlineData("v600")]
    [InlineData("v100")]
    public async Task On_the_highway_a_PIS_peaks_at_its_annotation_despite_the_relays(string vehicle)
    {
        await _tool.RunScenario("{fidelity: packet, emergencies: [{count: 1}]}");
        await Capture(vehicle, "ism", "v600");
        Assert.Matches(@"^peak at (\d+), annotated at \1$", Correlate("pis"));
    }

    [Fact]
    public async Task The_service_channel_holds_unit_noise_and_the_replicas_that_the_run_decoded()
    {
        await _tool.RunScenario($"{{{Pair}}}");
        _tool.Run("capture", "out", "--vehicle", "B", "--band", "service", "--out", "b").Expect(0);
        (JsonNode meta, float[] samples) = (Meta("b"), Samples("b"));
        Assert.Equal(("cf32_le", 20e6, 5.9e9), ((string)meta["global"]!["core:datatype"]!, (double)meta["global"]!["core:sample_rate"]!, (double)meta["captures"]![0]!["core:frequency"]!));
        int[] starts = [.. meta["annotations"]!.AsArray().Select(each => (int)each!["core:sample_start"]!)];
        Assert.Equal(4, starts.Length);
        Assert.Equal(starts.Order(), starts);

        // 10,000 samples give the noise power to 1%, so 4% is four standard errors. A replica at 251 m is 11.9 dB above it.
        double Power(int first, int count) => samples.Skip(2 * first).Take(2 * count).Sum(value => (double)value * value) / count;
        Assert.Equal(1, Power(0, 10_000), 0.04);
        Assert.All(starts, start => Assert.Equal(11.9, Units.ToDb(Power(start, 480) - 1), 0.5));

        // The run decoded the first replica as it ended.
        double endMs = (double)meta["global"]!["v2xemu:from_ms"]! + ((starts[0] + 480) / 20e3);
        Assert.Equal(5 + (double)JsonNode.Parse(_tool.Rows("deliveries.csv")[0][5])!, endMs, 0.002);
    }

    [Fact]
    public async Task Any_span_gives_the_same_samples_and_a_sender_hears_nothing_of_itself()
    {
        await _tool.RunScenario($"{{{Pair}, fidelity: packet, radio: {{oscillator_ppm: 10}}}}");
        await Capture("A", "ism", "whole");
        await Capture("A", "ism", "part", "--from-ms", "5.3", "--until-ms", "5.8");
        (float[] whole, float[] part) = (Samples("whole"), Samples("part"));
        int offset = (int)Meta("part")["captures"]![0]!["core:global_index"]! - (int)Meta("whole")["captures"]![0]!["core:global_index"]!;
        Assert.InRange(part.Length / 2, 75_000, 75_000 + IAntenna.Alignment);
        Assert.InRange(part.Zip(whole.Skip(2 * offset), (a, b) => Math.Abs(a - b)).Max(), 0, 1e-4);

        JsonNode own = Meta("whole")["annotations"]![0]!;
        Assert.Equal("blank: own PIS", (string)own["core:label"]!);
        Assert.All(whole.Skip(2 * (int)own["core:sample_start"]!).Take(2 * (int)own["core:sample_count"]!), value => Assert.Equal(0, value));
    }

    [Theory]
    [InlineData(false, "band-edge", 5915)]
    [InlineData(true, "centred", 5765)]
    public async Task Only_the_centred_form_shows_Wifi_at_its_own_frequency(bool centred, string form, double shownMhz)
    {
        await _tool.RunScenario($"{{{Pair}, fidelity: packet, wifi: [{{x_m: 250, y_m: 5, centre_mhz: 5765}}]}}");
        ToolResult result = await Capture("B", "ism", "b", centred ? ["--centred"] : []);
        JsonNode meta = Meta("b");
        Assert.Equal(form, (string?)meta["global"]!["v2xemu:form"]);
        Assert.Contains($"{form} form", result.Stdout, StringComparison.OrdinalIgnoreCase);

        // The mean turn from one sample to the next is the middle of the spectrum, as any SigMF tool would place it.
        Complex[] samples = [.. Samples("b").Chunk(2).Take(70_000).Select(pair => new Complex(pair[0], pair[1]))];
        Complex turn = samples.Zip(samples.Skip(1), (a, b) => b * Complex.Conjugate(a)).Aggregate(Complex.Add);
        double middleHz = (double)meta["captures"]![0]!["core:frequency"]! + (turn.Phase / Math.Tau * 150e6);
        Assert.Equal(shownMhz, middleHz / 1e6, 0.5);
    }

    [Fact]
    public async Task The_service_channel_is_centred_with_or_without_the_option()
    {
        await _tool.RunScenario($"{{{Pair}, fidelity: packet}}");
        await Capture("B", "service", "plain", "--until-ms", "5.1");
        await Capture("B", "service", "asked", "--until-ms", "5.1", "--centred");
        Assert.Equal(Samples("plain"), Samples("asked"));
        Assert.Equal("centred", (string?)Meta("plain")["global"]!["v2xemu:form"]);
    }

    [Fact]
    public async Task The_extension_file_defines_the_version_and_exactly_the_keys_written()
    {
        await _tool.RunScenario($"{{{Pair}, fidelity: packet}}");
        await Capture("B", "ism", "b");
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!Directory.Exists(Path.Combine(folder.FullName, "docs")))
        {
            folder = folder.Parent!;
        }

        string definition = File.ReadAllText(Path.Combine(folder.FullName, "docs", "v2xemu.sigmf-ext.md"));
        IEnumerable<string> Keys(string text, string pattern) =>
            Regex.Matches(text, pattern).Select(match => match.Groups[1].Value).Distinct().Order();
        Assert.Equal(Keys(_tool.Read("b.sigmf-meta"), "\"v2xemu:(\\w+)\""), Keys(definition, @"\n\| `(\w+)` \|"));
        Assert.Contains($" v{Meta("b")["global"]!["core:extensions"]![0]!["version"]}", definition.Split('\n')[0]);
    }

    [Fact]
    public async Task It_refuses_to_overwrite_and_to_go_past_its_limits()
    {
        await _tool.RunScenario($"{{{Pair}, fidelity: packet, duration_ms: 2000}}");
        _tool.Write("mine.sigmf-meta", "notes");
        await Capture("B", "ism", "mine").AssertRefused("--overwrite");
        Assert.Equal("notes", _tool.Read("mine.sigmf-meta"));
        await Capture("B", "ism", "x", "--until-ms", "1000").AssertRefused("at most 1 GiB, which is 894 ms");
        await Capture("B", "ism", "x", "--from-ms", "NaN").AssertRefused("from 0 to 2000");
        await Capture("B", "ism", "x", "--from-ms", "7", "--until-ms", "6").AssertRefused("must come before");
        await Capture("B", "control", "x").AssertRefused("ism or service");
        await Capture("B", "ism", "mine.sigmf-data", "--overwrite");
        Assert.Equal(["mine.sigmf-data", "mine.sigmf-meta", "scenario.yaml"], Directory.GetFiles(_tool.Folder).Select(Path.GetFileName).Order());
    }

    private Task<ToolResult> Capture(string vehicle, string band, string name, params string[] more) =>
        CaptureCommand.Create(KnownParts.BuiltIn)
            .Invoke([_tool.PathOf("out"), "--vehicle", vehicle, "--band", band, "--out", _tool.PathOf(name), .. more]);

    // The script is the manual's own, so the sequences documented there are what is tested.
    private string Correlate(string kind)
    {
        string script = Regex.Match(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "explain.md")), "```python\r?\n(.*?)```", RegexOptions.Singleline).Groups[1].Value;
        return Numpy.Run(script.Replace("kind = \"pis\"", $"kind = \"{kind}\"", StringComparison.Ordinal), _tool.Folder).Expect(0).Stdout.Trim();
    }

    private JsonNode Meta(string name) => JsonNode.Parse(_tool.Read(name + ".sigmf-meta"))!;

    private float[] Samples(string name) => MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(_tool.PathOf(name + ".sigmf-data"))).ToArray();
}
