using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.World;

namespace Emulation.Orchestrator;

/// <summary>A study as plain data, which needs none of the files that its scenario names.</summary>
/// <param name="Yaml">The scenario with every default filled in.</param>
/// <param name="Road">What was read from a trace. Empty if the scenario itself places the vehicles.</param>
/// <param name="Buildings">What was read from a polygon file, or empty.</param>
internal sealed record StudyImage(string Yaml, byte[] Road, byte[] Buildings)
{
    /// <summary>The file in which a result folder has <see cref="Yaml"/>.</summary>
    public const string ScenarioFile = "scenario.yaml";

    /// <summary>What was odd about the trace, which its movements alone no longer show.</summary>
    public IReadOnlyList<string> TraceCautions { get; init; } = [];

    /// <summary>A worker gets the road in any case, since even a heading's sine may differ there.</summary>
    public static StudyImage Of(Study study, bool alwaysRoad = false) => new(
        ScenarioWriter.ToYaml(study.Scenario),
        alwaysRoad || study.Scenario.Vehicles.Trace is not null ? BinaryFormat.Encode(writer => Write(writer, study.Road)) : [],
        study.Buildings.Count > 0
            ? BinaryFormat.Encode(writer => writer.WriteList(study.Buildings, building => Write(writer, building)))
            : [])
    {
        TraceCautions = study.Road.Cautions,
    };

    public static StudyImage Unpack(byte[] packed) => BinaryFormat.Decode(BinaryFormat.Decompress(packed), reader =>
        new StudyImage(Yaml: reader.ReadString(), Road: reader.ReadBlock(), Buildings: reader.ReadBlock())
        {
            TraceCautions = reader.HasMore() ? reader.ReadList(reader.ReadString) : [],
        });

    public byte[] Pack() => BinaryFormat.Compress(BinaryFormat.Encode(writer =>
    {
        writer.Write(Yaml);
        writer.WriteBlock(Road);
        writer.WriteBlock(Buildings);
        writer.WriteList(TraceCautions, writer.Write);
    }));

    /// <summary>A path of another operating system counts as relative, to <paramref name="folder"/>.</summary>
    public Scenario ReadScenario(PartSet parts, string folder = "") =>
        ScenarioLoader.ParseWithoutFiles(Yaml, Path.Combine(folder, ScenarioFile), [], parts).Scenario;

    /// <summary>Written afresh, the scenario also has the keys that were added after its release.</summary>
    public string YamlOfToday(PartSet parts) => ScenarioWriter.ToYaml(ReadScenario(parts));

    public Study ToStudy(PartSet parts) => ToStudy(ReadScenario(parts));

    /// <summary>This road and these buildings, for a scenario that would read the same from its files.</summary>
    public Study ToStudy(Scenario scenario)
    {
        bool hasBuildings = Buildings.Length > 0 && scenario.Propagation.Buildings is not null;
        return new(
            scenario,
            Road.Length > 0 ? BinaryFormat.Decode(Road, ReadRoad) : RoadLoader.Load(scenario.Vehicles, scenario.DurationNs()),
            hasBuildings ? BinaryFormat.Decode(Buildings, reader => reader.ReadList(() => ReadBuilding(reader))) : []);
    }

    private static void Write(BinaryWriter writer, Road road)
    {
        writer.WriteList(road.Ids, writer.Write);
        for (int vehicle = 0; vehicle < road.Count; vehicle++)
        {
            writer.WriteList(road.LegsOf(vehicle).ToArray(), leg =>
            {
                writer.WriteTime(leg.FromNs);
                writer.WriteTime(leg.UntilNs);
                Array.ForEach([leg.Start.XM, leg.Start.YM, leg.Start.VxMps, leg.Start.VyMps], writer.Write);
            });
        }
    }

    private Road ReadRoad(BinaryReader reader)
    {
        string[] ids = reader.ReadList(reader.ReadString);
        Leg[][] legs = Array.ConvertAll(ids, _ => reader.ReadList(() => ReadLeg(reader)));
        return new(ids, legs) { Cautions = TraceCautions };
    }

    private static Leg ReadLeg(BinaryReader reader) => new(
        FromNs: reader.ReadTime(),
        UntilNs: reader.ReadTime(),
        new Pose(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()));

    private static void Write(BinaryWriter writer, Building building)
    {
        writer.WriteList(building.XM, writer.Write);
        writer.WriteList(building.YM, writer.Write);
    }

    private static Building ReadBuilding(BinaryReader reader) => new(reader.ReadList(reader.ReadDouble), reader.ReadList(reader.ReadDouble));
}
