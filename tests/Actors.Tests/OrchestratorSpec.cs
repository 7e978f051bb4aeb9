using Akka.Actor;
using Akka.TestKit;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Protocol;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class OrchestratorSpec : RoadSpec
{
    private static readonly Study Two =
        Study.Load(ScenarioLoader.Parse("vehicles: {highway: {count: 2}}", "two.yaml", [], KnownParts.BuiltIn));

    [Fact]
    public void The_clock_skips_idle_time_and_leaves_idle_partitions_asleep()
    {
        TestProbe busy = CreateTestProbe(), idle = CreateTestProbe();
        IActorRef clock = Sys.ActorOf(ActorRecipe.Of(() => new TrialActor(Two, [busy, idle])));
        clock.Tell(new RunTrial(new(0)));
        busy.ExpectMsg<BeginTrial>();
        idle.ExpectMsg<BeginTrial>();
        busy.Reply(new PartitionAdvanced([], 6_890_000, 7_000_000));
        idle.Reply(new PartitionAdvanced([], Units.Never, Units.Never));

        Assert.Equal(7_008_000, busy.ExpectMsg<AdvancePartition>().UntilNs);
        var frame = new Transmission(0, 0, Band.Service, TransmissionKind.Ordinary, 7_001_000, 8_000_000, 23);
        busy.Reply(new PartitionAdvanced([frame], Units.Never, Units.Never));

        // The first that the idle partition hears of the trial is the window that ends just after a frame could follow this one.
        AdvancePartition next = idle.ExpectMsg<AdvancePartition>();
        Assert.Equal((8_118_000, frame), (next.UntilNs, Assert.Single(next.News)));
    }

    [Fact]
    public void A_partition_wakes_only_the_vehicles_with_work()
    {
        var agenda = new PartitionAgenda(3);
        Array.ForEach([0, 1, 2], vehicle => agenda.Take(new Stepped(vehicle, [], 1000 * (vehicle + 1), Units.Never, Units.Never, Units.Never)));
        agenda.Take(new ChannelAdvanced(Band.Ism, [new(1200, 2, Band.Ism, RadioEventKind.Sis)], Units.Never, Units.Never));

        Assert.Equal([2, 0, null], Enumerable.Range(0, 3).Select(_ => agenda.NextStep(1500)?.Vehicle));
    }

    [Fact]
    public void An_actor_that_throws_fails_the_trial_instead_of_restarting() => EventFilter.Exception<InvalidOperationException>().ExpectOne(() =>
        Assert.Contains("'early' placed a replica at -1 ns", Assert.Throws<InvalidOperationException>(() => Chain().Use(new TooEarly()).RunToEnd()).Message, StringComparison.Ordinal));

    [Fact]
    public void Senders_are_the_nearest_with_ties_to_the_lower_index() => Assert.Equal(
        ["v3", "v4", "v5", "v6"],
        QuietRoad("collision").Set("vehicles.highway={count: 10, length_m: 100, lanes: 1}", "emergencies=[{count: 4}]").RunToEnd().Deliveries.Select(delivery => delivery.Sender).Distinct());

    [Fact]
    public void Random_emergencies_arrive_at_their_rate_and_hold_ordinary_traffic()
    {
        TestRoad road = QuietRoad("packet").Set("vehicles.highway={count: 6, length_m: 100, speed_kmh: 0}", "duration_ms=20000", "random_emergencies={rate_hz: 10, count: 2}").RunToEnd();

        // 200 emergencies within four standard errors, each holding everyone for about 10 ms.
        Assert.Equal(200, Field(road, "warnings.sent") / 2, 4 * Math.Sqrt(200));
        Assert.Equal(0.1, Field(road, "background.airtime_lost_to_true_interrupts"), 0.03);
        Assert.Equal(0, Field(road, "warnings.loss_rate"));
    }

    [Fact]
    public void Vehicles_of_a_trace_take_part_only_while_they_are_on_it()
    {
        string trace = Path.GetTempFileName();
        File.WriteAllText(trace, """
            <fcd-export>
            <timestep time="0"><vehicle id="stays" x="500" y="500" speed="0"/><vehicle id="leaves" x="600" y="500" speed="0"/></timestep>
            <timestep time="0.1"><vehicle id="stays" x="500" y="500" speed="0"/><vehicle id="leaves" x="600" y="500" speed="0"/></timestep>
            <timestep time="0.2"><vehicle id="stays" x="500" y="500" speed="0"/></timestep>
            <timestep time="0.3"><vehicle id="stays" x="500" y="500" speed="0"/><vehicle id="enters" x="550" y="500" speed="0"/></timestep>
            <timestep time="0.4"><vehicle id="stays" x="500" y="500" speed="0"/><vehicle id="enters" x="550" y="500" speed="0"/></timestep>
            </fcd-export>
            """);
        TestRoad road = CreateRoad().Set($"vehicles.trace.file='{trace}'", "background.rate_hz=100").Warn("stays", 50).Warn("stays", 350).RunToEnd();
        File.Delete(trace);

        Assert.Equal([("leaves", 50, true), ("enters", 350, true)], road.Deliveries.Select(delivery => (delivery.Receiver, delivery.GeneratedMs, delivery.Delivered)));
        Assert.InRange(road.SentBy("leaves").Max(StartMs), 60, 200);
        Assert.InRange(road.SentBy("enters").Min(StartMs), 300, 351);
        Assert.Equal(2, Field(road, "vehicles"));
    }

    [Fact]
    public void The_set_up_is_checked_like_a_scenario_and_closed_once_time_runs()
    {
        Assert.Contains("no vehicle 'Z'", Assert.Throws<BadInputException>(() => Chain().Warn("Z", 1).RunToEnd()).Message, StringComparison.Ordinal);
        Assert.Throws<InvalidOperationException>(() => Chain().StepTo(1).Place("E", 5));
    }

    private sealed class TooEarly : AccessScheme
    {
        public override string Name => "early";

        public override IReadOnlyList<long> Place(WarningMessage message, AccessWindow window) => [-1];
    }
}
