using Emulation.Core.Scenarios;

namespace Core.Tests;

public sealed class BuiltInExampleTests
{
    public static TheoryData<string> Examples => [.. BuiltInExamples.Names];

    [Fact]
    public void The_default_example_is_the_defaults_and_one_emergency()
    {
        LoadedScenario loaded = ScenarioLoader.Load(null, []);

        Assert.Equal("highway-1000", loaded.Name);
        Assert.Equivalent(new Scenario { Emergencies = [new() { AtMs = 5, Count = 30, Around = "middle" }] }, loaded.Scenario, strict: true);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_loads_and_survives_being_written(string example)
    {
        Scenario scenario = ScenarioLoader.Load(example, []).Scenario;

        Assert.Equivalent(scenario, ScenarioLoader.Parse(ScenarioWriter.ToYaml(scenario), "copy.yaml").Scenario, strict: true);
    }
}
