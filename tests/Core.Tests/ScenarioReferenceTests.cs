using System.Text.Json.Nodes;
using Emulation.Core.Scenarios;

namespace Core.Tests;

public sealed class ScenarioReferenceTests
{
    [Fact]
    public void The_committed_schema_is_current() => Assert.True(
        ScenarioSchema.ToJson(Yaml.Parts) == Doc(ScenarioSchema.FileName),
        "Run `v2xemu init` in an empty folder and copy its scenario.schema.json to docs/.");

    [Fact]
    public void The_schema_gives_descriptions_defaults_ranges_and_words()
    {
        JsonNode keys = JsonNode.Parse(ScenarioSchema.ToJson(Yaml.Parts))!["properties"]!;
        JsonNode rate = keys["interrupt"]!["properties"]!["false_alarm_rate"]!;

        Assert.Equal((1e-7, 0, 0.5), ((double)rate["default"]!, (double)rate["exclusiveMinimum"]!, (double)rate["maximum"]!));
        Assert.Contains("false alarm", (string)rate["description"]!);
        Assert.Equal("""["sample","packet","collision","hybrid"]""", keys["fidelity"]!["enum"]!.ToJsonString());
        Assert.Equal("auto", (string)keys["duration_ms"]!["default"]!);
    }

    [Fact]
    public void The_reference_names_every_key_and_word()
    {
        string page = Doc("scenario.md");

        Assert.All(Names(typeof(Scenario)), name => Assert.Contains($"`{name}`", page));

        static IEnumerable<string> Names(Type type) =>
            ScenarioKey.IsSection(type) ? Yaml.Parts.Keys.Of(type).SelectMany(key => Names(key.Type).Append(key.Name))
            : ScenarioKey.ItemType(type) is { } item ? Names(item)
            : type.IsEnum ? ScenarioKey.Words(type)
            : [];
    }

    private static string Doc(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", name)).ReplaceLineEndings("\n");
}
