using Xunit.Abstractions;

namespace Emulation.TestKit;

/// <summary>The base class of actor-level tests: Akka's test kit, and roads to put vehicle actors on.</summary>
/// <param name="output">Where Akka's log goes, if anywhere.</param>
public abstract class EmulationTestKit(ITestOutputHelper? output = null) : Akka.TestKit.Xunit2.TestKit("akka.loglevel = WARNING", output)
{
    /// <summary>A road with the default scenario, or with one given as YAML. A test may create several.</summary>
    protected TestRoad CreateRoad(string scenarioYaml = "") => new(this, scenarioYaml);
}
