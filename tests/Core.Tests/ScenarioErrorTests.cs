using CsCheck;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Core.Tests;

public sealed class ScenarioErrorTests
{
    [Fact]
    public void All_errors_come_at_once_in_the_order_of_their_lines() => Assert.Equal(
        [
            "my.yaml:1: the last deadline of emergencies.0 is at 15 ms, after duration_ms (12). Lengthen the run, or use auto.",
            "my.yaml:3: unknown key 'degre' in access. The nearest valid key is 'degree'.",
            "my.yaml:4: interrupt.q must be 31, 63, 127 or 255, not '64'.",
            "--set trials: trials must be a whole number from 1 to 100000000, not '0'.",
        ],
        Yaml.Errors("duration_ms: 12\naccess:\n  degre: 3\ninterrupt: {q: 64}\nemergencies: [{}]", "trials=0"));

    [Theory]
    [InlineData("warnings: {deadline: 5}", "nearest valid key is 'deadline_ms'")]
    [InlineData("radio: {txPowerDbm: 5}", "nearest valid key is 'tx_power_dbm'")]
    [InlineData("degree: 3", "did you mean access.degree?")]
    [InlineData("access: {seed: 3}", "seed at the top level")]
    [InlineData("access: {degree:3}", "space after the colon")]
    [InlineData("access: {start_ms: 0,5}", "decimal point")]
    [InlineData("duration_ms: 20,5", "decimal point")]
    [InlineData("trials: 1.000", "thousands separator")]
    [InlineData("duration_ms: 20 ms", "unit is in the key's name")]
    [InlineData("trials: 2.5", "whole number")]
    [InlineData("seed: 1e-40", "whole number")]
    [InlineData("seed: 1e19", "64 bits")]
    [InlineData("duration_ms: .nan", "must be a number")]
    [InlineData("duration_ms: NaN", "must be a number")]
    [InlineData("duration_ms: Infinity", "must be a number")]
    [InlineData("duration_ms: 1e999", "must be a number")]
    [InlineData("duration_ms: 86400001", "to 86400000")]
    [InlineData("seed: [1]", "not a list")]
    [InlineData("radio: 5", "radio must be a mapping")]
    [InlineData("just some text", "a scenario must be a mapping")]
    [InlineData("emergencies: {count: 3}", "must be a list")]
    [InlineData("emergencies: [~]", "emergencies.0 is empty")]
    [InlineData("propagation: {profile: urban-los, fading: rician}", "set propagation.fading to none")]
    [InlineData("propagation: {profile: urban-los, taps: [{delay_ns: 0}]}", "set propagation.taps to []")]
    [InlineData("fidelity: exact", "sample, packet, collision or hybrid")]
    [InlineData("fidelity: 1", "sample, packet, collision or hybrid")]
    [InlineData("{seed: 1, SEED: 2}", "seed is given twice")]
    [InlineData("{version: 2, novelty: 1}", "Install a newer v2xemu")]
    [InlineData("seed: !include a.yaml", "tag '!include'")]
    [InlineData("seed: *nothing", "no complete anchor")]
    [InlineData("faults: &loop [*loop]", "no complete anchor")]
    [InlineData("seed: 1\0", "binary data")]
    [InlineData("interrupt: {n: 1000}", "512, 1024, 2048 or 4096")]
    [InlineData("interrupt: {false_alarm_rate: 0}", "above 0 and at most 0.5")]
    [InlineData("interrupt: {processing_us: 9}", "from 10 to 100000")]
    [InlineData("interrupt: {enabled: maybe}", "true or false")]
    [InlineData("radio: {adc_bits: 1}", "from 2 to 24")]
    [InlineData("access: {bandwidth_mhz: 10}", "20 or 40")]
    [InlineData("access: {degree: 256}", "from 1 to 255, or auto")]
    [InlineData("access: {degree: {0: 1}}", "degrees from 1 to 255")]
    [InlineData("access: {degree: {2: 0.5, 3: 0.48}}", "sum to 0.98")]
    [InlineData("access: {degree: {2: 0.5, 2.0: 0.5}}", "degree 2 twice")]
    [InlineData("access: {degree: {2: -0.5}}", "probability from 0 to 1")]
    [InlineData("access: {degree: {}}", "sum to 0")]
    [InlineData("{access: {degree: {2: 0.5, 21: 0.5}}, warnings: {deadline_ms: 1}}", "degree 21 needs 0.504 ms")]
    [InlineData("access: {degree: auto, start_ms: 10}", "does not fit")]
    [InlineData("wifi: [{centre_mhz: 5900}]", "from 5735 to 5865")]
    [InlineData("{fidelity: collision, wifi: [{}]}", "wifi has no meaning at collision")]
    [InlineData("{fidelity: collision, radio: {phase_noise_hz: 1}}", "radio.phase_noise_hz has no meaning")]
    [InlineData("{fidelity: collision, radio: {adc_bits: 8}}", "radio.adc_bits has no meaning")]
    [InlineData("vehicles: {highway: {}, trace: {file: a}}", "exclude each other")]
    [InlineData("vehicles: {highway: {count: 1000001}}", "to 1000000")]
    [InlineData("vehicles: {trace: {start_s: 1}}", "vehicles.trace.file is required")]
    [InlineData("vehicles: {list: []}", "at least one vehicle")]
    [InlineData("vehicles: {list: [{id: A}, {id: A}]}", "repeats the id 'A'")]
    [InlineData("vehicles: {list: [{id: ''}]}", "must be a vehicle id")]
    [InlineData("vehicles: {list: [{x_m: 1}]}", "id is required")]
    [InlineData("emergencies: [{vehicles: [A], count: 2}]", "cannot have around or count")]
    [InlineData("emergencies: [{vehicles: [A], around: B}]", "cannot have around or count")]
    [InlineData("emergencies: [{vehicles: [A, A]}]", "repeats the id")]
    [InlineData("emergencies: [{vehicles: []}]", "at least one id")]
    [InlineData("emergencies: [{count: 1001}]", "more than the number of vehicles (1000)")]
    [InlineData("emergencies: [{at_ms: 86400000}]", "24 hours")]
    [InlineData("{duration_ms: 15, emergencies: [{spread_ms: 1}]}", "is at 16 ms")]
    public void A_mistake_gives_one_message_with_its_line_and_cause(string line, string cause)
    {
        string message = Yaml.Error("# a comment\n" + line);

        Assert.StartsWith("my.yaml:2: ", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("{access: {degree: 20, start_ms: 0.52}, warnings: {deadline_ms: 1}}", 20)]
    [InlineData("{access: {degree: 41, bandwidth_mhz: 40}, warnings: {deadline_ms: 1}}", 41)]
    [InlineData("{access: {degree: 255, scheme: 802.11p}, warnings: {deadline_ms: 1}}", 255)]
    [InlineData("access: {degree: {2: 0.33, 3: 0.33, 5: 0.33}}", 5)]
    [InlineData("{duration_ms: 15, emergencies: [{count: 1000}]}", 4)]
    public void Values_on_a_boundary_are_valid(string yaml, int maxDegree) => Assert.Equal(maxDegree, Yaml.Parse(yaml).Access.Degree!.MaxDegree);

    [Theory]
    [InlineData("seed: 1\nradio:\n\tadc_bits: 8", "my.yaml:3: YAML is indented with plain spaces")]
    [InlineData("seed: 1\ntrials:\u00a02\nversion: 1", "my.yaml:2: a no-break space")]
    [InlineData("# first\nseed:\u00a01\ntrials: 2", "my.yaml:2: a no-break space")]
    [InlineData("```yaml\nseed: 1\n```", "my.yaml:1: remove the Markdown fence")]
    [InlineData("seed: 1\n---\nseed: 2", "my.yaml:3: a second YAML document")]
    [InlineData("seed: 1\nradio: a: b\n", "my.yaml:2: this is not valid YAML")]
    [InlineData("seed: 1\nradio: {adc_bits: 8\ntrials: 2\n", "my.yaml:2: this is not valid YAML")]
    [InlineData("seed: 1\nfidelity: 'packet\ntrials: 2\n", "my.yaml:2: this is not valid YAML")]
    public void Broken_YAML_is_located(string yaml, string start) => Assert.StartsWith(start, Yaml.Error(yaml));

    [Theory]
    [InlineData("{duration_ms: 8, warnings: {deadline_ms: soon}, emergencies: [{}]}")]
    [InlineData("{vehicles: {highway: {count: many}}, emergencies: [{count: 2000}]}")]
    [InlineData("faults: [{kind: jamer, x_m: 0, y_m: 0}]")]
    public void A_rejected_value_causes_no_further_errors(string yaml) => Assert.Contains("must be", Yaml.Error(yaml));

    [Fact]
    public void Control_characters_are_spelled_out()
    {
        Assert.Contains(@"'\u001b[2J\u000a'", Yaml.Error("\"\\e[2J\\n\": 1"));
        Assert.Equal(@"Zoë\u0007\u009b\u202e", TerminalText.Safe("Zoë\a\u009b\u202e"));
        Assert.Equal("a\\u000d\nb", TerminalText.SafeLines("a\r\nb"));
    }

    [Fact]
    public void Stated_limits_are_kept()
    {
        string laughs = "a0: &a0 [x, x]\n" + string.Concat(Enumerable.Range(1, 40).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n"));

        Assert.Contains("limit of 2,000,000", Yaml.Error(laughs));
        Assert.Contains("limit of 10,000", Yaml.Error("a: &a 1\nb:\n" + Repeat("- *a\n", 10_001)));
        Assert.Contains("limit of 32 levels", Yaml.Error(Repeat("[", 100_000)));
        Assert.Contains("limit of 100,000", Yaml.Error(Repeat("- 1\n", 100_001)));
        Assert.StartsWith("my.yaml:2: the line is longer", Yaml.Error("\n" + Repeat("#", 1_000_001)));
        Assert.Contains("limit is 16", Yaml.Error($"propagation: {{taps: [{Repeat("{},", 17)}]}}"));
        Assert.Contains("1 to 256 characters", Yaml.Error($"emergencies: [{{around: {Repeat("v", 257)}}}]"));
        Assert.Equal("Stopped after 100 problems.", Yaml.Errors(Repeat("colour: red\n", 5000))[^1]);

        static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));
    }

    [Fact]
    public void A_huge_file_is_refused()
    {
        using var folder = new TempFolder();
        using (FileStream file = File.Create(folder["huge.yaml"]))
        {
            file.SetLength(ScenarioLimits.FileBytes + 1);
        }

        Assert.Contains(
            "64 MiB",
            Assert.Throws<BadInputException>(() => ScenarioLoader.Load(folder["huge.yaml"], [], Yaml.Parts)).Message);
    }

    [Fact]
    public void A_damaged_scenario_loads_or_is_refused_in_printable_words()
    {
        string original = ScenarioWriter.ToYaml(Yaml.Parse(ScenarioWriterTests.Everything));
        Gen<string> insert = Gen.OneOf(
            Gen.Char["[]{}:,-&*!|>'\"%@#?\\ \n\t\u001b\u0085\u00a0.e09"].Select(c => $"{c}"),
            Gen.OneOf("\"\\U", "<<: ", "\n---\n", "\n%", "!!", "", "~"));
        var random = new PCG(1, 1);
        for (int i = 0; i < 3000; i++)
        {
            string yaml = original;
            foreach ((int at, int cut, string text) in Gen.Select(Gen.Int[0, original.Length - 50], Gen.Int[0, 8], insert).Array[1, 3].Generate(random, null, out _))
            {
                yaml = yaml.Remove(at, cut).Insert(at, text);
            }

            Exception? error = Record.Exception(() => Yaml.Parse(yaml));

            Assert.True(error is null || (error is BadInputException && error.Message == TerminalText.SafeLines(error.Message)), $"{error}\n{yaml}");
        }
    }
}
