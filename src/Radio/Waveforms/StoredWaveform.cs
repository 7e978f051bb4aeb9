using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>The first <paramref name="length"/> of some samples: fewer than all when the sender was cut off.</summary>
internal sealed class StoredWaveform(IqBuffer stored, int length) : IWaveform
{
    [MethodImpl(Simd.Hot)]
    public void Read(long first, Iq samples)
    {
        samples.Clear();
        long from = Math.Max(first, 0), to = Math.Min(first + samples.Length, length);
        if (from < to)
        {
            stored.Slice((int)from, (int)(to - from)).CopyTo(samples.Slice((int)(from - first), (int)(to - from)));
        }
    }
}
