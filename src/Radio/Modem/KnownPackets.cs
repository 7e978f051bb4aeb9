using Emulation.Core;

namespace Emulation.Radio;

/// <summary>
/// Encoding is a pure function of the decoded bytes, so vehicles that decode the same ones share the result.
/// </summary>
internal sealed class KnownPackets
{
    private const int MostKept = 1024;

    private readonly Dictionary<WarningMessage, KnownPacket> _known = [];

    public KnownPacket Of(WarningMessage message)
    {
        if (!_known.TryGetValue(message, out KnownPacket? packet))
        {
            if (_known.Count == MostKept)
            {
                _known.Clear();
            }

            _known[message] = packet = new(message);
        }

        return packet;
    }
}
