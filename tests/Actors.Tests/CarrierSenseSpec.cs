using CsCheck;
using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class CarrierSenseSpec : RoadSpec
{
    // At −82 dBm a frame is sensed up to 305 m. Those from up to 556 m add energy, but far too little to matter.
    private const double SensedToM = 305;
    private static readonly double[] PlacesM = [100, 250, -280, 480, 500, -510, -540, 900];

    [Fact]
    public void The_medium_is_busy_exactly_while_a_strong_frame_is_sensed() => Gen.Int[1, 10_000].Check(
        cases: 6,
        seed =>
        {
            TestRoad road = QuietRoad("packet")
                .Set($"seed={seed}", "radio.carrier_sense_dbm=-82", "background.rate_hz=100", "duration_ms=60")
                .Place("listener", 0);
            foreach ((int index, double xM) in PlacesM.Index())
            {
                road.Place($"v{index}", xM);
            }

            VehicleProbe listener = road.ProbeVehicle("listener");
            road.RunToEnd();

            IReadOnlyList<double> changesMs = listener.Inbox.ReceiveWhile(
                message => ((MediumChanged)message).AtMs, idle: TimeSpan.FromMilliseconds(20));
            double[] expectedMs = [.. BusyEdgesMs(road).Where(ms => ms < 60)];
            Assert.NotEmpty(expectedMs);
            Assert.Equal(expectedMs, changesMs, (expected, actual) => Math.Abs(expected - actual) < 1e-5);
        });

    private static List<double> BusyEdgesMs(TestRoad road)
    {
        List<(double FromMs, double UntilMs)> sensed = [];
        foreach (Transmission frame in road.Transmissions)
        {
            double distanceM = Math.Abs(PlacesM[frame.Source - 1]);
            double flightMs = distanceM / 299_792.458;
            if (distanceM < SensedToM)
            {
                sensed.Add(((frame.StartNs / 1e6) + flightMs + 0.008, (frame.EndNs / 1e6) + flightMs));
            }
        }

        List<double> edgesMs = [];
        foreach ((double fromMs, double untilMs) in sensed.Order())
        {
            if (edgesMs.Count > 0 && fromMs <= edgesMs[^1])
            {
                edgesMs[^1] = Math.Max(edgesMs[^1], untilMs);
            }
            else
            {
                edgesMs.AddRange(fromMs, untilMs);
            }
        }

        return edgesMs;
    }
}
