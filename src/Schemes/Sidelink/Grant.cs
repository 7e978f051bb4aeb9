namespace Emulation.Schemes;

/// <summary>Some adjacent sub-channels of one slot.</summary>
internal readonly record struct Resource(long Slot, SubChannels Place);

/// <summary>One transmission of a packet.</summary>
internal sealed class Copy(Resource resource)
{
    public Resource Resource => resource;

    public long Slot => resource.Slot;

    /// <summary>Whether some control information that was sent has reserved it.</summary>
    public bool IsAnnounced { get; set; }

    public bool WasSent { get; set; }
}

/// <summary>A packet, and the resources that were chosen for it.</summary>
/// <param name="packet">A warning or a heartbeat. Its sub-channels give the width only.</param>
/// <param name="lastSlot">The end of its selection window.</param>
internal sealed class Grant(Packet packet, long lastSlot)
{
    public Packet Packet => packet;

    public long LastSlot => lastSlot;

    public bool IsWarning => packet.Warning is not null;

    /// <summary>In order of their slots.</summary>
    public List<Copy> Copies { get; } = [];

    /// <summary>Whether its transmissions reserve the same resources one period later.</summary>
    public bool Repeats { get; set; }

    public void Add(Copy copy)
    {
        int later = Copies.FindIndex(other => other.Slot > copy.Slot);
        Copies.Insert(later < 0 ? Copies.Count : later, copy);
    }

    public bool Uses(long slot) => Copies.Exists(copy => copy.Slot == slot);
}
