using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>
/// A vehicle's receptions and timers that are yet to come. At one instant receptions go first, band by band.
/// </summary>
internal sealed class VehicleAgenda
{
    private const int TimerRank = int.MaxValue;

    private readonly PriorityQueue<(Hearing Heard, Action? Timer), (long AtNs, int Rank, long Order)> _entries = new();
    private long _order;

    public long NextNs => _entries.TryPeek(out _, out (long AtNs, int, long) when) ? when.AtNs : Units.Never;

    public void Add(Hearing heard) => _entries.Enqueue((heard, null), (heard.AtNs, (int)heard.Band, _order++));

    public void Add(long atNs, Action timer) =>
        _entries.Enqueue((default, timer), (Math.Min(atNs, Units.Never), TimerRank, _order++));

    /// <summary>Removes the next entry, which is a reception unless it has a timer.</summary>
    public (Hearing Heard, Action? Timer) Take() => _entries.Dequeue();

    /// <summary>Receptions stay, since how early a channel hands them over must make no difference.</summary>
    public void DropTimers()
    {
        var receptions = _entries.UnorderedItems.Where(entry => entry.Element.Timer is null).ToList();
        _entries.Clear();
        _entries.EnqueueRange(receptions);
    }
}
