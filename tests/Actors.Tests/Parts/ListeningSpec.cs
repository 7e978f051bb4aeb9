using System.Collections.Concurrent;
using CsCheck;
using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

/// <summary>Receptions as they happen must be those that scoring finds in arrears.</summary>
public class ListeningSpec : RoadSpec
{
    private static readonly Gen<string> Faults = Gen.OneOf(
        "",
        "{kind: crash, share: 0.3, at_ms: 2.1, until_ms: 2.6}",
        "{kind: deaf, share: 0.3, at_ms: 1.8, until_ms: 2.2}",
        "{kind: stuck-transmitter, share: 0.1, at_ms: 2, until_ms: 2.5}",
        "{kind: jammer, vehicles: [v0], power_dbm: 0, waveform: pulses}");

    [Theory]
    [InlineData("sample", "coded-aloha", 12)]
    [InlineData("sample", "multi-replica", 4)]
    [InlineData("packet", "coded-aloha", 25)]
    [InlineData("collision", "coded-aloha", 25)]
    [InlineData("packet", "802.11p", 10)]
    [InlineData("packet", "802.11bd", 10)]
    public void A_listener_changes_no_delivery_and_hears_each_a_reaction_time_later(
        string fidelity, string scheme, int cases)
    {
        int delivered = 0;
        int lost = 0;
        Scenarios(fidelity, scheme).Check(cases, yaml =>
        {
            var heard = new ConcurrentQueue<Told<Reception>>();
            TestRoad listening = CreateRoad(yaml).Use(ScriptedApplication.PartOf(heard)).RunToEnd();

            Assert.Equal(CreateRoad(yaml).RunToEnd().Digest, listening.Digest);
            AssertHeardAsScored(listening, heard);
            delivered += listening.Deliveries.Count(delivery => delivery.Delivered);
            lost += listening.Deliveries.Count(delivery => !delivery.Delivered);
        });

        Assert.All([delivered, lost], exercised => Assert.True(exercised > 20));
    }

    // A session of listening is cut after six deadlines, and these emergencies go on for thirty.
    [Theory]
    [InlineData("sample")]
    [InlineData("packet")]
    public void An_unbroken_chain_of_emergencies_is_heard_to_its_end(string fidelity)
    {
        var heard = new ConcurrentQueue<Told<Reception>>();
        TestRoad road = QuietRoad(fidelity)
            .Set(
                "vehicles.highway={count: 5, length_m: 200}",
                "interrupt.enabled=false",
                "warnings.deadline_ms=1",
                "access.start_ms=0")
            .Set(
                "duration_ms=30",
                "random_emergencies={rate_hz: 1000, count: 1}",
                "emergencies=[{at_ms: 0, count: 5, spread_ms: 28}]")
            .Use(ScriptedApplication.PartOf(heard))
            .RunToEnd();

        Assert.InRange(road.Deliveries.Count, 100, 200);
        AssertHeardAsScored(road, heard);
    }

    [Fact]
    public void The_modem_measures_the_power_of_what_it_decodes()
    {
        var heard = new ConcurrentQueue<Told<Reception>>();
        QuietRoad().Set("propagation={model: fixed, loss_db: 95}").Place("A", 0).Place("B", 50).Warn("A", 1)
            .Use(ScriptedApplication.PartOf(heard)).RunToEnd();

        Assert.Equal(23 - 95, Assert.Single(heard).What.PowerDbm, 0.3);
    }

    [Fact]
    public void An_application_may_listen_for_heartbeats_under_any_scheme()
    {
        var heard = new ConcurrentQueue<Told<Reception>>();
        TestRoad road =
            QuietRoad("packet").Set("heartbeats.rate_hz=100", "duration_ms=100").Place("A", 0).Place("B", 100)
            .Use(ScriptedApplication.PartOf(heard, listens: Receptions.Packets)).RunToEnd();

        // Light takes 333 ns for 100 m.
        long[] dueNs =
            [.. road.SentBy("A").Select(beat => beat.EndNs + 333 + 100_000).Where(atNs => atNs < 100_000_000)];
        Assert.InRange(dueNs.Length, 9, 10);
        Assert.Equal(
            dueNs,
            heard.Where(told => told is { Vehicle: 1, What: { IsHeartbeat: true, Sender: 0 } })
                .Select(told => told.AtNs));
    }

    private static Gen<string> Scenarios(string fidelity, string scheme) => Gen.Select(
        Gen.Int[1, 1000], Gen.Int[8, 16], Gen.Int[200, 1500], Gen.Int[4, 8], Gen.OneOf("none", "rayleigh"),
        Gen.OneOf(50, 100, 400), Faults,
        (seed, count, lengthM, senders, fading, reactionUs, fault) => $$$"""
            seed: {{{seed}}}
            fidelity: {{{fidelity}}}
            duration_ms: 7
            vehicles: {highway: {count: {{{count}}}, length_m: {{{lengthM}}}}}
            propagation: {fading: {{{fading}}}}
            radio: {oscillator_ppm: {{{seed % 2 * 20}}}, reaction_us: {{{reactionUs}}}}
            access: {scheme: {{{scheme}}}, degree: 3, bandwidth_mhz: {{{(seed % 3 == 0 ? 40 : 20)}}}}
            interrupt: {n: 256}
            warnings: {deadline_ms: 1.2, range_m: 2000}
            background: {rate_hz: 200, bytes: 100}
            heartbeats: {rate_hz: 100}
            emergencies: [{at_ms: 1, count: {{{senders}}}, spread_ms: 0.3}, {at_ms: 2, count: 3, around: v1}]
            faults: [{{{fault}}}]
            """);

    private static void AssertHeardAsScored(TestRoad road, IEnumerable<Told<Reception>> heard)
    {
        long reactionNs = road.Plan.Scenario.ReactionNs();
        Assert.All(heard, told =>
        {
            Transmission first = road.Transmissions.First(sent => sent.Message == told.What.Warning);
            Assert.Equal(told.What.DecodedAtNs + reactionNs, told.AtNs);

            // A receiver counts in samples of 50 ns.
            Assert.True(
                told.What.DecodedAtNs >= first.EndNs - 100, "A warning was decoded before its first packet had ended.");
        });

        var book = new WarningBook(road.Plan);
        Dictionary<(int, int), Reception> byPair =
            heard.ToDictionary(told => (book.IndexOf(told.What.Warning!.Value), told.Vehicle), told => told.What);
        foreach (PairOutcome pair in road.Result.Outcomes)
        {
            long generatedNs = road.Result.Warnings[pair.Warning].AtNs;
            bool wasHeard = byPair.TryGetValue((pair.Warning, pair.Receiver), out Reception? reception);
            long decodedNs = generatedNs + pair.LatencyNs + (long)(pair.DistanceM / 0.299792458);
            if (pair.Cause is not null)
            {
                Assert.True(!wasHeard || pair.Cause == LossCause.Deadline, $"{pair} was heard.");
            }
            else if (!road.Plan.Faults.Has(pair.Receiver, Core.Scenarios.FaultKind.Crash, decodedNs + reactionNs))
            {
                Assert.True(wasHeard, $"{pair} was not heard.");
                Assert.InRange(reception!.DecodedAtNs - decodedNs, -2, 52);
            }
        }
    }
}
