using CsCheck;
using Emulation.Channels;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Radio;
using Emulation.TestKit;
using Emulation.World;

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

    [Theory]
    [InlineData(Band.Ism)]
    [InlineData(Band.Service)]
    public void An_antenna_gives_the_same_samples_whatever_was_read_before(Band band)
    {
        const int Receiver = 3;
        const int Length = 1024;
        TestRoad road = Crowd().Set("fidelity=packet", "radio.oscillator_ppm=20").RunToEnd();
        Road map = road.Study.Road;
        var links = new Links(new Territory(map, [], []), road.Plan, band);
        var air = new Airspace(links);
        Array.ForEach([.. road.Transmissions.Where(air.Feels)], sent => air.Announce(sent));
        List<Arrival> arrivals = [];
        links.Collect(air, Receiver, 0, Units.Never, leastSnr: 1e-7, arrivals);
        double rate = links.SamplesPerNs(Receiver);

        // Around the edges of arrivals, where one that is taken in late or dropped early would show.
        long[] edges = [.. arrivals.SelectMany(arrival => new[] { arrival.StartNs, arrival.EndNs })];
        Gen<long> firsts = Gen.Select(
            Gen.OneOf(edges),
            Gen.Int[-Length - 64, 64],
            (edgeNs, offset) => ((long)(edgeNs * rate) + offset) & -IAntenna.Alignment);
        firsts.Array[2, 8].Check(cases: 40, reads =>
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

    private static IqBuffer AllAtOnce(Links links, List<Arrival> arrivals, int receiver, long first, int length)
    {
        var source = new ArrivalSignals(links, new TransmitterNoise(links));
        var interrupts = new InterruptMix(DetectorSettings.Of(links.Plan.Scenario).Signal);
        List<Signal> signals = [];
        foreach (Arrival arrival in arrivals.Where(arrival => arrival.Emission.Source != receiver))
        {
            if (arrival.Emission.IsInterrupt)
            {
                source.Add(arrival.Emission, receiver, antenna: 0, interrupts);
            }
            else
            {
                source.Add(arrival, receiver, antenna: 0, signals);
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
