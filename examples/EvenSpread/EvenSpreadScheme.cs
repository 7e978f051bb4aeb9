using Emulation.Core;
using Emulation.Protocol;

namespace EvenSpread;

/// <summary>
/// Coded ALOHA with one replica in each equal part of the window. A first copy then always goes out in the first
/// part, which shortens the tail of the latency.
/// </summary>
public sealed class EvenSpreadScheme : AccessScheme
{
    public override string Name => "even-spread";

    public override IReadOnlyList<long> Place(WarningMessage message, AccessWindow window)
    {
        // Seeded by the message alone, so that a receiver which has decoded one replica can work out the others.
        var random = new Random(unchecked((int)message.Hash()));
        long partNs = window.LengthNs / message.Degree;
        return [.. Enumerable.Range(0, message.Degree).Select(part => (part * partNs) + random.NextInt64(partNs - window.PacketNs + 1))];
    }
}
