using Emulation.Core.Scenarios.Input;

namespace Emulation.Core.Scenarios;

/// <summary>A valid scenario that remembers where its keys were typed.</summary>
internal sealed class LoadedScenario(Scenario scenario, string name, Document document)
{
    public Scenario Scenario => scenario;

    /// <summary>The example's name, or the file's without its extension. It is safe as part of a folder's name.</summary>
    public string Name => name;

    /// <summary>
    /// Where a dotted path such as <c>emergencies.0.around</c> was given, or else its nearest parent:
    /// <c>my.yaml:12</c> or <c>--set access.degree</c>. It is safe to print.
    /// </summary>
    public string Locate(string keyPath) => document.Locate(keyPath).ToString();
}
