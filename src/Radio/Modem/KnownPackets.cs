using Emulation.Core;

namespace Emulation.Radio;

/// <summary>
/// Encoding is a pure function of the decoded bytes, so vehicles that decode the same ones share the result.
/// </summary>
internal sealed class KnownPackets
{
    private const int MostKept = 1024;

    private readonly Dictionary<WarningMessage, KnownPacket> _known = [];
    private readonly Stack<KnownPacket> _spare = new();

    public KnownPacket Of(WarningMessage message)
    {
        if (!_known.TryGetValue(message, out KnownPacket? packet))
        {
            if (_known.Count == MostKept)
            {
                _known.Clear();
            }

            if (_spare.TryPop(out packet))
            {
                packet.Load(message);
            }

            packet ??= new KnownPacket(message);
            _known[message] = packet;
        }

        return packet;
    }

    /// <summary>Call only when no receiver holds any of them.</summary>
    public void Recycle()
    {
        foreach (KnownPacket packet in _known.Values)
        {
            _spare.Push(packet);
        }

        _known.Clear();
    }
}
