using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Emulation.Core;

/// <summary>Batcher's merge exchange. Its comparisons do not depend on the data, so each vector lane sorts a list of its own.</summary>
internal static class SortingNetwork
{
    /// <summary>Sorts every lane into ascending order down the rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SortLanes<T>(Span<Vector512<T>> rows)
    {
        ref Vector512<T> first = ref MemoryMarshal.GetReference(rows);
        nint top = (nint)(BitOperations.RoundUpToPowerOf2((uint)rows.Length) / 2);
        for (nint bit = top; bit > 0; bit /= 2)
        {
            for (nint span = top, distance = bit, set = 0; ; distance = span - bit, span /= 2, set = bit)
            {
                // i runs over the rows whose index has this bit equal to `set`.
                for (nint j = 0, i = set, end = rows.Length - distance; i < end; j++, i = j + (j & -bit) + set)
                {
                    ref Vector512<T> low = ref Unsafe.Add(ref first, i);
                    ref Vector512<T> high = ref Unsafe.Add(ref low, distance);
                    Vector512<T> a = low, b = high;
                    low = Vector512.Min(a, b);
                    high = Vector512.Max(a, b);
                }

                if (span == bit)
                {
                    break;
                }
            }
        }
    }
}
