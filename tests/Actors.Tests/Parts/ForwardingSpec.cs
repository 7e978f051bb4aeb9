using System.Collections.Concurrent;
using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class ForwardingSpec : RoadSpec
{
    [Theory]
    [InlineData("sample", "coded-aloha")]
    [InlineData("packet", "multi-replica")]
    [InlineData("collision", "coded-aloha")]
    [InlineData("packet", "802.11p")]
    [InlineData("packet", "802.11bd")]
    public void A_copy_gets_round_a_corner_and_counts_for_the_first_sender(string fidelity, string scheme)
    {
        var heard = new ConcurrentQueue<Told<Reception>>();
        TestRoad road =
            Corner(fidelity).Set($"access.scheme={scheme}").Use(ScriptedApplication.PartOf(heard)).RunToEnd();

        Assert.Equal((true, "B"), (road.DeliveryOf("A", "C").Delivered, road.DeliveryOf("A", "C").Via));
        Assert.Null(road.DeliveryOf("A", "B").Via);
        Assert.Equal(
            [(1, false), (2, true)], heard.Select(told => (told.Vehicle, told.What.IsForwarded)).Order().ToArray());
        Assert.All(road.SentBy("B", TransmissionKind.Warning), copy =>
        {
            Assert.InRange(StartMs(copy), 1 + road.DeliveryOf("A", "B").LatencyMs!.Value + 0.1, 11);
            Assert.Equal((0u, 1000u), (copy.Message!.Value.SenderId, copy.Message.Value.TimeUs));
        });

        // One hop: C has only a copy, and passes nothing on.
        Assert.Empty(road.SentBy("C", TransmissionKind.Warning));
        Assert.Equal(
            road.SentBy("B", TransmissionKind.Warning).Sum(copy => Ms(copy.EndNs - copy.StartNs)),
            Field(road, "forwarding.airtime_ms"),
            1e-9);
    }

    [Fact]
    public void Without_it_the_warning_is_lost() =>
        Assert.False(Corner("packet").Set("forwarding.hops=0").RunToEnd().DeliveryOf("A", "C").Delivered);

    [Fact]
    public void A_probed_vehicle_lends_its_receivers_to_listening_too()
    {
        TestRoad road = Corner("sample");
        road.ProbeVehicle("C");

        Assert.Equal("B", road.RunToEnd().DeliveryOf("A", "C").Via);
    }

    [Fact]
    public void Near_neighbours_keep_each_other_quiet()
    {
        double Copies(string setting) => Field(
            QuietRoad("packet").Set("vehicles.highway={count: 61, length_m: 30}", "forwarding.hops=1", setting)
                .Warn("v30", 1).RunToEnd(),
            "forwarding.copies_sent");

        Assert.Equal(60, Copies("forwarding.near_dbm=50"));
        Assert.InRange(Copies("forwarding.enough_copies=2"), 2, 8);
    }

    [Fact]
    public void A_scheme_that_cannot_forward_is_refused() => Assert.Contains(
        "forwarding.hops must be 0 under scripted",
        Assert.Throws<BadInputException>(
            () => Corner("packet").Use(new Script(new(new FrameWaveform())).Part).RunToEnd()).Message,
        StringComparison.Ordinal);

    private TestRoad Corner(string fidelity) => QuietRoad(fidelity).Set("forwarding.hops=1")
        .Place("A", 0).Place("B", 100).Place("C", 100, 100).Warn("A", 1)
        .Inject("{kind: block-link, vehicles: [A], peers: [C]}");
}
