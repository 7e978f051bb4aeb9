using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Schemes;

namespace Core.Tests;

/// <summary>Shorthand for loading a scenario called my.yaml.</summary>
internal static class Yaml
{
    public static PartSet Parts { get; } = new(BuiltInSchemes.All, []);

    public static Scenario Parse(string yaml, params string[] sets) =>
        ScenarioLoader.ParseWithoutFiles(yaml, "my.yaml", sets, Parts).Scenario;

    public static string[] Errors(string yaml, params string[] sets) =>
        Assert.Throws<BadInputException>(() => Parse(yaml, sets)).Message.Split('\n');

    public static string Error(string yaml, params string[] sets) => Assert.Single(Errors(yaml, sets));
}
