using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>
/// Zeroed sample storage. Unless it is <see cref="ShortLived"/>, it never moves, it starts on a cache line, and its
/// pointers live as long as it does.
/// </summary>
internal sealed unsafe class IqBuffer
{
    private readonly float[] _storage;
    private readonly int _re;
    private readonly int _im;

    public IqBuffer(int length)
        : this(length, pinned: true)
    {
        float* start = (float*)Unsafe.AsPointer(ref _storage[0]);
        _re = (int)(-(long)start & 63) / sizeof(float);
        _im += _re;
        Re = start + _re;
        Im = start + _im;
    }

    private IqBuffer(int length, bool pinned)
    {
        // One line between the parts keeps equal indices out of the same cache set.
        int stride = ((length + Simd.Lanes - 1) & -Simd.Lanes) + Simd.Lanes;
        _storage = GC.AllocateArray<float>((2 * stride) + Simd.Lanes, pinned);
        _im = stride;
        Length = length;
    }

    public int Length { get; }

    public float* Re { get; }

    public float* Im { get; }

    public Iq All => Slice(0, Length);

    public Complex this[int index]
    {
        get => new(_storage[_re + index], _storage[_im + index]);
        set => (_storage[_re + index], _storage[_im + index]) = ((float)value.Real, (float)value.Imaginary);
    }

    [MethodImpl(Simd.Inline)]
    public Iq Slice(int start, int length) =>
        new(_storage.AsSpan(_re, Length).Slice(start, length), _storage.AsSpan(_im, Length).Slice(start, length));

    /// <summary>
    /// One that may move, and whose pointers are null. It is for samples that are soon dropped, since only a full
    /// garbage collection frees the others.
    /// </summary>
    public static IqBuffer ShortLived(int length) => new(length, pinned: false);

    public static IqBuffer From(int length, Func<int, Complex> sample)
    {
        var buffer = new IqBuffer(length);
        for (int i = 0; i < length; i++)
        {
            buffer[i] = sample(i);
        }

        return buffer;
    }
}
