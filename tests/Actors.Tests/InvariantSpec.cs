using CsCheck;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

/// <summary>What must hold in any scenario under any faults, checked on seeded random ones.</summary>
public class InvariantSpec : RoadSpec
{
    private static readonly Gen<string> Faults = Gen.Select(
        Gen.OneOf(
            "crash", "deaf, band: ism", "deaf", "ignore-interrupt", "no-relay", "slow-processing", "power-loss", "stuck-transmitter", "block-link",
            "jammer, power_dbm: -10, waveform: pulses", "jammer, band: ism, power_dbm: -30", "false-interrupt, rate_hz: 300", "clock-offset, ppm: 9", "poor-cancellation"),
        Gen.Int[1, 4], Gen.Int[0, 40], Gen.Int[1, 60],
        (kind, share, at, length) => $"{{kind: {kind}, share: {share / 10.0}, at_ms: {at / 10.0}, until_ms: {(at + length) / 10.0}}}");

    private static readonly Gen<string> Scenarios = Gen.Select(
        Gen.Int[1, 1000], Gen.OneOf("sample", "sample", "packet"), Gen.Int[4, 14], Gen.Int[100, 2500], Gen.Int[1, 4], Gen.OneOf(0, 20), Faults.Array[0, 3],
        (seed, fidelity, count, lengthM, senders, ppm, faults) => $$$"""
            seed: {{{seed}}}
            fidelity: {{{fidelity}}}
            duration_ms: 9
            vehicles: {highway: {count: {{{count}}}, length_m: {{{lengthM}}}}}
            radio: {oscillator_ppm: {{{ppm}}}}
            interrupt: {silence_ms: 3}
            warnings: {deadline_ms: 2}
            background: {rate_hz: 300, bytes: 300}
            heartbeats: {rate_hz: 100}
            emergencies: [{at_ms: 1, count: {{{senders}}}, spread_ms: 1}, {at_ms: 2.5, count: 3, around: v1}]
            faults: [{{{string.Join(", ", faults)}}}]
            """);

    [Fact]
    public void The_protocol_keeps_its_invariants()
    {
        (int silences, int decodes, int relays) = (0, 0, 0);
        ForEachScenario(60, (yaml, vehicle) =>
        {
            TestRoad road = CreateRoad(yaml);
            road.Request = new(0, Watch: new(vehicle));
            road.RunToEnd();
            TraceEntry[] trace = road.Result.Trace, detections = [.. trace.Where(entry => entry.Kind == TraceKind.Detected)];
            IReadOnlyList<Transmission> own = road.SentBy($"v{vehicle}");
            bool sound = !road.Plan.Faults.Of(vehicle).ToArray().Any(fault => fault.Spec.Kind is FaultKind.IgnoreInterrupt or FaultKind.SlowProcessing or FaultKind.Crash);

            NoOrdinaryFrameWhileSilenced(sound ? detections : [], own);
            NothingIsReceivedWhileTransmitting(trace, own);
            OnlyAPisIsRelayed(road, detections, sound ? own : []);
            DeliveriesAreSingleTimelyAndIntact(road);
            silences += sound ? detections.Length : 0;
            decodes += trace.Count(entry => entry.Kind == TraceKind.Decoded);
            relays += own.Count(sent => sent.Kind == TransmissionKind.Sis);
        });

        Assert.All([silences, decodes, relays], exercised => Assert.True(exercised > 20));
    }

    [Fact]
    public void Partitions_and_pauses_do_not_change_the_digest() => ForEachScenario(20, (yaml, number) =>
    {
        TestRoad split = CreateRoad(yaml);
        split.Partitions = 2 + number;

        string whole = CreateRoad(yaml).RunToEnd().Digest;
        Assert.Equal(whole, split.RunToEnd().Digest);
        Assert.Equal(whole, CreateRoad(yaml).StepTo(1.3).StepTo(2.0001).StepTo(4).RunToEnd().Digest);
    });

    // Long enough for the channels to forget old emissions thousands of times, each at another point of a window.
    [Fact]
    public void Cutting_a_long_run_into_other_windows_does_not_change_the_digest()
    {
        TestRoad Road() => CreateRoad().Set("fidelity=packet", "duration_ms=10000", "vehicles.highway={count: 200, speed_kmh: 0}", "random_emergencies.rate_hz=0.5");
        TestRoad paused = Road();
        for (double timeMs = 3.7; timeMs < 10_000; timeMs += 37)
        {
            paused.StepTo(timeMs);
        }

        Assert.Equal(Road().RunToEnd().Digest, paused.RunToEnd().Digest);
    }

    private static void ForEachScenario(int cases, Action<string, int> property) =>
        Gen.Select(Scenarios, Gen.Int[0, 3]).Check(cases, test => property(test.Item1, test.Item2), print: test => test.ToString());

    private static long OverlapNs(Transmission sent, long fromNs, long untilNs) => new Interval(sent.StartNs, sent.EndNs).OverlapNs(fromNs, untilNs);

    private static void NoOrdinaryFrameWhileSilenced(TraceEntry[] detections, IReadOnlyList<Transmission> own) => Assert.All(detections, heard =>
        Assert.DoesNotContain(own, sent => sent.Kind == TransmissionKind.Ordinary && OverlapNs(sent, heard.AtNs, heard.AtNs + 3_000_000) > 0));

    // The code can bridge a short gap, but not the loss of half the data or of most of an interrupt.
    private static void NothingIsReceivedWhileTransmitting(TraceEntry[] trace, IReadOnlyList<Transmission> own)
    {
        long BlankNs(Band band, long fromNs, long untilNs) => own.Where(sent => sent.Band == band).Sum(sent => OverlapNs(sent, fromNs, untilNs));
        Assert.All(trace.Where(entry => entry.Kind == TraceKind.Decoded), packet => Assert.True(BlankNs(Band.Service, packet.StartNs + 8000, packet.EndNs) < 8000));
        Assert.All(trace.Where(entry => entry.Kind == TraceKind.Detected), signal => Assert.True(BlankNs(Band.Ism, signal.StartNs, signal.EndNs) < 0.65 * 430_080));
        Assert.All(own, sent => Assert.Equal(sent.EndNs - sent.StartNs, BlankNs(sent.Band, sent.StartNs, sent.EndNs)));
    }

    // Each SIS follows a detection, and that detection follows a PIS that was really on the air.
    private static void OnlyAPisIsRelayed(TestRoad road, TraceEntry[] detections, IReadOnlyList<Transmission> own) =>
        Assert.All(own.Where(sent => sent.Kind == TransmissionKind.Sis), sis => Assert.Contains(detections, heard =>
            heard.What == TransmissionKind.Pis && sis.StartNs - heard.AtNs is >= 0 and <= 50_000
            && road.Transmissions.Any(pis => pis.Kind == TransmissionKind.Pis && Math.Abs(pis.StartNs - heard.StartNs) < 20_000)));

    private static void DeliveriesAreSingleTimelyAndIntact(TestRoad road)
    {
        Assert.Equal(0, Field(road, "warnings.corrupt"));
        Assert.Distinct(road.Result.Trace.Where(entry => entry.Kind == TraceKind.Decoded).Select(entry => entry.Warning));
        Assert.Distinct(road.Deliveries.Select(delivery => (delivery.Sender, delivery.Receiver, delivery.GeneratedMs)));
        Assert.All(road.Deliveries.Where(delivery => delivery.Delivered), delivery =>
        {
            Transmission first = road.SentBy(delivery.Sender, TransmissionKind.Warning).First(sent => sent.Message!.Value.TimeUs == (uint)(Units.MsToNs(delivery.GeneratedMs) / 1000));

            // A receiver counts in samples of 50 ns.
            Assert.InRange(delivery.LatencyMs!.Value, StartMs(first) + 0.024 - delivery.GeneratedMs - 1e-4, 2);
        });
    }
}
