using System.Text;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Core.Tests;

public sealed class ScenarioSpellingTests
{
    [Theory]
    [InlineData("")]
    [InlineData("# nothing\n")]
    [InlineData("---\n{}\n...\n")]
    [InlineData("seed:\nradio:\nfaults: ~\naccess: {degree: , scheme: null}\nvehicles:\n  highway:\n---\n")]
    public void What_is_absent_or_empty_has_its_default(string yaml) => Assert.Equivalent(new Scenario(), Yaml.Parse(yaml), strict: true);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    public void Any_Unicode_encoding_is_read(string name, bool byteOrderMark)
    {
        using var folder = new TempFolder();
        string text = (byteOrderMark ? "\ufeff" : "") + "seed: 7\r\nvehicles:\r\n  list:\r\n  - id: Zoë🚗\r\n";
        File.WriteAllBytes(folder["a.yaml"], Encoding.GetEncoding(name).GetBytes(text));

        LoadedScenario loaded = ScenarioLoader.Load(folder["a.yaml"], [], Yaml.Parts);

        Assert.Equal((7, "Zoë🚗"), (loaded.Scenario.Seed, loaded.Scenario.Vehicles.List![0].Id));
        Assert.EndsWith("a.yaml:4", loaded.Locate("vehicles.list.0.id"));
    }

    [Fact]
    public void A_legacy_code_page_is_harmless_in_comments_and_refused_in_values()
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["comment.yaml"], Encoding.Latin1.GetBytes("# 24 µs\nseed: 3"));
        File.WriteAllBytes(folder["value.yaml"], Encoding.Latin1.GetBytes("seed: 3\nvehicles: {list: [{id: Zoë}]}"));

        Assert.Equal(3, ScenarioLoader.Load(folder["comment.yaml"], [], Yaml.Parts).Scenario.Seed);
        Assert.Matches(
            "value.yaml:2: .*UTF-8",
            Assert.Throws<BadInputException>(() => ScenarioLoader.Load(folder["value.yaml"], [], Yaml.Parts)).Message);
    }

    [Fact]
    public void Keys_and_words_take_any_letter_case()
    {
        Scenario scenario = Yaml.Parse("""
            FIDELITY: Packet
            Duration_MS: AUTO
            Propagation: {Model: TR37885-Highway, Rician_K_dB: 3, Blockage: Off}
            Access: {Scheme: 802.11BD}
            Emergencies: [{Around: MIDDLE}]
            """);

        Assert.Equal((Fidelity.Packet, null), (scenario.Fidelity, scenario.DurationMs));
        Assert.Equal((PathLossModel.Tr37885Highway, 3, false), (scenario.Propagation.Model, scenario.Propagation.RicianKDb, scenario.Propagation.Blockage));
        Assert.Equal(("802.11bd", "middle"), (scenario.Access.Scheme, scenario.Emergencies[0].Around));
    }

    [Theory]
    [InlineData("1e3", 1000)]
    [InlineData("2.5E+3", 2500)]
    [InlineData("10_000", 10_000)]
    [InlineData("'12'", 12)]
    [InlineData("010", 10)]
    [InlineData("4.0", 4)]
    [InlineData("\u22125", -5)]
    [InlineData("9223372036854775807", long.MaxValue)]
    public void Whole_numbers_are_exact(string text, long value) => Assert.Equal(value, Yaml.Parse($"seed: {text}").Seed);

    [Fact]
    public void Ids_keep_their_text()
    {
        Scenario scenario = Yaml.Parse("""
            vehicles: {list: [{id: 007}, {id: 7}, {id: 1.10}, {id: 1e3}, {id: no}, {id: "null"}, {id: Middle}]}
            emergencies: [{around: 007}, {around: Middle}, {vehicles: [1.10, 7]}]
            """);

        Assert.Equal(["007", "7", "1.10", "1e3", "no", "null", "Middle"], scenario.Vehicles.List!.Select(vehicle => vehicle.Id));
        Assert.Equal(["007", "Middle", null], scenario.Emergencies.Select(emergency => emergency.Around));
        Assert.Equal(["1.10", "7"], scenario.Emergencies[2].Vehicles);
    }

    [Theory]
    [InlineData("{4: 0.75, 2: 0.25, 9: 0}")]
    [InlineData("2:0.25,4:0.75")]
    public void A_degree_may_be_a_distribution(string text) =>
        Assert.Equal([(2, 0.25), (4, 0.75)], Yaml.Parse($"access:\n  degree: {text}").Access.Degree!.Terms);

    [Fact]
    public void Anchors_and_merges_share_values()
    {
        Scenario scenario = Yaml.Parse("""
            emergencies:
              - &first {at_ms: 2, count: 9}
              - {<<: *first, at_ms: 4}
              - *first
            """, "emergencies.2.count=1");

        Assert.Equal([(2, 9), (4, 9), (2, 1)], scenario.Emergencies.Select(emergency => (emergency.AtMs, emergency.Count)));
    }

    [Fact]
    public void Paths_start_at_the_scenario_and_overridden_ones_at_the_working_folder()
    {
        using var folder = new TempFolder();
        string trace = folder.Write("a.xml", "");
        string file = folder.Write("my run.yaml", "vehicles:\n  trace: {file: a.xml}");

        LoadedScenario loaded =
            ScenarioLoader.Load(file, ["propagation.buildings=" + Path.GetRelativePath(".", trace)], Yaml.Parts);
        string refusal = Assert.Throws<BadInputException>(
            () => ScenarioLoader.Load(file, ["vehicles.trace.file=a.xml"], Yaml.Parts)).Message;

        Assert.Equal((trace, trace, "my-run"), (loaded.Scenario.Vehicles.Trace!.File, loaded.Scenario.Propagation.Buildings, loaded.Name));
        Assert.EndsWith($"does not exist: {Path.GetFullPath("a.xml")}", refusal);
    }

    [Fact]
    public void A_missing_file_is_reported_with_its_line() => Assert.StartsWith(
        "my.yaml:3: vehicles.trace.file names a file that does not exist",
        Assert.Throws<BadInputException>(
            () => ScenarioLoader.Parse("vehicles:\n  trace:\n    file: gone.xml", "my.yaml", [], Yaml.Parts)).Message);
}
