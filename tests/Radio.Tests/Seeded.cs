using System.Numerics;
using CsCheck;
using Emulation.Core;

namespace Emulation.Radio.Tests;

internal static class Seeded
{
    public static Gen<WarningMessage> Messages { get; } = Gen.Byte.Array[WarningMessage.Bytes].Select(bytes => WarningMessage.Read(bytes));

    public static IqBuffer Noise(int length, ulong key)
    {
        var random = new RandomStream(key);
        return IqBuffer.From(length, _ => new(random.NextGaussian(), random.NextGaussian()));
    }

    public static Complex[] ToArray(this IqBuffer buffer) => [.. Enumerable.Range(0, buffer.Length).Select(i => buffer[i])];

    public static double ErrorDb(IEnumerable<Complex> actual, IEnumerable<Complex> expected) =>
        Units.ToDb(actual.Zip(expected, (a, e) => (a - e).Norm()).Sum() / expected.Sum(e => e.Norm()));

    public static Complex Gain(double snrDb, double turns = 0) => Math.Sqrt(Units.FromDb(snrDb)) * IqMath.FromTurns(turns);
}
