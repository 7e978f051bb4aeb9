namespace Emulation.Schemes;

/// <summary>
/// The sidelink control information (SCI) of a transmission, as its header. One byte tells its priority and one
/// whether it reserves the pool's period. Each further pair of bytes names another transmission of the same packet.
/// </summary>
internal readonly ref struct ControlInformation(ReadOnlySpan<byte> header)
{
    // 1 is the most urgent of 8.
    private const byte WarningPriority = 1;
    private const byte HeartbeatPriority = 5;
    private const int FixedBytes = 2;

    private readonly ReadOnlySpan<byte> _header = header;

    public bool IsWarning => _header[0] == WarningPriority;

    public bool Repeats => _header[1] != 0;

    public int OtherCount => (_header.Length - FixedBytes) / 2;

    public static byte[] Encode(Grant grant, Copy sent, IReadOnlyList<Copy> others)
    {
        byte[] header = new byte[FixedBytes + (2 * others.Count)];
        header[0] = grant.IsWarning ? WarningPriority : HeartbeatPriority;
        header[1] = (byte)(grant.Repeats ? 1 : 0);
        for (int i = 0; i < others.Count; i++)
        {
            header[FixedBytes + (2 * i)] = unchecked((byte)(others[i].Slot - sent.Slot));
            header[FixedBytes + (2 * i) + 1] = (byte)others[i].Resource.Place.First;
        }

        return header;
    }

    /// <summary>One of the other transmissions, given where this one was received.</summary>
    public Resource Other(int index, Resource own) => new(
        own.Slot + unchecked((sbyte)_header[FixedBytes + (2 * index)]),
        own.Place with { First = _header[FixedBytes + (2 * index) + 1] });
}
