using CsCheck;
using Emulation.Channels;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Radio;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

/// <summary>Samples that are left unmade, to save time, must change nothing.</summary>
public class SparedRenderingSpec : RoadSpec
{
    private static readonly Gen<string[]> Settings = Gen.OneOf<string[]>(
        ["access.scheme=multi-replica"],
        ["radio.oscillator_ppm=20", "propagation.fading=rayleigh"],
        ["radio.phase_noise_hz=3000", "radio.adc_bits=6"],
        ["radio.antennas=2", "propagation.fading=rayleigh", "access.degree=2"],
        ["forwarding.hops=1"],
        ["warnings.deadline_ms=4", "propagation.exponent=3"],
        ["faults=[{kind: poor-cancellation, residual: 0.01}]", "warnings.deadline_ms=3"],
        ["warnings.range_m=900"]);

    // The watched receiver is lent every stretch in one go.
    [Fact]
    public void A_receiver_decodes_the_same_at_the_same_times_and_loses_for_the_same_causes()
    {
        List<PairOutcome> compared = [];
        Gen.Select(Gen.Int[1, 10_000], Settings, Gen.Int[0, 15]).Check(cases: 24, test =>
        {
            (int seed, string[] settings, int receiver) = test;
            PairOutcome[] OutcomesWatching(int watched)
            {
                TestRoad road = Crowd().Set($"seed={seed}").Set(settings);
                road.Request = new TrialRequest(0, Watch: new Watch(watched));
                return Array.FindAll(road.RunToEnd().Result.Outcomes, pair => pair.Receiver == receiver);
            }

            PairOutcome[] inFull = OutcomesWatching(receiver);
            Assert.Equal(inFull, OutcomesWatching((receiver + 1) % 16));
            compared.AddRange(inFull);
        });

        Assert.InRange(compared.Count(pair => pair.Cause is null), 100, int.MaxValue);
        Assert.InRange(compared.Select(pair => pair.Cause).OfType<LossCause>().Distinct().Count(), 3, int.MaxValue);
    }

    // F is too faint to be rendered at R. Whether a fault is to blame hangs on what is left of A and B over it.
    [Theory]
    [InlineData("{kind: jammer, x_m: 0, y_m: 10, power_dbm: 10, waveform: pulses, period_us: 200, duty: 0.2}")]
    [InlineData("{kind: poor-cancellation, residual: 0.001}")]
    public void The_loss_of_a_warning_that_is_too_faint_to_render_keeps_its_cause(string fault)
    {
        PairOutcome[] OutcomesAtR(int trial, int watched)
        {
            TestRoad road = QuietRoad("hybrid")
                .Set("propagation.exponent=4", "warnings={range_m: 2000, deadline_ms: 1.3}")
                .Set("access.degree={1: 0.5, 8: 0.5}")
                .Place("R", 0).Place("A", 15).Place("B", -15).Place("F", 400)
                .Warn("A", 1).Warn("B", 1).Warn("F", 1)
                .Inject(fault);
            road.Request = new TrialRequest(trial, Watch: new Watch(watched));
            return Array.FindAll(road.RunToEnd().Result.Outcomes, pair => pair.Receiver == 0);
        }

        for (int trial = 0; trial < 30; trial++)
        {
            PairOutcome[] inFull = OutcomesAtR(trial, watched: 0);
            Assert.Contains(inFull, pair => pair.Cause is not null);
            Assert.Equal(inFull, OutcomesAtR(trial, watched: 1));
        }
    }

    [Fact]
    public void Of_two_lone_warnings_only_the_first_replica_of_each_is_lent()
    {
        TestRoad road = QuietRoad("packet").Place("R", 0).Place("A", 50).Place("B", 90).Warn("A", 1).Warn("B", 1);
        (Links links, List<Arrival> arrivals) = Heard(road.RunToEnd(), Band.Service, receiver: 0);
        var antennas = new Antennas(links);
        var modem = new ModemAccess(links, antennas, new TrafficCounts());
        var decoding = new EpisodeDecoding(modem, receiver: 0, antennas.For(0, arrivals, timeNs: 0), arrivals);
        var receiver = new WarningReceiver(new ReceiverSettings(20e6, SearchHz: 3000, Pattern: null));
        var state = new ReceiverState();

        List<SampleSpan> lent = [];
        foreach (Loan loan in decoding.UntilDecoded(dueWarnings: [0, 1], dueReplicas: []))
        {
            var request = (DecodeWarnings)loan.Request;
            lent.AddRange(request.Spans);
            modem.Answer = new WarningsDecoded(
                Vehicle: 0, receiver.Continue(state, request.Antenna, request.Spans, request.KnownToSample), []);
        }

        IEnumerable<Arrival> firstReplicas = arrivals.DistinctBy(arrival => arrival.Emission.Source);
        Assert.Equal(8, modem.SpansToRender(0, arrivals).Count);
        Assert.Equal(firstReplicas.Select(replica => modem.SpanOf(replica, 0)), lent);
        Assert.Equal([0, 1], decoding.Decodings.Select(decoded => decoded.Warning).Order());
    }

    [Theory]
    [InlineData(Band.Ism)]
    [InlineData(Band.Service)]
    public void An_antenna_gives_the_same_samples_whatever_was_read_before(Band band)
    {
        const int Receiver = 3;
        const int Length = 1024;
        const string LatestEcho = "propagation.taps=[{delay_ns: 0, power_db: 0}, {delay_ns: 5000, power_db: -3}]";
        TestRoad road = Crowd().Set("fidelity=packet", "radio.oscillator_ppm=20", LatestEcho).RunToEnd();
        (Links links, List<Arrival> arrivals) = Heard(road, band, Receiver);
        double rate = links.SamplesPerNs(Receiver);

        // Around the edges of arrivals, where one that is taken in late or dropped early would show.
        long[] edges = [.. arrivals.SelectMany(arrival => new[] { arrival.StartNs, arrival.EndNs })];
        Gen<long> firsts = Gen.Select(
            Gen.OneOf(edges),
            Gen.Int[-Length - 64, (int)(5000 * rate)],
            (edgeNs, offset) => ((long)(edgeNs * rate) + offset) & -IAntenna.Alignment);
        firsts.Array[2, 8].Check(cases: 60, reads =>
        {
            Antenna used = new Antennas(links).For(Receiver, arrivals, timeNs: 0);
            foreach (long first in reads)
            {
                var actual = new IqBuffer(Length);
                used.Superpose(first, actual.All);
                IqBuffer expected = AllAtOnce(links, arrivals, Receiver, first, Length);
                Assert.Equal(expected.All.Re.ToArray(), actual.All.Re.ToArray());
            }
        });
    }

    private static (Links Links, List<Arrival> Arrivals) Heard(TestRoad road, Band band, int receiver)
    {
        var links = new Links(new Territory(road.Study.Road, [], []), road.Plan, band);
        var air = new Airspace(links);
        foreach (Transmission sent in road.Transmissions.Where(air.Feels))
        {
            air.Announce(sent);
        }

        List<Arrival> arrivals = [];
        links.Collect(air, receiver, 0, Units.Never, leastSnr: 1e-7, arrivals);
        return (links, arrivals);
    }

    private static IqBuffer AllAtOnce(Links links, List<Arrival> arrivals, int receiver, long first, int length)
    {
        var source = new ArrivalSignals(links, new TransmitterNoise(links));
        var interrupts = new InterruptMix(DetectorSettings.Of(links.Plan.Scenario).Signal);
        List<Signal> signals = [];
        foreach (Arrival arrival in arrivals.Where(arrival => arrival.Emission.Source != receiver))
        {
            if (arrival.Emission.IsInterrupt)
            {
                source.AddInterrupt(arrival.Emission, receiver, antenna: 0, interrupts);
            }
            else
            {
                source.AddSignals(arrival, receiver, antenna: 0, signals);
            }
        }

        var samples = new IqBuffer(length);
        ulong noiseKey = links.Plan.Key(receiver, Purpose.Noise, (int)links.Band);
        new Antenna(noiseKey, [.. signals, interrupts]).Superpose(first, samples.All);
        return samples;
    }

    // So many replicas in so short a time that most collide.
    private TestRoad Crowd() => QuietRoad("hybrid").Set(
        "vehicles.highway={count: 16, length_m: 900}",
        "warnings.deadline_ms=1.3",
        "duration_ms=6",
        "emergencies=[{at_ms: 1, count: 16}]");
}
