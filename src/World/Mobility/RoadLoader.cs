using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>Turns a scenario's <c>vehicles</c> into a <see cref="Road"/>.</summary>
internal static class RoadLoader
{
    private const double LaneWidthM = 4;

    public static Road Load(VehiclesSpec vehicles, long durationNs) =>
        vehicles.List is { } list ? FromList(list) : FromHighway(vehicles.Highway ?? new());

    private static Road FromHighway(HighwaySpec highway) => FromList([.. Enumerable.Range(0, highway.Count).Select(i =>
        new ListedVehicle
        {
            Id = $"v{i}",
            XM = i * highway.LengthM / highway.Count,
            YM = LaneWidthM * (i % highway.Lanes),
            SpeedKmh = highway.SpeedKmh,
            HeadingDeg = 2 * (i % highway.Lanes) < highway.Lanes ? 90 : 270,
        })]);

    private static Road FromList(IReadOnlyList<ListedVehicle> list) =>
        new([.. list.Select(vehicle => vehicle.Id)], [.. list.Select(vehicle => new[] { Straight(vehicle) })]);

    // Headings are SUMO's: 0 is north, clockwise.
    private static Leg Straight(ListedVehicle vehicle)
    {
        (double east, double north) = double.SinCosPi(vehicle.HeadingDeg / 180);
        double speedMps = vehicle.SpeedKmh / 3.6;
        return new(0, Units.Never, new(vehicle.XM, vehicle.YM, speedMps * east, speedMps * north));
    }
}
