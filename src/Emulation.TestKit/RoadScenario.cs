using System.Text.Json.Nodes;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Protocol;

namespace Emulation.TestKit;

/// <summary>Collects a test's set-up as overrides, so that it passes the same checks as a scenario file. JSON is YAML.</summary>
internal sealed class RoadScenario(string yaml)
{
    private const string SourceName = "test-scenario";

    private readonly JsonArray _vehicles = [];
    private readonly List<string> _emergencies = [];

    public List<string> Sets { get; } = [];

    public List<string> Faults { get; } = [];

    public AccessScheme? Scheme { get; set; }

    public void Place(string id, double xM, double yM, double speedKmh, double headingDeg) =>
        _vehicles.Add((JsonNode)new JsonObject { ["id"] = id, ["x_m"] = xM, ["y_m"] = yM, ["speed_kmh"] = speedKmh, ["heading_deg"] = headingDeg });

    public void Warn(string id, double atMs) => _emergencies.Add(new JsonObject { ["at_ms"] = atMs, ["vehicles"] = new JsonArray(id) }.ToJsonString());

    public Study Load()
    {
        List<string> sets = [.. Sets];
        sets.AddRange(_vehicles.Count > 0 ? [$"vehicles.list={_vehicles.ToJsonString()}"] : []);
        sets.AddRange(Scheme is null ? [] : [$"access.scheme={JsonValue.Create(Scheme.Name).ToJsonString()}"]);
        string[] schemes = Scheme is null ? [] : [Scheme.Name];

        // Warnings and faults go after the scenario's own, so those are counted first.
        Scenario own = ScenarioLoader.Parse(yaml, SourceName, sets, schemes).Scenario;
        sets.AddRange(_emergencies.Select((emergency, i) => $"emergencies.{own.Emergencies.Count + i}={emergency}"));
        sets.AddRange(Faults.Select((fault, i) => $"faults.{own.Faults.Count + i}={fault}"));
        return Study.Load(ScenarioLoader.Parse(yaml, SourceName, sets, schemes), Scheme is null ? [] : [Scheme]);
    }
}
