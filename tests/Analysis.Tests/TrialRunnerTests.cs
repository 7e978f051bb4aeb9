using System.Runtime.Intrinsics;
using CsCheck;
using Emulation.Analysis.Loss;
using Emulation.Core;
using Emulation.Protocol;

namespace Emulation.Analysis.Tests;

public class TrialRunnerTests
{
    private const string Seed = "0000000000a1";

    /// <summary>Packets of a few nanoseconds make equal starts and gaps of exactly one packet common.</summary>
    private static readonly Gen<CollisionModel> Models =
        from scheme in Gen.Enum<AlohaScheme>()
        from k in Gen.Int[1, 40]
        from degrees in Gen.Int[1, 7].ArrayUnique[1, 3]
        from packetNs in Gen.Int[0, 3].Select(i => new long[] { 1, 3, 24_000, 3_000_000 }[i])
        from spare in Gen.Int[0, 8 * k]
        select new CollisionModel(scheme, k, new(degrees.Select((degree, i) => (degree, i + 1.0))), (degrees.Max() + spare) * packetNs, packetNs);

    [Fact]
    public void Every_runner_loses_what_the_obvious_decoder_loses()
    {
        int partialLosses = 0;
        Gen.Select(Models, Gen.Long, Gen.Int[0, 1000]).Sample(
            (model, seed, first) =>
            {
                TrialRunner[] runners = [new ScalarTrials(model, seed), new LaneTrials<ulong>(model, seed), TrialRunner.For(model, seed)];
                int[] expected = [.. Enumerable.Range(first, 19).Select(trial => ObviousLoss(model, runners[0].TrialKey(trial)))];
                partialLosses += expected.Count(lost => lost > 0 && lost < model.K);
                foreach (TrialRunner runner in runners)
                {
                    int[] lost = new int[expected.Length];
                    runner.Run(first, lost);
                    Assert.Equal(expected, lost);
                }
            },
            seed: Seed,
            iter: 300,
            threads: 1);
        Assert.True(partialLosses > 500, "The models should often lose some messages and not all.");
    }

    [Theory]
    [InlineData(256, 4, 9_500_000, 16_000)] // The most senders that share 32 bits with the default window.
    [InlineData(257, 4, 9_500_000, 16_000)]
    [InlineData(2, 1, int.MaxValue, 1_000_000_000)]
    [InlineData(30, 4, uint.MaxValue, 50_000_000)]
    [InlineData(30, 4, CollisionModel.MaxWindowNs, 12_000_000_000)]
    public void Models_at_the_limits_of_a_runner_lose_the_same(int k, int degree, long windowNs, long packetNs)
    {
        var model = new CollisionModel(AlohaScheme.Coded, k, DegreeDistribution.Regular(degree), windowNs, packetNs);
        TrialRunner runner = TrialRunner.For(model, 1);
        int[] lost = new int[4];
        runner.Run(0, lost);

        Assert.Equal(Enumerable.Range(0, 4).Select(trial => ObviousLoss(model, runner.TrialKey(trial))), lost);
        Assert.True(lost.Sum() > 0);
    }

    [Fact]
    public void Lanes_place_exactly_as_a_vehicle_does() =>
        Gen.Select(Gen.ULong.Array[8], Gen.ULong[1, 40].Array[8], Gen.UInt[1, 100_000], Gen.OneOf(Gen.UInt[0, 5], Gen.UInt[0, uint.MaxValue - 4_000_000])).Sample(
            (keys, degrees, packetNs, spareNs) =>
            {
                uint windowNs = ((uint)degrees.Max() * packetNs) + spareNs;
                var rows = new Vector512<ulong>[degrees.Max()];
                ReplicaPlacement.PlaceLanes(Vector512.Create(keys), Vector512.Create(degrees), windowNs, packetNs, rows);
                for (int lane = 0; lane < 8; lane++)
                {
                    long[] expected = new long[degrees[lane]];
                    ReplicaPlacement.Place(keys[lane], windowNs, packetNs, expected);
                    Assert.Equal(expected, rows.Take(expected.Length).Select(row => (long)row[lane]));
                }
            },
            seed: Seed,
            iter: 300,
            threads: 1);

    [Fact]
    public void The_network_sorts_any_number_of_rows() => Gen.UInt.Array[16].Array[0, 140].Sample(
        cells =>
        {
            Vector512<uint>[] rows = [.. cells.Select(row => Vector512.Create(row))];
            SortingNetwork.SortLanes<uint>(rows);
            return Enumerable.Range(0, 16).All(lane => cells.Select(row => row[lane]).Order().SequenceEqual(rows.Select(row => row[lane])));
        },
        seed: Seed,
        threads: 1);

    /// <summary>The model as the paper words it: compare every pair, and cancel whoever has a clean replica.</summary>
    private static int ObviousLoss(CollisionModel model, ulong trialKey)
    {
        var random = new RandomStream(trialKey);
        List<long[]> left = [];
        for (int sender = 0; sender < model.K; sender++)
        {
            ulong key = random.NextUInt64();
            left.Add(new long[model.Degrees.Quantile(random.NextDouble())]);
            ReplicaPlacement.Place(key, model.WindowNs, model.PacketNs, left[^1]);
        }

        while (true)
        {
            long[][] onAir = [.. left];
            int decoded = left.RemoveAll(own => own.Any(start =>
                onAir.All(other => other == own || other.All(theirs => Math.Abs(theirs - start) >= model.PacketNs))));
            if (decoded == 0 || model.Scheme == AlohaScheme.MultiReplica)
            {
                return left.Count;
            }
        }
    }
}
