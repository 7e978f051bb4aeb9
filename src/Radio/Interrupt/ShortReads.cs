using Emulation.Core;

namespace Emulation.Radio;

/// <summary>Reads an antenna in pieces shorter than its alignment, as the guard's short blocks need.</summary>
internal sealed class ShortReads
{
    private const int HeldSamples = 2 * IAntenna.Alignment;

    private readonly IqBuffer _held = new(HeldSamples);
    private long? _heldFirst;

    /// <summary>Call before reading from another antenna.</summary>
    public void Forget() => _heldFirst = null;

    /// <summary>As <see cref="IAntenna.Read"/>, at multiples of 16 samples.</summary>
    public bool Read(IAntenna antenna, long first, Iq samples)
    {
        for (int done = 0; done < samples.Length; done += Simd.Lanes)
        {
            long heldFirst = (first + done) & -HeldSamples;
            if (heldFirst != _heldFirst)
            {
                antenna.Read(heldFirst, _held.All);
                _heldFirst = heldFirst;
            }

            _held.Slice((int)(first + done - heldFirst), Simd.Lanes).CopyTo(samples.Slice(done, Simd.Lanes));
        }

        return IqMath.Energy(samples) > 0;
    }
}
