using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Emulation.Analysis.Loss;

/// <summary>
/// Decodes one trial of the collision model. A replica is one integer, its start above its sender, so in sorted order
/// it is clean when both neighbours are a packet away. No branch depends on a replica: those would mispredict half the time.
/// </summary>
internal sealed class PeelingDecoder<T>(CollisionModel model)
    where T : unmanaged, IBinaryInteger<T>, IUnsignedNumber<T>
{
    /// <summary>Entry 0 takes the writes of collided replicas; sender s is entry s + 1.</summary>
    private readonly byte[] _decoded = new byte[(1 << SenderBits(model.K)) + 1];
    private readonly T[] _left = new T[model.K * model.Degrees.MaxDegree];

    /// <summary>How many low bits of a replica name its sender.</summary>
    public static int SenderBits(int k) => 32 - BitOperations.LeadingZeroCount((uint)k - 1);

    /// <summary>The messages lost, given <paramref name="count"/> ascending replicas that lie <paramref name="stride"/> apart.</summary>
    public int CountLost(ReadOnlySpan<T> replicas, int count, int stride)
    {
        // The loops below are unchecked.
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count - 1, (uint)_left.Length - 1, nameof(count));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((ulong)(count - 1) * (uint)stride, (ulong)replicas.Length, nameof(stride));

        Span<byte> senders = _decoded.AsSpan(1, model.K);
        senders.Clear();
        for (int before = model.K; ; stride = 1)
        {
            MarkClean(ref MemoryMarshal.GetReference(replicas), count, stride);
            int lost = senders.Count((byte)0);
            if (lost == before || lost == 0 || model.Scheme == AlohaScheme.MultiReplica)
            {
                return lost;
            }

            // A sender never overlaps itself, so the last one left always decodes.
            if (lost == 1)
            {
                return 0;
            }

            count = Cancel(ref MemoryMarshal.GetReference(replicas), count, stride);
            replicas = _left;
            before = lost;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkClean(ref T replica, int count, nint stride)
    {
        ref byte decoded = ref MemoryMarshal.GetArrayDataReference(_decoded);
        int bits = SenderBits(model.K);
        long senderMask = (1L << bits) - 1, overlap = (model.PacketNs << bits) - senderMask - 1;
        long current = long.CreateTruncating(replica), clearBefore = -1;
        for (int i = 1; i < count; i++)
        {
            replica = ref Unsafe.Add(ref replica, stride);
            long next = long.CreateTruncating(replica);
            long clearAfter = ((current | senderMask) + overlap - next) >> 63;
            Unsafe.Add(ref decoded, (nint)(((current & senderMask) + 1) & clearBefore & clearAfter)) = 1;
            (current, clearBefore) = (next, clearAfter);
        }

        Unsafe.Add(ref decoded, (nint)(((current & senderMask) + 1) & clearBefore)) = 1;
    }

    /// <summary>Moves the undecoded senders' replicas to the front of <see cref="_left"/>, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Cancel(ref T replicas, int count, nint stride)
    {
        ref byte decoded = ref _decoded[1];
        ref T left = ref MemoryMarshal.GetArrayDataReference(_left);
        nint senderMask = (1 << SenderBits(model.K)) - 1, kept = 0;
        for (nint i = 0, end = count * stride; i < end; i += stride)
        {
            T replica = Unsafe.Add(ref replicas, i);
            Unsafe.Add(ref left, kept) = replica;
            kept += Unsafe.Add(ref decoded, nint.CreateTruncating(replica) & senderMask) ^ 1;
        }

        return (int)kept;
    }
}
