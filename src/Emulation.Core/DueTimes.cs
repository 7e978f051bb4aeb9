using System.Numerics;
using System.Runtime.CompilerServices;

namespace Emulation.Core;

/// <summary>
/// When each of some numbered things is next due, and which is first; of equals, the lowest number. A tournament tree,
/// since most times change before they come and a heap would fill with the old ones.
/// </summary>
internal sealed class DueTimes
{
    // Node i holds the winner of nodes 2i and 2i + 1. The second half is the things themselves.
    private readonly long[] _timesNs;
    private readonly int[] _winners;

    public DueTimes(int count)
    {
        int leaves = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, count));
        (_timesNs, _winners) = (new long[2 * leaves], new int[2 * leaves]);
        Array.Fill(_timesNs, Units.Never);
    }

    /// <summary><see cref="Units.Never"/> if nothing is due.</summary>
    public long FirstNs => _timesNs[1];

    /// <summary>The thing that is due at <see cref="FirstNs"/>, if any is.</summary>
    public int First => _winners[1];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int thing, long dueNs)
    {
        (long[] timesNs, int[] winners) = (_timesNs, _winners);
        int node = (timesNs.Length / 2) + thing;
        (timesNs[node], winners[node]) = (Math.Min(dueNs, Units.Never), thing);
        for (; node > 1; node /= 2)
        {
            int best = (node & ~1) + (timesNs[node | 1] < timesNs[node & ~1] ? 1 : 0);
            if (timesNs[node / 2] == timesNs[best] && winners[node / 2] == winners[best])
            {
                return;
            }

            (timesNs[node / 2], winners[node / 2]) = (timesNs[best], winners[best]);
        }
    }
}
