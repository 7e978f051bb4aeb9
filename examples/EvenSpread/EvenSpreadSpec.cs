using Emulation.Core;
using Emulation.TestKit;
using Xunit;

namespace EvenSpread;

public sealed class EvenSpreadSpec : EmulationTestKit
{
    private const string Crowd = """
        vehicles: {highway: {count: 31, length_m: 100}}
        background: {rate_hz: 0}
        emergencies: [{at_ms: 1, count: 30}]
        """;

    [Fact]
    public void Each_quarter_of_the_window_holds_one_replica()
    {
        TestRoad road = CreateRoad().Use(new EvenSpreadScheme()).Place("A", 0).Place("B", 100).Warn("A", atMs: 1).RunToEnd();

        Assert.Equal([0, 1, 2, 3], road.SentBy("A", TransmissionKind.Warning).Select(replica => (replica.StartNs - 1_500_000) / 2_375_000));
        Assert.InRange(road.DeliveryOf("A", "B").LatencyMs!.Value, 0.5, 2.875);
    }

    [Fact]
    public void A_crowd_is_warned_sooner_than_by_coded_ALOHA()
    {
        TestRoad even = CreateRoad(Crowd).Use(new EvenSpreadScheme()).RunToEnd(), plain = CreateRoad(Crowd).RunToEnd();

        Assert.All(even.Deliveries, delivery => Assert.True(delivery.Delivered));
        Assert.True(even.Deliveries.Max(delivery => delivery.LatencyMs) < plain.Deliveries.Max(delivery => delivery.LatencyMs));
    }
}
