using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Protocol;

namespace Emulation;

/// <summary>A scenario that is being read, as <see cref="PartSettings.Check"/> sees it.</summary>
public sealed class ScenarioCheck
{
    private readonly Scenario _scenario;
    private readonly Action<string, string[]> _refuse;
    private readonly List<string> _cautions = [];

    internal ScenarioCheck(Scenario scenario, Part part, Action<string, string[]> refuse)
    {
        _scenario = scenario;
        _refuse = refuse;
        PartName = part.Name;
    }

    /// <summary>The part that is being checked, for settings that several parts share.</summary>
    public string PartName { get; }

    /// <summary>
    /// How long the parts have run, warm-up included, when the first warning can be planned. Without any, at time 0.
    /// </summary>
    public double WarmMs => _scenario.WarmMs();

    /// <summary>The time in which replicas are placed.</summary>
    public AccessWindow Window => _scenario.AccessWindow();

    internal IReadOnlyList<string> Cautions => _cautions;

    /// <inheritdoc cref="VehiclePart.Setting"/>
    public double? Setting(string key) => VehicleSettings.Number(_scenario, key);

    /// <summary>Refuses the scenario. The message points at the line of the first of the keys that was given.</summary>
    /// <param name="cause">What is wrong, and how to mend it.</param>
    /// <param name="keys">The dotted paths of the keys concerned, such as <c>warnings.deadline_ms</c>.</param>
    public void Refuse(string cause, params string[] keys) =>
        _refuse(cause, keys.Length > 0 ? keys : ["access.scheme"]);

    /// <summary>Lets the scenario run, and adds a sentence on what it may misjudge to the result's cautions.</summary>
    public void Caution(string text)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(text);
        _cautions.Add(TerminalText.Safe(text));
    }
}
