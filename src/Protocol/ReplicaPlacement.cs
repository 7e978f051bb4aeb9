using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.Protocol;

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

    /// <summary>Theorem 6: d* = ln 2 · T / (2(K − 1)·Tp), before rounding.</summary>
    public static double OptimalDegree(int k, double window, double packet) =>
        Math.Log(2) * window / (2 * Math.Max(1, k - 1) * packet);
}
