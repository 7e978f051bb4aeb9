using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class FrameReceptionSpec : RoadSpec
{
    // The jammer arrives at −61 dBm until 8 ms. Then come an AIFS of 58 µs, up to three slots and a frame of 128 µs.
    [Theory]
    [InlineData(-55)]
    [InlineData(-88)]
    public void Energy_makes_the_medium_busy_whatever_the_threshold_for_frames(int carrierSenseDbm)
    {
        TestRoad road = QuietRoad("packet").Set("access.scheme=802.11p", $"radio.carrier_sense_dbm={carrierSenseDbm}")
            .Place("A", 0).Place("B", 1).Warn("A", 5)
            .Inject("{kind: jammer, band: control, x_m: 0, y_m: 10, power_dbm: 10, until_ms: 8}").RunToEnd();

        Assert.InRange(road.DeliveryOf("A", "B").LatencyMs!.Value, 3.186, 3.226);
    }

    // The noise is at −95 dBm, so a frame alone needs −91 dBm and four together −97 dBm.
    [Theory]
    [InlineData("802.11p", -85, -84, true)]
    [InlineData("802.11bd", -85, -86, false)]
    [InlineData("802.11p", -100, -90, true)]
    [InlineData("802.11p", -100, -92, false)]
    [InlineData("802.11bd", -100, -96.5, true)]
    [InlineData("802.11bd", -100, -97.5, false)]
    [InlineData("802.11bd", -95, -96.5, false)]
    public void A_sensitive_receiver_gains_range_by_combining(
        string scheme, int sensitivityDbm, double arrivesDbm, bool delivered)
    {
        TestRoad road = QuietRoad("packet").Place("A", 0).Place("B", 100).Warn("A", 1)
            .Set(
                $"access.scheme={scheme}",
                $"radio.sensitivity_dbm={sensitivityDbm}",
                $"propagation={{model: fixed, loss_db: {23 - arrivesDbm}}}");

        Assert.Equal(delivered, road.RunToEnd().DeliveryOf("A", "B").Delivered);
    }

    // The far frame arrives under the noise, and is on the air when the near one starts.
    [Theory]
    [InlineData("802.11p")]
    [InlineData("802.11bd")]
    public void A_sensitive_receiver_is_not_blocked_by_a_distant_frame(string scheme)
    {
        TestRoad road = QuietRoad("packet").Set($"access.scheme={scheme}", "radio.sensitivity_dbm=-100")
            .Place("A", 0).Place("B", 20).Place("far", 1500).Warn("far", 5).Warn("A", 5.05).RunToEnd();

        // An AIFS of 58 µs and one frame of 128 µs.
        Assert.Equal(0.186, road.DeliveryOf("A", "B").LatencyMs!.Value, 1e-3);
    }
}
