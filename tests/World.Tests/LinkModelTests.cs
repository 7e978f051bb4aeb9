using CsCheck;
using Emulation.Core;
using Emulation.Core.Scenarios;
using static Emulation.World.Tests.Roads;

namespace Emulation.World.Tests;

/// <summary>What holds for every combination of models.</summary>
public class LinkModelTests
{
    private static readonly Building[] Town =
        [.. from x in Enumerable.Range(-3, 6) from y in Enumerable.Range(-3, 6) select Block(300 * x, 300 * y, (300 * x) + 40, (300 * y) + 70)];

    private static readonly Gen<PropagationSpec> Specs = Gen.Frequency(
        (1, Gen.Const(new PropagationSpec())),
        (4, Gen.Select(Gen.Enum<PathLossModel>(), Gen.Enum<FadingModel>(), Gen.Bool, Gen.Int[0, 4], (model, fading, shadows, taps) => new PropagationSpec
        {
            Model = model,
            Fading = fading,
            ShadowingDb = shadows ? 5 : null,
            Taps = [.. Enumerable.Range(0, taps).Select(i => new TapSpec { DelayNs = 100 * i, PowerDb = -3 * i })],
        })));

    [Fact]
    public void Links_are_reciprocal_and_do_not_depend_on_earlier_calls() => ForAny((create, road, random) =>
    {
        (Node a, Node b) = (new(3, Anywhere(ref random)), new(road.Count + 2, Anywhere(ref random)));
        (LinkModel fresh, LinkModel used) = (create(), create());
        used.Paths(a, At(9, 55), 5.8e9);

        Assert.Equal(fresh.PowerGain(a, b, 0, CarrierHz), used.PowerGain(b, a, 0, CarrierHz));
        Assert.Equal(fresh.Paths(a, b), used.Paths(b, a));
    });

    [Fact]
    public void The_power_gain_is_the_sum_over_the_paths_even_on_one_spot() => ForAny((create, _, random) =>
    {
        Node a = new(0, Anywhere(ref random));
        LinkModel model = create();

        Assert.All([new(1, Anywhere(ref random)), a with { Index = 1 }], (Node b) =>
        {
            Assert.Equal(1, model.Paths(a, b).Sum(path => Fading.Power(path.Gain)) / model.PowerGain(a, b, 0, CarrierHz), 1e-12);
            Assert.All(model.Paths(a, b), path => Assert.InRange(path.DopplerHz, -2400, 2400));
        });
    });

    [Fact]
    public void Batches_match_single_links_and_have_the_same_bits_however_they_are_split() => ForAny((create, road, random) =>
    {
        Node from = new(road.Count, Anywhere(ref random));
        long timeNs = random.NextBelow(4 * Files.Second);
        (LinkModel whole, LinkModel split) = (create(), create());
        int[] all = [.. Enumerable.Range(0, road.Count)];
        (float[] gains, float[] distancesM, float[] one) = (new float[road.Count], new float[road.Count], new float[1]);
        whole.DistancesM(from, all, Files.Second, distancesM);
        whole.PowerGains(from, all, timeNs, CarrierHz, gains);
        whole.DistancesM(from, all, timeNs, distancesM);

        foreach (int vehicle in all)
        {
            Node to = new(vehicle, road.PoseAt(vehicle, timeNs));
            double expected = whole.PowerGain(from, to, timeNs, CarrierHz);
            Assert.Equal(expected, gains[vehicle], (1e-5 * expected) + 1e-40);
            Assert.Equal(from.Pose.DistanceM(to.Pose), distancesM[vehicle], 1e-3);
            split.PowerGains(from, [vehicle], timeNs, CarrierHz, one);
            Assert.Equal(gains[vehicle], one[0]);
            split.DistancesM(from, [vehicle], timeNs, one);
            Assert.Equal(distancesM[vehicle], one[0]);
        }
    });

    [Fact]
    public void A_link_allocates_nothing() => ForAny((create, _, random) =>
    {
        (Node a, Node b) = (new(0, Anywhere(ref random)), new(1, Anywhere(ref random)));
        LinkModel model = create();
        model.PowerGain(a, b, 0, CarrierHz);

        long before = GC.GetAllocatedBytesForCurrentThread();
        model.PowerGain(a, b, 0, CarrierHz);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    });

    private static void ForAny(Action<Func<LinkModel>, Road, RandomStream> check) => Gen.Select(Specs, Gen.Bool, Gen.ULong).Sample(
        (spec, inTown, key) =>
        {
            RandomStream random = new(key);
            Road road = Erratic(ref random, 37);
            check(() => new(spec, road, inTown ? Town : [], (long)key, trial: 2), road, random);
        },
        seed: "0000000000aa",
        iter: 300,
        threads: 1);
}
