using Emulation.TestKit;

namespace Emulation.Actors.Tests;

/// <summary>Raised warnings in a trial that is long enough for its books to forget and its result to be cut.</summary>
public class LongRaisingSpec : RoadSpec
{
    private const int Raised = 2500;

    [Theory]
    [InlineData("coded-aloha")]
    [InlineData("802.11p")]
    public void Every_warning_is_scored_once_and_in_order_however_the_vehicles_are_split(string scheme)
    {
        TestRoad whole = Road(scheme).RunToEnd();
        TestRoad split = Road(scheme);
        split.Partitions = 3;
        Delivery[] deliveries = [.. whole.Deliveries];

        Assert.NotEmpty(whole.Result.Later);
        Assert.Equal(Raised, Field(whole, "warnings.raised"));
        Assert.Equal(2 * Field(whole, "warnings.sent"), deliveries.Length);
        Assert.Equal(deliveries.OrderBy(delivery => delivery.GeneratedMs), deliveries);
        Assert.InRange(deliveries.Count(delivery => delivery.Delivered), 0.8 * deliveries.Length, deliveries.Length);
        Assert.Equal(whole.Digest, split.RunToEnd().Digest);
    }

    private static void RaiseEveryFourMs(ScriptedApplication application)
    {
        for (int i = 0; i < Raised && application.Index == 0; i++)
        {
            application.At(4 * i, () => application.RaiseNow());
        }
    }

    // About 2,000 planned warnings lie among the raised ones.
    private TestRoad Road(string scheme) => QuietRoad("collision")
        .Set($"access.scheme={scheme}", "interrupt.enabled=false", "duration_ms=10020")
        .Set("random_emergencies={rate_hz: 200, count: 1}")
        .Place("A", 0).Place("B", 20).Place("C", 50)
        .Use(ScriptedApplication.PartOf([], RaiseEveryFourMs, Receptions.None));
}
