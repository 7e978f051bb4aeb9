namespace Emulation.Schemes;

/// <summary>Keeps heartbeats on the same resources in every period, until a random counter ends.</summary>
internal sealed class SemiPersistence(SidelinkHeartbeats settings, Pool pool)
{
    private readonly int _periodSlots = pool.SlotsIn(settings.PeriodMs);
    private Grant? _previous;
    private int _counter;

    public static int MostRepeats(int periodMs) => 15 * Scale(periodMs);

    /// <summary>Gives a heartbeat the reserved resources, if there are any and they lie in its window.</summary>
    public bool TryReuse(Grant grant, long firstSlot)
    {
        if (_previous is null || !_previous.Repeats || _previous.Copies.Count == 0)
        {
            return false;
        }

        List<Copy> copies = _previous.Copies;
        long periods = Math.Max(1, (firstSlot - copies[0].Slot + _periodSlots - 1) / _periodSlots);
        long shift = periods * _periodSlots;
        if (copies[^1].Slot + shift > grant.LastSlot)
        {
            return false;
        }

        foreach (Copy copy in copies)
        {
            Resource resource = copy.Resource with { Slot = copy.Slot + shift };
            grant.Add(new Copy(resource) { IsAnnounced = copy.WasSent && periods == 1 });
        }

        return true;
    }

    /// <summary>Counts a heartbeat, and decides whether its transmissions reserve the next period.</summary>
    public void Count(Grant grant, bool isNew, Random random)
    {
        if (isNew)
        {
            _counter = DrawCounter(random);
        }

        _counter--;
        if (_counter == 0 && random.NextDouble() < settings.KeepProbability)
        {
            _counter = DrawCounter(random);
        }

        grant.Repeats = _counter > 0;
        _previous = grant;
    }

    private static int Scale(int periodMs) => (int)Math.Ceiling(100.0 / Math.Max(20, periodMs));

    private int DrawCounter(Random random) =>
        random.Next(5 * Scale(settings.PeriodMs), MostRepeats(settings.PeriodMs) + 1);
}
