using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>Turns a scenario's <c>vehicles</c> into a <see cref="Road"/>.</summary>
internal static class RoadLoader
{
    private const double LaneWidthM = 4;

    public static Road Load(VehiclesSpec vehicles, long durationNs) => vehicles switch
    {
        { Trace: { } trace } => TraceRoad.Build(TraceWindow.Read(trace, durationNs)),
        { List: { } list } => FromList(list),
        _ => FromHighway(vehicles.Highway ?? new()),
    };

    /// <summary>The lower half of a highway's lanes drives towards +x.</summary>
    public static double HeadingDegInLane(int lane, int lanes) => 2 * lane < lanes ? 90 : 270;

    private static Road FromHighway(HighwaySpec highway) => FromList([.. Enumerable.Range(0, highway.Count).Select(i =>
        new ListedVehicle
        {
            Id = $"v{i}",
            XM = i * highway.LengthM / highway.Count,
            YM = LaneWidthM * (i % highway.Lanes),
            SpeedKmh = highway.SpeedKmh,
            HeadingDeg = HeadingDegInLane(i % highway.Lanes, highway.Lanes),
        })]);

    private static Road FromList(IReadOnlyList<ListedVehicle> list) =>
        new([.. list.Select(vehicle => vehicle.Id)], [.. list.Select(vehicle => new[] { Straight(vehicle) })]);

    private static Leg Straight(ListedVehicle vehicle) =>
        new(0, Units.Never, Pose.Heading(vehicle.XM, vehicle.YM, vehicle.SpeedKmh / 3.6, vehicle.HeadingDeg));
}
