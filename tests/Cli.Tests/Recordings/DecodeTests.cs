using System.Buffers.Binary;
using System.CommandLine;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Emulation.Cli.Commands;
using Emulation.Core;

namespace Emulation.Cli.Tests;

public sealed class DecodeTests : IDisposable
{
    private const string Example = "000102030405060708090a0b0c0d0e0f1011121314151617";
    private const string Other = "ffeeddccbbaa99887766554433221100deadbeeffedcba98";
    private const string Plain = "'core:datatype': 'cf32_le', 'core:sample_rate': 20e6";

    private readonly Tool _tool = new();

    private string Name => _tool.PathOf("r");

    private string DataPath => Name + ".sigmf-data";

    private string MetaPath => Name + ".sigmf-meta";

    public void Dispose() => _tool.Dispose();

    [NumpyTheory]
    [InlineData(Example, Other)]
    public async Task A_transmitter_that_follows_the_modems_page_is_decoded(string first, string second)
    {
        string script = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Recordings", "transmitter.py"));
        string arguments = $"import sys; sys.argv[1:] = ['r', '{first}', '{second}']\n";
        string stages = Numpy.Run(arguments + script, _tool.Folder).Expect(0).Stdout;

        JsonNode result = _tool.Run("decode", "r.sigmf-meta", "--json").Expect(0).Json;
        Assert.Equal([$"{first} at 0", $"{second} at 1000"], Findings(result));

        string page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "modem.md"));
        string[] lines = stages.TrimEnd().Split('\n');
        Assert.Equal(10, lines.Length);
        Assert.All(lines, line => Assert.Contains(line.TrimEnd(), page));

        // Decoding would forgive a wrong pilot, so the samples are compared too.
        float[] theirs = Values()[2000..2960];
        await Waveform("warning", "--bytes", second, "--overwrite");
        double peak = theirs.Chunk(2).Max(sample => double.Hypot(sample[0], sample[1]));
        Assert.Equal(theirs.Length, Values().Length);
        Assert.All(theirs.Zip(Values()), pair => Assert.Equal(pair.First / peak, pair.Second, 1e-5));
    }

    [Theory]
    [InlineData(Example + " at 0", "warning")]
    [InlineData(Other + " at 0", "warning", "--bytes", "0xFFEEDDCC BBAA9988 77:66:55:44 33221100DEADBEEFFEDCBA98")]
    [InlineData(Example + " at 0", "warning", "--bandwidth-mhz", "40")]
    [InlineData("pis at 0", "pis")]
    [InlineData("sis at 0", "sis", "--n", "128", "--q", "31")]
    public async Task A_waveform_fits_a_converter_and_decodes(string expected, params string[] arguments)
    {
        await Waveform(arguments);

        Assert.Equal(1, Values().Chunk(2).Max(sample => double.Hypot(sample[0], sample[1])), 1e-6);
        Assert.Equal([expected], Findings(await Decode()));
        Assert.Contains("Found 1 ", await Run(DecodeCommand.Create(), DataPath));
    }

    [Theory]
    [InlineData("48 hex digits, not 4", "warning", "--bytes", "0102")]
    [InlineData("must be in hex", "warning", "--bytes", "hello")]
    [InlineData("--bytes is for a warning", "pis", "--bytes", Example)]
    [InlineData("--q is for a PIS or SIS", "warning", "--q", "31")]
    [InlineData("--q must be 31, 63, 127 or 255", "sis", "--q", "64")]
    public async Task A_wrong_option_writes_nothing(string cause, params string[] arguments)
    {
        Assert.Contains(cause, (await Assert.ThrowsAsync<BadInputException>(() => Waveform(arguments))).Message);
        Assert.Empty(Directory.GetFiles(_tool.Folder));
    }

    [Theory]
    [InlineData("ci16_le")]
    [InlineData("ci16_be")]
    [InlineData("cf32_be")]
    public async Task Other_types_with_a_header_a_hash_and_metadata_from_Windows_decode_alike(string type)
    {
        await Waveform("warning");
        double powerDb = (double)(await Decode())["warnings"]![0]!["power_db"]!;
        byte[] bytes = [1, 2, 3, .. Values().SelectMany(value => Stored(value / 100, type)), 4];
        File.WriteAllBytes(_tool.PathOf("radio.iq"), bytes);
        string meta = $$"""
            {"global": {"core:datatype": "{{type}}", "core:sample_rate": 19999999.5, "core:dataset": "radio.iq",
                        "core:trailing_bytes": 1, "core:sha512": "{{Convert.ToHexString(SHA512.HashData(bytes))}}"},
             "captures": [{"core:sample_start": 0, "core:header_bytes": 3}]}
            """;
        File.WriteAllText(MetaPath, meta, Encoding.Unicode);

        JsonNode result = await Decode();
        Assert.Equal([$"{Example} at 0"], Findings(result));
        Assert.Equal(powerDb - 40, (double)result["warnings"]![0]!["power_db"]!, 0.15);
    }

    [Theory]
    [InlineData("", "r.sigmf-meta: is empty")]
    [InlineData("{\n'global': {\n'core:datatype' 'cf32_le'}}", "r.sigmf-meta:3: is not valid JSON")]
    [InlineData("[]", "no object named global")]
    [InlineData("{'global': {'core:datatype': 'cf32_le'}}", "no core:sample_rate")]
    [InlineData("{'global': {'core:sample_rate': 20e6}}", "no core:datatype")]
    [InlineData("{'global': {'core:datatype': 'cf32_le', 'core:sample_rate': 1e7}}", "the sample rate is 10 MS/s")]
    [InlineData("{'global': {'core:datatype': 'cf32_le', 'core:sample_rate': '2e7'}}", "a number without quotes")]
    [InlineData("{'global': {'core:datatype': 'rf32_le', 'core:sample_rate': 2e7}}", "'rf32_le' is not supported")]
    [InlineData("{'global': {'core:datatype': '\\ud800', 'core:sample_rate': 2e7}}", "not valid JSON")]
    [InlineData("{'global': {" + Plain + ", 'core:sample_rate': 4e7}}", "Duplicate")]
    [InlineData("{'global': {" + Plain + ", 'core:num_channels': 2}}", "reads one channel")]
    [InlineData("{'global': {" + Plain + ", 'core:sha512': '00'}}", "does not match core:sha512")]
    [InlineData("{'global': {" + Plain + ", 'core:metadata_only': true}}", "without samples")]
    [InlineData("{'global': {" + Plain + ", 'core:dataset': '../r.sigmf-data'}}", "in the same folder")]
    [InlineData("{'global': {" + Plain + ", 'core:dataset': 'gone.iq'}}", "gone.iq: there is no such file")]
    [InlineData("{'global': {" + Plain + ", 'v2xemu:q': 64}}", "31, 63, 127 or 255")]
    [InlineData("{'global': {" + Plain + "}, 'captures': [{}, {'core:header_bytes': 4}]}", "only in the first")]
    [InlineData("{'global': {" + Plain + "}, 'annotations': [{'core:sample_start': -1}]}", "in annotations[0] must")]
    public async Task Bad_metadata_is_refused_with_its_cause(string meta, string cause)
    {
        await Waveform("warning");
        File.WriteAllText(MetaPath, meta.Replace('\'', '"'));

        await AssertRefused(cause);
    }

    [Fact]
    public async Task A_damaged_recording_is_refused_with_its_cause()
    {
        await Waveform("pis");
        byte[] whole = File.ReadAllBytes(DataPath);
        (byte[] Data, string Cause)[] damages =
        [
            ([], "is empty"),
            (whole[..^3], "not a whole number of samples"),
            (whole[..^8], "is truncated: it holds 64,511 samples"),
            ([.. whole, 0, 0, 0, 0, .. BitConverter.GetBytes(float.NaN)], "sample 64,512 is NaN"),
            ([.. BitConverter.GetBytes(float.PositiveInfinity), .. whole[4..]], "sample 0 is NaN or infinite"),
        ];
        foreach ((byte[] data, string cause) in damages)
        {
            File.WriteAllBytes(DataPath, data);
            await AssertRefused(cause);
        }

        File.Delete(MetaPath);
        await AssertRefused("cannot be read without this metadata");
    }

    [Fact]
    public async Task What_may_explain_an_empty_result_is_said()
    {
        File.WriteAllBytes(DataPath, new byte[800]);
        File.WriteAllText(MetaPath, """{"global": {"core:datatype": "ci16", "core:sample_rate": 4e7}}""");

        JsonNode result = await Decode();
        Assert.Empty(Findings(result));
        Assert.Collection(
            result["cautions"]!.AsArray().Select(caution => (string)caution!),
            caution => Assert.Contains("read as ci16_le", caution),
            caution => Assert.Contains("shorter than one signal", caution),
            caution => Assert.Contains("the byte order in core:datatype", caution),
            caution => Assert.Contains("40 MHz modem", caution));
    }

    [Fact]
    public async Task An_interrupt_of_another_size_draws_a_caution_that_names_the_options()
    {
        await Waveform("pis", "--n", "64");

        JsonNode result = await Decode("--n", "128", "--q", "31");
        Assert.Empty(Findings(result));
        Assert.Contains("Set --n and --q", (string)result["cautions"]!.AsArray()[^1]!);
    }

    // Oscillators of 50 ppm can be beyond the usual search, so the one in the metadata must be taken.
    [Theory]
    [InlineData("B", "service", "warning", 4)]
    [InlineData("B", "ism", "pis", 1)]
    [InlineData("A", "ism", "sis", 1, "--centred")]
    public async Task A_capture_decodes_to_its_annotations(
        string vehicle, string band, string kind, int count, params string[] options)
    {
        await _tool.RunScenario("""
            {vehicles: {list: [{id: A}, {id: B, x_m: 100}]}, emergencies: [{vehicles: [A]}], background: {rate_hz: 0},
             radio: {oscillator_ppm: 50}, interrupt: {n: 256}, propagation: {profile: highway-los}}
            """);
        await CaptureCommand.Create(Orchestrator.KnownParts.BuiltIn)
            .Invoke([_tool.PathOf("out"), "--vehicle", vehicle, "--band", band, "--out", Name, .. options]);
        double[] starts = [.. JsonNode.Parse(File.ReadAllText(MetaPath))!["annotations"]!.AsArray()
            .Where(annotation => (string)annotation!["v2xemu:kind"]! == kind)
            .Select(annotation => (double)annotation!["v2xemu:exact_start"]!)];

        JsonNode result = await Decode();
        JsonArray found = result[band == "ism" ? "interrupts" : "warnings"]!.AsArray();
        Assert.Equal(583_000, (double)result["search_hz"]!);
        Assert.Equal((count, count), (starts.Length, found.Count));
        Assert.All(starts.Zip(found), pair => Assert.Equal(pair.First, (double)pair.Second!["sample"]!, 3.0));
        Assert.All(found, finding => Assert.Equal(kind, (string?)finding!["kind"] ?? "warning"));
        Assert.Empty(result["cautions"]!.AsArray());

        JsonNode tooNarrow = await Decode("--search-hz", "0");
        Assert.Contains("raise --search-hz", (string)tooNarrow["cautions"]![0]!);
    }

    private static async Task<string> Run(Command command, params string[] arguments)
    {
        using var output = new StringWriter();
        var configuration = new InvocationConfiguration
        {
            Output = output,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        Assert.Equal(0, await command.Parse(arguments).InvokeAsync(configuration));
        return output.ToString();
    }

    private static IEnumerable<string> Findings(JsonNode result) => result["warnings"]!.AsArray()
        .Concat(result["interrupts"]!.AsArray())
        .Select(finding => $"{finding!["bytes"] ?? finding["kind"]} at {finding["sample"]}");

    private static byte[] Stored(float value, string type)
    {
        byte[] bytes = new byte[type == "cf32_be" ? 4 : 2];
        short rounded = (short)Math.Round(value * 32768);
        switch (type)
        {
            case "cf32_be":
                BinaryPrimitives.WriteSingleBigEndian(bytes, value);
                break;
            case "ci16_be":
                BinaryPrimitives.WriteInt16BigEndian(bytes, rounded);
                break;
            default:
                BinaryPrimitives.WriteInt16LittleEndian(bytes, rounded);
                break;
        }

        return bytes;
    }

    private float[] Values() => MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(DataPath)).ToArray();

    private Task<string> Waveform(params string[] arguments) =>
        Run(WaveformCommand.Create(), [.. arguments, "--out", Name]);

    private async Task<JsonNode> Decode(params string[] options) =>
        JsonNode.Parse(await Run(DecodeCommand.Create(), [Name, "--json", .. options]))!;

    private async Task AssertRefused(string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<BadInputException>(() => Decode())).Message);
}
