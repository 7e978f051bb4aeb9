using Emulation.Core.Scenarios;

namespace Emulation.Core;

/// <summary>A part together with its settings in one scenario.</summary>
internal sealed record ChosenPart(Part Part, PartSettings Settings)
{
    public T Create<T>() => Part.Create<T>(Settings);

    /// <summary>Runs the part's own check, and returns its cautions.</summary>
    public IReadOnlyList<string> Check(Scenario scenario, Action<string, string[]> refuse) =>
        Part.Guard("in its check", () =>
        {
            var check = new ScenarioCheck(scenario, Part, refuse);
            Settings.Check(check);
            return check.Cautions;
        });
}

/// <summary>The parts that a scenario uses.</summary>
internal sealed class ScenarioParts
{
    private readonly Lazy<SchemeTraits> _traits;

    public ScenarioParts(PartSet known, SettingsStore settings, Scenario scenario)
    {
        ChosenPart Choose(string name) => new(known[name], settings.Of(known[name]));

        Known = known;
        Settings = settings;
        Scheme = Choose(scenario.Access.Scheme);
        Applications = [.. scenario.Applications.Where(name => name.Length > 0).Select(Choose)];
        Effects = [.. scenario.Propagation.Effects.Where(name => name.Length > 0).Select(Choose)];
        InUse = [Scheme, .. Applications, .. Effects];

        // Not before the scheme's own checks have passed.
        _traits = new(() => Scheme.Part.Describe(Scheme.Settings));
    }

    /// <summary>All that the program has, used or not.</summary>
    public PartSet Known { get; }

    public SettingsStore Settings { get; }

    public ChosenPart Scheme { get; }

    public SchemeTraits Traits => _traits.Value;

    public IReadOnlyList<ChosenPart> Applications { get; }

    public IReadOnlyList<ChosenPart> Effects { get; }

    public IReadOnlyList<ChosenPart> InUse { get; }

    /// <summary>The parts in use that the plain tool does not have.</summary>
    public IEnumerable<ChosenPart> OwnInUse => InUse.Where(chosen => Known.Own.Contains(chosen.Part));
}
