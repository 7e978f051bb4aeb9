namespace Emulation.Schemes;

/// <summary>The resources of a selection window, and the exclusions that leave some of them to draw from.</summary>
internal sealed class Candidates
{
    private const double StepDb = 3;

    private readonly long _firstSlot;
    private readonly int _width;
    private readonly int _places;
    private readonly int _periodSlots;
    private readonly bool[] _isUnheard;

    // For each slot and place: by how many steps the thresholds must rise before it is no longer excluded.
    private readonly int[] _steps;

    /// <param name="firstSlot">The window's first.</param>
    /// <param name="lastSlot">Its last.</param>
    /// <param name="width">The sub-channels of one resource.</param>
    /// <param name="subChannels">Those of the pool.</param>
    /// <param name="periodSlots">The period with which the chosen resource will repeat, or 0.</param>
    public Candidates(long firstSlot, long lastSlot, int width, int subChannels, int periodSlots)
    {
        _firstSlot = firstSlot;
        _width = width;
        _places = subChannels - width + 1;
        _periodSlots = periodSlots;
        _isUnheard = new bool[Math.Max(0, lastSlot - firstSlot + 1)];
        _steps = new int[_isUnheard.Length * _places];
    }

    /// <summary>Those that are left, once <see cref="Exclude"/> has run.</summary>
    public List<Resource> Remaining { get; } = [];

    /// <summary>How many had to be left.</summary>
    public int LeastCount { get; private set; }

    /// <summary>How far the thresholds had to rise for that.</summary>
    public double RaisedDb { get; private set; }

    public void MarkUnheard(long slot)
    {
        if (IndexOf(slot) is { } index)
        {
            _isUnheard[index] = true;
        }
    }

    /// <summary>Notes a reservation whose RSRP lies <paramref name="excessDb"/> above its threshold.</summary>
    public void MarkReserved(Resource reserved, double excessDb)
    {
        if (excessDb <= 0 || IndexOf(reserved.Slot) is not { } index)
        {
            return;
        }

        int steps = (int)Math.Ceiling(excessDb / StepDb);
        int firstPlace = Math.Max(0, reserved.Place.First - _width + 1);
        int endPlace = Math.Min(_places, reserved.Place.First + reserved.Place.Count);
        foreach (ref int needed in _steps.AsSpan((index * _places) + firstPlace, endPlace - firstPlace))
        {
            needed = Math.Max(needed, steps);
        }
    }

    /// <summary>Drops the unheard slots and the reserved resources, as far as a share of all remains.</summary>
    public void Exclude(int remainingPercent)
    {
        LeastCount = ((_steps.Length * remainingPercent) + 99) / 100;
        if (_isUnheard.AsSpan().Count(false) * _places < LeastCount)
        {
            Array.Clear(_isUnheard);
        }

        int raisedSteps = StepsThatLeaveEnough();
        RaisedDb = raisedSteps * StepDb;
        for (int index = 0; index < _isUnheard.Length; index++)
        {
            for (int place = 0; place < _places && !_isUnheard[index]; place++)
            {
                if (_steps[(index * _places) + place] <= raisedSteps)
                {
                    Remaining.Add(new Resource(_firstSlot + index, new SubChannels(place, _width)));
                }
            }
        }
    }

    private int StepsThatLeaveEnough()
    {
        int[] freedByStep = new int[_steps.Length == 0 ? 1 : _steps.Max() + 1];
        for (int index = 0; index < _isUnheard.Length; index++)
        {
            for (int place = 0; place < _places && !_isUnheard[index]; place++)
            {
                freedByStep[_steps[(index * _places) + place]]++;
            }
        }

        int step = 0;
        int free = freedByStep[0];
        while (free < LeastCount)
        {
            step++;
            free += freedByStep[step];
        }

        return step;
    }

    // The slot of the window that falls on a slot, now or in one of its repeats. No window is longer than its period.
    private int? IndexOf(long slot)
    {
        long index = slot - _firstSlot;
        if (_periodSlots > 0 && index >= _isUnheard.Length)
        {
            index %= _periodSlots;
        }

        return index >= 0 && index < _isUnheard.Length ? (int)index : null;
    }
}
