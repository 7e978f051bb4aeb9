using Emulation.Core;
using Emulation.Protocol;

namespace Emulation.Analysis.Loss;

/// <summary>One trial at a time: for any model, on any processor.</summary>
internal sealed class ScalarTrials(CollisionModel model, long seed) : TrialRunner(seed)
{
    private readonly PeelingDecoder<ulong> _decoder = new(model);
    private readonly ulong[] _replicas = new ulong[model.K * model.Degrees.MaxDegree];
    private readonly long[] _offsetsNs = new long[model.Degrees.MaxDegree];

    public override void Run(long firstTrial, Span<int> lost)
    {
        int senderBits = PeelingDecoder<ulong>.SenderBits(model.K);
        for (int trial = 0; trial < lost.Length; trial++)
        {
            var random = new RandomStream(TrialKey(firstTrial + trial));
            int count = 0;
            for (uint sender = 0; sender < model.K; sender++)
            {
                ulong key = random.NextUInt64();
                Span<long> offsetsNs = _offsetsNs.AsSpan(0, model.Degrees.Quantile(random.NextDouble()));
                ReplicaPlacement.Place(key, model.WindowNs, model.PacketNs, offsetsNs);
                foreach (long offsetNs in offsetsNs)
                {
                    _replicas[count++] = ((ulong)offsetNs << senderBits) | sender;
                }
            }

            _replicas.AsSpan(0, count).Sort();
            lost[trial] = _decoder.CountLost(_replicas, count, 1);
        }
    }
}
