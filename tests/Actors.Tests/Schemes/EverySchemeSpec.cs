using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class EverySchemeSpec : RoadSpec
{
    [Theory]
    [InlineData("lte-v2x", "sidelink.heartbeats.transmissions=2")]
    [InlineData("nr-v2x", "sidelink.heartbeats.transmissions=3")]
    [InlineData("vemac", "vemac={slots: 40, warnings: unconfirmed}")]
    [InlineData("802.11p", "heartbeats={rate_hz: 20, bytes: 1000, congestion_control: reactive}")]
    public void Faults_and_forwarding_leave_one_digest_on_any_partitions_and_in_any_steps(string scheme, string keys)
    {
        TestRoad Road(int partitions)
        {
            TestRoad road = QuietRoad("packet")
                .Set("vehicles.highway={count: 24, length_m: 900}", "propagation.fading=rayleigh", "warm_up_ms=250.3")
                .Set("heartbeats.rate_hz=10", $"access={{scheme: {scheme}, copies: 2}}", keys, "forwarding.hops=1")
                .Set("emergencies=[{count: 4, times: 4, every_ms: 47.3}]", "duration_ms=200")
                .Inject("{kind: crash, share: 0.2, at_ms: 9, restart_ms: 40}")
                .Inject("{kind: slow-processing, share: 0.2, delay_us: 700}")
                .Inject("{kind: jammer, band: control, x_m: 0, y_m: 0, power_dbm: 0, waveform: pulses}");
            road.Partitions = partitions;
            return road;
        }

        TestRoad whole = Road(1).RunToEnd();

        Assert.InRange(Field(whole, "warnings.loss_rate"), 0, 0.7);
        Assert.InRange(Field(whole, "heartbeats.reception_by_distance.0.ratio"), 0.5, 1);
        Assert.Equal(whole.Digest, Road(3).StepTo(7.77).StepTo(100.01).RunToEnd().Digest);
    }

    [Theory]
    [InlineData("lte-v2x", "sidelink.bandwidth_mhz=40", "must be 10 or 20 under lte-v2x, not 40")]
    [InlineData("lte-v2x", "sidelink.warnings.transmissions=3", "must be at most 2")]
    [InlineData("nr-v2x", "sidelink.t1_slots=6", "must be at most 5")]
    [InlineData("nr-v2x", "sidelink.sub_channel_rbs=25", "the carrier has only 24")]
    [InlineData("nr-v2x", "heartbeats.rate_hz=20", "heartbeats come every 50 ms")]
    [InlineData("nr-v2x", "heartbeats={rate_hz: 10, bytes: 4000}", "does not fit into 24 resource blocks")]
    [InlineData("vemac", "radio.reaction_us=200", "must be at least radio.reaction_us")]
    [InlineData("vemac", "radio.decode_us=50", "plus radio.decode_us")]
    [InlineData("vemac", "vemac.roadside_slots=99", "must leave each direction one")]
    [InlineData("vemac", "emergencies=[{times: 1000, every_ms: 1e6}]", "the limit of 24 hours")]
    public void What_a_scheme_cannot_do_is_refused(string scheme, string keys, string cause) => Assert.Contains(
        cause, Assert.Throws<BadInputException>(() => Pair(scheme).Set(keys).RunToEnd()).Message);

    [Theory]
    [InlineData("nr-v2x", "warm_up_ms=1000", "Set warm_up_ms to 1500")]
    [InlineData("nr-v2x", "warm_up_ms=1500", null)]
    [InlineData("vemac", "warm_up_ms=100", "Set warm_up_ms to 500")]
    [InlineData("lte-v2x", "access.copies=3", "at most 2 times")]
    [InlineData("coded-aloha", "access.copies=3", "The number of replicas is access.degree")]
    [InlineData("lte-v2x", "radio.decode_us=3000", "hide more of the latest slots")]
    [InlineData("lte-v2x", "sidelink.release=14", "sent after its deadline")]
    [InlineData("lte-v2x", "forwarding.hops=1", "sent after its deadline")]
    [InlineData("nr-v2x", "heartbeats.rate_hz=5", "reservations go unused")]
    [InlineData("nr-v2x", "warnings.deadline_ms=2", "cannot be sent in time")]
    [InlineData("lte-v2x", "heartbeats.congestion_control=reactive", "does nothing under lte-v2x")]
    [InlineData("802.11p", "heartbeats.congestion_control=adaptive", "Set warm_up_ms to 8000")]
    public void What_may_mislead_draws_a_caution(string scheme, string keys, string? caution)
    {
        TestRoad road = Pair(scheme).Set("heartbeats.rate_hz=10", "warm_up_ms=1500", keys).StepTo(0);

        string cautions = road.Summary["cautions"]!.ToJsonString();
        Assert.Contains(caution ?? "[]", cautions);
    }

    private TestRoad Pair(string scheme) =>
        QuietRoad("packet").Set($"access.scheme={scheme}").Place("A", 0).Place("B", 50);
}
