using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Emulation.Core;

/// <summary>Where a sender's replicas lie in the access window.</summary>
internal static class ReplicaPlacement
{
    /// <summary>
    /// Fills <paramref name="offsetsNs"/> with ascending start times, uniform over the placements in which the
    /// replicas do not overlap each other: sorted points in the slack, each pushed past the packets before it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Place(ulong key, long windowNs, long packetNs, Span<long> offsetsNs)
    {
        var random = new RandomStream(key);
        long slackNs = windowNs - (offsetsNs.Length * packetNs);
        for (int i = 0; i < offsetsNs.Length; i++)
        {
            offsetsNs[i] = random.NextBelow(slackNs + 1);
        }

        offsetsNs.Sort();
        for (int i = 1; i < offsetsNs.Length; i++)
        {
            offsetsNs[i] += i * packetNs;
        }
    }

    /// <summary>
    /// <see cref="Place"/> for eight senders at once, one in each lane, in a window below 2³² ns. Row i holds each
    /// sender's replica i. Rows from a sender's degree on mean nothing in its lane.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void PlaceLanes(
        Vector512<ulong> keys, Vector512<ulong> degrees, uint windowNs, uint packetNs, Span<Vector512<ulong>> offsetsNs)
    {
        Vector512<ulong> bound = Vector512.Create(windowNs + 1UL) - (degrees * packetNs);
        Vector512<ulong> lowHalf = Vector512.Create<ulong>(uint.MaxValue);
        for (int i = 0; i < offsetsNs.Length; i++)
        {
            // NextBelow: the top 64 bits of a 128-bit product, from two products that each fit in 64.
            Vector512<ulong> draw = NextLanes(ref keys);
            Vector512<ulong> point = (((draw >> 32) * bound) + (((draw & lowHalf) * bound) >> 32)) >> 32;
            offsetsNs[i] = Vector512.ConditionalSelect(Vector512.LessThan(Vector512.Create((ulong)i), degrees), point, lowHalf);
        }

        // The points fit in 32 bits, and AVX2 has a minimum and maximum only for those.
        SortingNetwork.SortLanes(MemoryMarshal.Cast<Vector512<ulong>, Vector512<uint>>(offsetsNs));
        for (int i = 1; i < offsetsNs.Length; i++)
        {
            offsetsNs[i] += Vector512.Create((ulong)i * packetNs);
        }
    }

    /// <summary><see cref="RandomStream.NextUInt64"/> of eight streams.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<ulong> NextLanes(ref Vector512<ulong> states)
    {
        Vector512<ulong> z = states += Vector512.Create(RandomStream.Gamma);
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Theorem 6: d* = ln 2 · T / (2(K − 1)·Tp), before rounding.</summary>
    public static double OptimalDegree(int k, double window, double packet) =>
        Math.Log(2) * window / (2 * Math.Max(1, k - 1) * packet);
}
