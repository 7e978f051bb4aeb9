using System.Collections.Concurrent;
using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public class ApplicationSpec : RoadSpec
{
    private readonly ConcurrentQueue<Told<Reception>> _heard = [];

    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    [InlineData("collision")]
    public void A_raised_warning_is_sent_and_scored_like_a_planned_one(string fidelity)
    {
        TestRoad Crowd() =>
            QuietRoad(fidelity).Set("vehicles.highway={count: 12, length_m: 1500}", "warnings.range_m=1500")
                .Warn("v7", 3);
        TestRoad planned = Crowd().Warn("v2", 1).Warn("v5", 4).RunToEnd();
        TestRoad raised = Crowd().Use(Raising((Vehicle: 2, AtMs: 1), (Vehicle: 5, AtMs: 4))).RunToEnd();

        Assert.Equal(planned.Deliveries, raised.Deliveries);
        Assert.Contains(raised.Deliveries, delivery => delivery.Cause == LossCause.WeakSignal);
        Assert.Equal((3, 2), (Field(raised, "warnings.sent"), Field(raised, "warnings.raised")));
    }

    [Theory]
    [InlineData("coded-aloha")]
    [InlineData("802.11p")]
    public void The_applications_bytes_arrive_and_two_warnings_of_one_instant_stay_apart(string scheme)
    {
        Part twice = ScriptedApplication.PartOf(_heard, application => application.At(1, () =>
        {
            if (application.Index == 0)
            {
                application.RaiseNow(type: 7, severity: 9, details: ulong.MaxValue);
                application.RaiseNow(type: 8);
            }
        }));
        TestRoad road = QuietRoad().Set($"access.scheme={scheme}").Place("A", 0).Place("B", 100).Use(twice).RunToEnd();

        Assert.Equal(
            [(1.0, true), (1.001, true)],
            road.Deliveries.Select(delivery => (delivery.GeneratedMs, delivery.Delivered)));
        Assert.Equal(
            [(7, 9, ulong.MaxValue), (8, 0, 0)],
            _heard.Select(told => told.What.Warning!.Value)
                .Select(warning => ((int)warning.Type, (int)warning.Severity, warning.Details)).Order().ToArray());
    }

    [Fact]
    public void A_warning_that_is_due_after_the_trial_is_counted_but_not_scored()
    {
        TestRoad road = QuietRoad("packet").Place("A", 0).Place("B", 100).Use(Raising((0, 10), (0, 10.001))).RunToEnd();

        Assert.Equal(10, Assert.Single(road.Deliveries).GeneratedMs);
        Assert.Equal((2, 1), (Field(road, "warnings.raised"), Field(road, "warnings.unscored")));
    }

    [Theory]
    [InlineData("sample", "coded-aloha")]
    [InlineData("packet", "coded-aloha")]
    [InlineData("packet", "802.11bd")]
    public void A_chain_of_reactions_has_one_digest_on_any_partitions_and_pauses(string fidelity, string scheme)
    {
        TestRoad Road() => CreateRoad()
            .Set(
                $"fidelity={fidelity}",
                $"access.scheme={scheme}",
                "vehicles.highway={count: 7, length_m: 2500}",
                "interrupt.n=256")
            .Set("warnings={deadline_ms: 2, range_m: 400}", "heartbeats.rate_hz=100", "duration_ms=16")
            .Warn("v0", 1)
            .Use(Part.Application<PartSettings>("echo", _ => new Echo()));
        TestRoad whole = Road().RunToEnd();
        TestRoad split = Road();
        split.Partitions = 3;

        Assert.Equal(7, whole.Deliveries.Select(delivery => delivery.Sender).Distinct().Count());
        Assert.Equal(Field(whole, "warnings.raised"), Field(whole, "parts.echo.echoes"));
        Assert.Equal(whole.Digest, split.RunToEnd().Digest);
        Assert.Equal(whole.Digest, Road().StepTo(1.7).StepTo(2.2001).StepTo(5).RunToEnd().Digest);
    }

    [Fact]
    public void A_crash_loses_the_timers_and_a_restart_begins_afresh()
    {
        var fired = new ConcurrentQueue<int>();
        int starts = 0;
        Part counting = ScriptedApplication.PartOf(_heard, application =>
        {
            int life = ++starts;
            application.At(8, () => fired.Enqueue(life));
        });
        QuietRoad("packet").Place("A", 0).Use(counting).Inject("{kind: crash, at_ms: 2, restart_ms: 4}").RunToEnd();

        Assert.Equal([2], fired);
    }

    private Part Raising(params (int Vehicle, double AtMs)[] warnings) =>
        ScriptedApplication.PartOf(_heard, application =>
    {
        foreach ((_, double atMs) in warnings.Where(warning => warning.Vehicle == application.Index))
        {
            application.At(atMs, () => application.RaiseNow());
        }
    });

    private sealed class Echo : Application
    {
        private bool _done;

        public override void OnReception(Reception reception)
        {
            if (!_done)
            {
                _done = true;
                Count("echoes");
                SetTimer(NowNs + Random.Next(50_000), () => Raise());
            }
        }
    }
}
