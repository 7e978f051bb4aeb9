namespace Emulation.Core.Scenarios;

/// <summary>Exactly one of the three is set.</summary>
internal sealed record VehiclesSpec
{
    public HighwaySpec? Highway { get; init; }

    public TraceSpec? Trace { get; init; }

    public IReadOnlyList<ListedVehicle>? List { get; init; }
}

internal sealed record HighwaySpec
{
    public int Count { get; init; } = 1000;

    public double LengthM { get; init; } = 2000;

    public int Lanes { get; init; } = 8;

    public double SpeedKmh { get; init; } = 100;
}

internal sealed record TraceSpec
{
    public string File { get; init; } = "";

    public double? StartS { get; init; }
}

internal sealed record ListedVehicle
{
    public string Id { get; init; } = "";

    public double XM { get; init; }

    public double YM { get; init; }

    public double SpeedKmh { get; init; }

    public double HeadingDeg { get; init; } = 90;
}
