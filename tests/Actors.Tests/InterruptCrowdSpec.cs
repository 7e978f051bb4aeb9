using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

/// <summary>Without samples, a vehicle is told of only some of a crowd's SISs. Its silence must not suffer.</summary>
public class InterruptCrowdSpec : RoadSpec
{
    private const int Relays = 60;
    private const double SpacingMs = 0.005;

    // Detections of one kind within four blocks are one.
    private const double MergeMs = 4 * 1024 / 150e3;

    [Theory]
    [InlineData("sample", 70)]
    [InlineData("packet", 70)]
    [InlineData("packet", 10)]
    [InlineData("packet", 2000)]
    [InlineData("collision", 70)]
    public void A_vehicle_hears_a_crowd_from_its_first_SIS_to_its_last(string fidelity, double processingUs)
    {
        double[] heardMs = HeardMs(fidelity, processingUs, stepMs: 20);

        double firstMs = 1 + SignalMs + (processingUs / 1000);
        double lastMs = firstMs + ((Relays - 1) * SpacingMs);
        Assert.Equal(firstMs, heardMs[0], 0.002);
        Assert.InRange(heardMs[^1], lastMs - MergeMs, lastMs + 0.002);
        Assert.All(heardMs.Zip(heardMs.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, MergeMs, 0.13));
    }

    [Fact]
    public void Pausing_the_run_changes_nothing_that_is_heard() =>
        Assert.Equal(HeardMs("packet", 70, stepMs: 20), HeardMs("packet", 70, stepMs: 0.013));

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void A_relay_hears_a_SIS_that_outlasts_its_own(string fidelity)
    {
        TestRoad road = QuietRoad(fidelity).Place("A", 0).Place("B", 30).Place("C", 60);
        VehicleProbe a = road.ProbeVehicle("A").SendInterrupt(InterruptKind.Sis, 1);
        road.ProbeVehicle("B").SendInterrupt(InterruptKind.Sis, 1.05);
        road.ProbeVehicle("C").SendInterrupt(InterruptKind.Sis, 1.35);
        road.RunToEnd();

        Assert.Equal(1.35 + SignalMs + 0.07, a.Inbox.ExpectMsg<InterruptDetected>().AtMs, 0.002);
    }

    private double[] HeardMs(string fidelity, double processingUs, double stepMs)
    {
        TestRoad road = QuietRoad(fidelity)
            .Set($"interrupt.processing_us={processingUs}", "propagation={model: fixed, loss_db: 103}", "duration_ms=4")
            .Place("listener", 0);
        VehicleProbe listener = road.ProbeVehicle("listener");
        for (int relay = 0; relay < Relays; relay++)
        {
            road.Place($"r{relay}", 10 + relay).Inject($"{{kind: deaf, band: ism, vehicles: [r{relay}]}}");
            road.ProbeVehicle($"r{relay}").SendInterrupt(InterruptKind.Sis, 1 + (relay * SpacingMs));
        }

        for (double ms = 1.4; ms < 1.9; ms += stepMs)
        {
            road.StepTo(ms);
        }

        road.RunToEnd();
        IReadOnlyList<InterruptDetected> heard =
            listener.Inbox.ReceiveWhile(message => (InterruptDetected)message, idle: TimeSpan.FromMilliseconds(50));
        return [.. heard.Select(detection => detection.AtMs)];
    }
}
