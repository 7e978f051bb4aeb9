using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>
/// A scenario that a test or a program puts together. Each change becomes an override, so that the whole passes the
/// same checks as a scenario file. JSON is YAML.
/// </summary>
/// <param name="Read">Reads the scenario that it starts from, with some overrides.</param>
internal sealed record ScenarioBuilder(Func<IReadOnlyList<string>, PartSet, LoadedScenario> Read)
{
    /// <summary>The user's parts, which the scenario may name.</summary>
    public ImmutableList<Part> Parts { get; init; } = [];

    private ImmutableList<Part> Used { get; init; } = [];

    private ImmutableList<string> Sets { get; init; } = [];

    private ImmutableList<string> Vehicles { get; init; } = [];

    private ImmutableList<string> Emergencies { get; init; } = [];

    private ImmutableList<string> Faults { get; init; } = [];

    public static ScenarioBuilder From(string yaml, string sourceName) =>
        new((sets, parts) => ScenarioLoader.Parse(yaml, sourceName, sets, parts));

    public ScenarioBuilder Set(IEnumerable<string> assignments) => this with { Sets = Sets.AddRange(assignments) };

    public ScenarioBuilder Place(string id, double xM, double yM, double speedKmh, double headingDeg)
    {
        var vehicle = new JsonObject { ["id"] = id, ["x_m"] = xM, ["y_m"] = yM, ["speed_kmh"] = speedKmh, ["heading_deg"] = headingDeg };
        return this with { Vehicles = Vehicles.Add(vehicle.ToJsonString()) };
    }

    public ScenarioBuilder Warn(string id, double atMs)
    {
        var emergency = new JsonObject { ["at_ms"] = atMs, ["vehicles"] = new JsonArray(id) };
        return this with { Emergencies = Emergencies.Add(emergency.ToJsonString()) };
    }

    public ScenarioBuilder Inject(string faultYaml) => this with { Faults = Faults.Add(faultYaml) };

    /// <summary>Makes a part known and names it in the scenario. It replaces an earlier part of that name.</summary>
    public ScenarioBuilder Use(Part part) => this with
    {
        Parts = Parts.RemoveAll(earlier => earlier.Name == part.Name).Add(part),
        Used = Used.RemoveAll(earlier => earlier.Name == part.Name).Add(part),
    };

    public LoadedScenario Load()
    {
        PartSet parts = KnownParts.With(Parts);
        List<string> sets = [.. Sets];
        if (!Vehicles.IsEmpty)
        {
            sets.Add($"vehicles.list=[{string.Join(',', Vehicles)}]");
        }

        if (Used.FindLast(part => part.Kind == PartKind.Scheme) is { } scheme)
        {
            sets.Add($"access.scheme={Quoted(scheme.Name)}");
        }

        // What is added goes after the scenario's own, so those are counted first.
        Scenario own = Read(sets, parts).Scenario;
        IReadOnlyList<string> effects = own.Propagation.Effects;
        sets.AddRange(Appended("emergencies", own.Emergencies.Count, Emergencies));
        sets.AddRange(Appended("faults", own.Faults.Count, Faults));
        sets.AddRange(
            Appended("applications", own.Applications.Count, Unnamed(PartKind.Application, own.Applications)));
        sets.AddRange(Appended("propagation.effects", effects.Count, Unnamed(PartKind.Effect, effects)));
        return Read(sets, parts);
    }

    private static string Quoted(string text) => JsonValue.Create(text).ToJsonString();

    private static IEnumerable<string> Appended(string list, int count, IEnumerable<string> items) =>
        items.Select((item, i) => $"{list}.{count + i}={item}");

    private IEnumerable<string> Unnamed(PartKind kind, IReadOnlyList<string> named) =>
        Used.Where(part => part.Kind == kind && !named.Contains(part.Name)).Select(part => Quoted(part.Name));
}
