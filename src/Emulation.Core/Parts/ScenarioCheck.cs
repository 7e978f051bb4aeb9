using Emulation.Core.Scenarios;
using Emulation.Protocol;

namespace Emulation;

/// <summary>A scenario that is being read, as <see cref="PartSettings.Check"/> sees it.</summary>
public sealed class ScenarioCheck
{
    private readonly Scenario _scenario;
    private readonly Action<string, string[]> _refuse;

    internal ScenarioCheck(Scenario scenario, Action<string, string[]> refuse)
    {
        _scenario = scenario;
        _refuse = refuse;
    }

    /// <summary>The time in which replicas are placed.</summary>
    public AccessWindow Window => _scenario.AccessWindow();

    /// <inheritdoc cref="VehiclePart.Setting"/>
    public double? Setting(string key) => VehicleSettings.Number(_scenario, key);

    /// <summary>Refuses the scenario. The message points at the line of the first of the keys that was given.</summary>
    /// <param name="cause">What is wrong, and how to mend it.</param>
    /// <param name="keys">The dotted paths of the keys concerned, such as <c>warnings.deadline_ms</c>.</param>
    public void Refuse(string cause, params string[] keys) =>
        _refuse(cause, keys.Length > 0 ? keys : ["access.scheme"]);
}
