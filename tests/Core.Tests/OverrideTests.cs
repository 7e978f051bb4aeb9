using Emulation.Core.Scenarios;

namespace Core.Tests;

public sealed class OverrideTests
{
    private const string Base = """
        vehicles:
          highway: {count: 50, lanes: 2}
        access: {degree: {2: 0.5, 3: 0.5}, design_k: 9}
        emergencies:
          - at_ms: 2
            around: v3
            count: 5
        """;

    [Fact]
    public void An_override_replaces_its_own_value_only_and_the_last_one_wins()
    {
        Scenario scenario = Yaml.Parse(Base, "Vehicles.Highway.Count=70", "seed=2", "seed=3", "access.degree={4: 1}", "emergencies.0.at_ms=");

        Assert.Equal(new HighwaySpec { Count = 70, Lanes = 2 }, scenario.Vehicles.Highway);
        Assert.Equal([(4, 1.0)], scenario.Access.Degree!.Terms);
        Assert.Equal((3, 9, 5), (scenario.Seed, scenario.Access.DesignK, scenario.Emergencies[0].AtMs));
    }

    [Fact]
    public void The_index_after_the_last_adds_an_item()
    {
        Scenario scenario = Yaml.Parse(Base, "emergencies.1.count=2", "faults.0.kind=crash", "faults.0.vehicles.0=a=b");

        Assert.Equal([5, 2], scenario.Emergencies.Select(emergency => emergency.Count));
        Assert.Equal(["a=b"], Assert.Single(scenario.Faults).Vehicles);
    }

    [Fact]
    public void Setting_one_alternative_drops_the_others()
    {
        Scenario named = Yaml.Parse(Base, "vehicles.list=[{id: A}]", "emergencies.0.vehicles=[A]");
        Scenario back = Yaml.Parse(ScenarioWriter.ToYaml(named), "vehicles.trace.file=a.xml", "emergencies.0.around=B");

        Assert.Equal((null, null, 2), (named.Vehicles.Highway, named.Emergencies[0].Around, named.Emergencies[0].AtMs));
        Assert.Equal(new VehiclesSpec { Trace = new() { File = Path.GetFullPath("a.xml") } }, back.Vehicles);
        Assert.Equal(new EmergencySpec { AtMs = 2, Around = "B" }, back.Emergencies[0]);
    }

    [Theory]
    [InlineData("seed", "--set 'seed': write KEY=VALUE")]
    [InlineData("access..degree=1", "--set access..degree: the key must be a dotted path")]
    [InlineData("acess.degree=1", "--set acess.degree: unknown key 'acess'. The nearest valid key is 'access'.")]
    [InlineData("emergencies.2.count=1", "--set emergencies.2.count: emergencies is a list of 1")]
    [InlineData("emergencies.count=1", "--set emergencies.count: emergencies is a list of 1")]
    [InlineData("seed.low=1", "--set seed.low: seed must be a whole number")]
    [InlineData("access={degree: 1", "--set access: this is not valid YAML")]
    [InlineData("vehicles.highway.count=4", "--set vehicles.highway.count: emergencies.0.count is 5")]
    public void A_bad_override_is_named(string set, string start) => Assert.StartsWith(start, Yaml.Error(Base, set));

    [Theory]
    [InlineData("emergencies.0.around", "my.yaml:6")]
    [InlineData("emergencies.0.spread_ms", "my.yaml:5")]
    [InlineData("access.design_k", "my.yaml:3")]
    [InlineData("access.degree", "--set access.degree")]
    [InlineData("faults.0.vehicles.1", "--set faults")]
    [InlineData("radio.adc_bits", "my.yaml")]
    public void A_key_is_located_or_else_its_nearest_parent(string path, string place) => Assert.Equal(
        place, ScenarioLoader.Parse(
            Base, "my.yaml", ["access.degree=3", "faults=[{kind: crash, vehicles: [a, b]}]"], Yaml.Parts).Locate(
            path));
}
