using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Core.Tests;

public sealed class BuiltInExampleTests
{
    public static TheoryData<string> Examples => [.. BuiltInExamples.Names];

    [Fact]
    public void The_default_example_is_the_defaults_and_one_emergency()
    {
        LoadedScenario loaded = ScenarioLoader.Load(null, [], Yaml.Parts);

        Assert.Equal("highway-1000", loaded.Name);
        Assert.Equivalent(new Scenario { Emergencies = [new() { AtMs = 5, Count = 30, Around = "middle" }] }, loaded.Scenario, strict: true);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_loads_and_survives_being_written(string example)
    {
        Scenario scenario = ScenarioLoader.Load(example, [], Yaml.Parts).Scenario;

        Assert.Equivalent(
            scenario,
            ScenarioLoader.Parse(ScenarioWriter.ToYaml(scenario), "copy.yaml", [], Yaml.Parts).Scenario,
            strict: true);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void A_copy_is_the_same_scenario_with_its_files_beside_it(string example)
    {
        using var folder = new TempFolder();

        string file = folder[ExampleCopy.Write(example, folder.Root, Yaml.Parts).ScenarioFile];

        (Scenario original, Scenario copy) =
            (ScenarioLoader.Load(example, [], Yaml.Parts).Scenario, ScenarioLoader.Load(file, [], Yaml.Parts).Scenario);
        Assert.Equivalent(original.Emergencies, copy.Emergencies, strict: true);
        Assert.Equal(Contents(original), Contents(copy));
        Assert.Equal("# yaml-language-server: $schema=scenario.schema.json", File.ReadLines(file).First());
        Assert.Equal(ScenarioSchema.ToJson(Yaml.Parts), File.ReadAllText(folder["scenario.schema.json"]));

        static IEnumerable<byte[]> Contents(Scenario scenario) =>
            new[] { scenario.Vehicles.Trace?.File, scenario.Propagation.Buildings }.OfType<string>().Select(File.ReadAllBytes);
    }

    [Fact]
    public void A_copy_writes_nothing_when_the_scenario_exists()
    {
        using var folder = new TempFolder();
        string mine = folder.Write("highway-1000.yaml", "seed: 5");

        Assert.StartsWith(
            "highway-1000.yaml already exists",
            Assert.Throws<BadInputException>(() => ExampleCopy.Write(null, folder.Root, Yaml.Parts)).Message);

        Assert.Equal("seed: 5", File.ReadAllText(mine));
        Assert.Equal([mine], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_copy_keeps_a_schema_that_is_there()
    {
        using var folder = new TempFolder();
        string schema = folder.Write("scenario.schema.json", "{}");

        Assert.Equal(["scenario.schema.json"], ExampleCopy.Write(null, folder.Root, Yaml.Parts).Kept);
        Assert.Equal("{}", File.ReadAllText(schema));
    }

    [Fact]
    public void An_unknown_name_lists_the_examples()
    {
        Assert.Contains(
            "highway-1000",
            Assert.Throws<BadInputException>(() => ScenarioLoader.Load("highway", [], Yaml.Parts)).Message);
        Assert.Contains(
            "highway-1000",
            Assert.Throws<BadInputException>(() => ExampleCopy.Write("highway", ".", Yaml.Parts)).Message);
    }

    [Fact]
    public void The_cache_is_keyed_by_content_and_mends_a_damaged_copy()
    {
        using var cache = new TempFolder();
        string first = BuiltInExamples.Unpack("a.gz", [1, 2, 3], cache.Root);
        File.WriteAllBytes(first, [1, 2, 9]);

        Assert.NotEqual(first, BuiltInExamples.Unpack("a.gz", [4], cache.Root));
        Assert.Equal(first, BuiltInExamples.Unpack("a.gz", [1, 2, 3], cache.Root));
        Assert.Equal([1, 2, 3], File.ReadAllBytes(first));
    }

    [Fact]
    public void An_unusable_cache_gives_way_to_a_temporary_folder()
    {
        using var folder = new TempFolder();

        string copy = BuiltInExamples.Unpack("a.gz", [1, 2, 3], cache: folder.Write("not-a-folder", ""));

        Assert.Equal([1, 2, 3], File.ReadAllBytes(copy));
        Directory.Delete(Path.GetDirectoryName(copy)!, recursive: true);
    }
}
