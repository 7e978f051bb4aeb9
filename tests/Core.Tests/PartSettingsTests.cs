using System.Text.Json.Nodes;
using Emulation;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Schemes;

namespace Core.Tests;

/// <summary>A user's keys are read, checked and written like the emulator's own.</summary>
public sealed class PartSettingsTests
{
    private const string Used = "propagation: {effects: [Heavy-Rain]}\n";

    private static readonly PartSet Parts = With<Rain>("heavy-rain");

    private enum Season
    {
        Summer,
        LateAutumn,
    }

    [Fact]
    public void Every_kind_of_key_survives_writing_and_reading()
    {
        Scenario scenario = Parse(
            Used + "heavy_rain: {rate_mm: 1e-3, season: late-autumn, label: 'a: \"b\"', cells: [{x_m: 4}], levels: [1.5, 2], drops: 7}",
            "heavy_rain.cells.1.x_m=9",
            "heavy_rain.drops=auto");

        var rain = (Rain)Assert.Single(Parse(ScenarioWriter.ToYaml(scenario)).Parts.Effects).Settings;
        Assert.Equal((1e-3, Season.LateAutumn, "a: \"b\"", null), (rain.RateMm, rain.Season, rain.Label, rain.Drops));
        Assert.Equal([4, 9], rain.Cells.Select(cell => cell.XM));
        Assert.Equal([1.5, 2], rain.Levels);
    }

    [Theory]
    [InlineData("heavy_rain: {rate_mm: 200}", "my.yaml:2: heavy_rain.rate_mm must be a number from 0 to 100, not '200'.")]
    [InlineData("heavy_rain: {drops: 3e9}", "my.yaml:2: heavy_rain.drops must be a whole number from -2147483648 to 2147483647, or auto, not '3e9'.")]
    [InlineData("heavy_rain: {levels: [1, x]}", "my.yaml:2: heavy_rain.levels.1 must be a number from 0 to 9, not 'x'.")]
    [InlineData("heavy_rain: {rate: 1}", "my.yaml:2: unknown key 'rate' in heavy_rain. The nearest valid key is 'rate_mm'.")]
    [InlineData("heavy_rain: {rate_mm: 60}\nradio: {tx_power_dbm: 3}", "my.yaml:2: too wet for 3 dBm.")]
    public void A_wrong_value_is_refused_at_its_line(string yaml, string message) =>
        Assert.Equal(message, Assert.Throws<BadInputException>(() => Parse(Used + yaml)).Message);

    [Fact]
    public void A_program_without_the_part_says_which_it_lacks_and_reads_what_does_not_use_it()
    {
        string lacking = Yaml.Error(ScenarioWriter.ToYaml(Parse(Used)));

        Assert.Contains("lacks the propagation effect 'heavy-rain'", lacking);
        Assert.Contains(
            "vemac, not 'slotted'. This program lacks the scheme 'slotted'",
            Yaml.Error("access: {scheme: slotted}\nslotted: {a: 1}"));
        Assert.Equal(ScenarioWriter.ToYaml(Yaml.Parse("")), ScenarioWriter.ToYaml(Parse("heavy_rain: {rate_mm: 5}")));
    }

    [Fact]
    public void The_schema_has_the_keys() => Assert.Equal(
        100, (double)JsonNode.Parse(ScenarioSchema.ToJson(Parts))!["properties"]!["heavy_rain"]!["properties"]!["rate_mm"]!["maximum"]!);

    [Fact]
    public void A_part_that_could_not_be_stored_or_told_apart_is_refused_at_once()
    {
        static string Refusal(Func<PartSet> make) => Assert.Throws<ArgumentException>(make).Message;

        Assert.Contains("the key 'radio' is taken", Refusal(() => With<Rain>("radio")));
        Assert.Contains("the key 'access' is taken", Refusal(() => With<Rain>("access")));
        Assert.Contains("Two parts are called 'heavy-rain'", Refusal(() => new([], [.. Parts.Own, .. Parts.Own])));
        Assert.Contains("Bare.Count needs a [Setting]", Refusal(() => With<Bare>("bare")));
        Assert.Contains("Dated.When has a type that no key can have", Refusal(() => With<Dated>("dated")));
        Assert.Contains("the default of Unset.Count is outside its range", Refusal(() => With<Unset>("unset")));
    }

    private static PartSet With<TSettings>(string name)
        where TSettings : PartSettings, new() =>
            new(BuiltInSchemes.All, [Part.Effect<TSettings>(name, _ => new Dry())]);

    private static Scenario Parse(string yaml, params string[] sets) =>
        ScenarioLoader.Parse(yaml, "my.yaml", sets, Parts).Scenario;

    private sealed class Dry : PropagationEffect
    {
        public override double LossDb(RadioLink link) => 0;
    }

    private sealed record Cell
    {
        [Setting("Where.")]
        public double XM { get; init; }
    }

    private sealed record Rain : PartSettings
    {
        [Setting("How much.", 0, 100)]
        public double RateMm { get; init; }

        [Setting("When.")]
        public Season Season { get; init; }

        [Setting("What to call it.")]
        public string Label { get; init; } = "";

        [Setting("How many.")]
        public int? Drops { get; init; }

        [Setting("Where.")]
        public IReadOnlyList<Cell> Cells { get; init; } = [];

        [Setting("How strong.", 0, 9)]
        public IReadOnlyList<double> Levels { get; init; } = [];

        public override void Check(ScenarioCheck scenario)
        {
            if (RateMm > 50)
            {
                scenario.Refuse($"too wet for {scenario.Setting("radio.tx_power_dbm")} dBm.", "heavy_rain.rate_mm");
            }
        }
    }

    private sealed record Bare : PartSettings
    {
        public int Count { get; init; }
    }

    private sealed record Dated : PartSettings
    {
        [Setting("When.")]
        public DateTime When { get; init; }
    }

    private sealed record Unset : PartSettings
    {
        [Setting("How many.", 1, 2)]
        public int Count { get; init; }
    }
}
