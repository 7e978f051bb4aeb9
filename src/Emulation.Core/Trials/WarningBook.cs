namespace Emulation.Core;

/// <summary>
/// A warning with its index in every <see cref="WarningBook"/> of its trial. They sort by time, then sender.
/// </summary>
internal readonly record struct BookedWarning(PlannedWarning Warning, int Index) : IComparable<BookedWarning>
{
    public int CompareTo(BookedWarning other) => (Warning, Index).CompareTo((other.Warning, other.Index));
}

/// <summary>
/// A trial's warnings around the present, planned and raised. The clock announces raised warnings to everyone in one
/// order, so an index means the same in every book.
/// </summary>
internal sealed class WarningBook(TrialPlan plan)
{
    /// <summary>The index of the first raised warning, and so the most that a trial can plan.</summary>
    public const int FirstRaised = 1 << 30;

    private readonly List<WarningBlock> _blocks = [plan.FirstWarnings];
    private readonly Dictionary<int, PlannedWarning> _raised = [];
    private readonly Dictionary<(uint Sender, uint TimeUs), int> _raisedIndices = [];
    private int _nextRaised = FirstRaised;
    private bool _hasListedFirstBlock;

    /// <summary>It has every planned warning before this time.</summary>
    public long PlannedUntilNs => _blocks[^1].UntilNs;

    public PlannedWarning this[int index] =>
        Find(index) ?? throw new InvalidOperationException($"Warning {index} is not in the book.");

    /// <summary>Null for a warning that has been forgotten.</summary>
    public PlannedWarning? Find(int index)
    {
        if (index >= FirstRaised)
        {
            return _raised.TryGetValue(index, out PlannedWarning raised) ? raised : null;
        }

        foreach (WarningBlock block in _blocks)
        {
            int place = index - block.FirstIndex;
            if (place >= 0 && place < block.Warnings.Count)
            {
                return block.Warnings[place];
            }
        }

        return null;
    }

    /// <summary>The index of the warning that a message claims to be, or −1.</summary>
    public int IndexOf(in WarningMessage message)
    {
        int index = _raisedIndices.GetValueOrDefault((message.SenderId, message.TimeUs), -1);
        for (int i = _blocks.Count - 1; index < 0 && i >= 0; i--)
        {
            index = _blocks[i].IndexOf(message.SenderId, message.TimeUs);
        }

        return index;
    }

    /// <summary>Takes in the planned warnings up to a time at least, and adds the new ones to a collection.</summary>
    public void PlanThrough(long timeNs, ICollection<BookedWarning> news)
    {
        if (!_hasListedFirstBlock)
        {
            _hasListedFirstBlock = true;
            List(_blocks[0], news);
        }

        while (!_blocks[^1].IsLast && PlannedUntilNs <= timeNs)
        {
            _blocks.Add(_blocks[^1].Next());
            List(_blocks[^1], news);
        }
    }

    public BookedWarning Add(PlannedWarning raised)
    {
        int index = checked(_nextRaised++);
        _raised[index] = raised;
        _raisedIndices[((uint)raised.Sender, raised.TimeUs)] = index;
        return new(raised, index);
    }

    /// <summary>Lets go of warnings from before a time, but always keeps a block's worth of either kind.</summary>
    public void ForgetBefore(long timeNs)
    {
        while (_blocks.Count > 2 && _blocks[0].UntilNs <= timeNs)
        {
            _blocks.RemoveAt(0);
        }

        int oldest = _nextRaised - _raised.Count;
        while (_raised.Count > WarningBlock.Size && _raised[oldest].AtNs < timeNs)
        {
            _raised.Remove(oldest++, out PlannedWarning old);
            _raisedIndices.Remove(((uint)old.Sender, old.TimeUs));
        }
    }

    private static void List(WarningBlock block, ICollection<BookedWarning> news)
    {
        for (int i = 0; i < block.Warnings.Count; i++)
        {
            news.Add(new(block.Warnings[i], block.FirstIndex + i));
        }
    }
}
