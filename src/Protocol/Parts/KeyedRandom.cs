using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>
/// A keyed stream behind the interface that users know, so that its numbers do not depend on the runtime's version.
/// </summary>
internal sealed class KeyedRandom(ulong key) : Random(0)
{
    private RandomStream _stream = new(key);

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => (int)NextInt64(0, maxValue);

    public override int Next(int minValue, int maxValue) => (int)NextInt64(minValue, maxValue);

    public override long NextInt64() => NextInt64(long.MaxValue);

    public override long NextInt64(long maxValue) => NextInt64(0, maxValue);

    public override long NextInt64(long minValue, long maxValue)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(maxValue, minValue);
        return minValue + _stream.NextBelow(maxValue - minValue);
    }

    public override double NextDouble() => _stream.NextDouble();

    public override float NextSingle() => (_stream.NextUInt64() >> 40) / (float)(1 << 24);

    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    public override void NextBytes(Span<byte> buffer)
    {
        foreach (ref byte value in buffer)
        {
            value = (byte)(_stream.NextUInt64() >> 56);
        }
    }

    protected override double Sample() => NextDouble();
}
