namespace Emulation.Core.Scenarios;

/// <summary>Exactly one of the three is set.</summary>
internal sealed record VehiclesSpec
{
    [Key("Evenly spaced vehicles v0, v1, ... on a straight road.")]
    public HighwaySpec? Highway { get; init; }

    [Key("Vehicles from a SUMO floating car data trace.")]
    public TraceSpec? Trace { get; init; }

    [Key("Vehicles placed one by one.")]
    public IReadOnlyList<ListedVehicle>? List { get; init; }
}

internal sealed record HighwaySpec
{
    [Key("The number of vehicles.", 1, ScenarioLimits.Vehicles)]
    public int Count { get; init; } = 1000;

    [Key("The length of the road.", 0, ScenarioLimits.DistanceM)]
    public double LengthM { get; init; } = 2000;

    [Key("Lanes, 4 m apart. The lower half drives towards +x.", 1, 1000)]
    public int Lanes { get; init; } = 8;

    [Key("Every vehicle's speed.", 0, 1000)]
    public double SpeedKmh { get; init; } = 100;
}

internal sealed record TraceSpec
{
    [Key("The trace, relative to the scenario file.", Required = true, Text = TextKind.File)]
    public string File { get; init; } = "";

    [Key("The trace's time at which the run starts. auto is the first step with a vehicle.", -1e10, 1e10, Auto = true)]
    public double? StartS { get; init; }
}

internal sealed record ListedVehicle
{
    [Key("A unique name.", Required = true)]
    public string Id { get; init; } = "";

    [Key("The position east at time 0.", -ScenarioLimits.DistanceM, ScenarioLimits.DistanceM)]
    public double XM { get; init; }

    [Key("The position north at time 0.", -ScenarioLimits.DistanceM, ScenarioLimits.DistanceM)]
    public double YM { get; init; }

    [Key("A constant speed.", 0, 1000)]
    public double SpeedKmh { get; init; }

    [Key("Clockwise from north, as in SUMO: 90 is towards +x.", -360, 360)]
    public double HeadingDeg { get; init; } = 90;
}
