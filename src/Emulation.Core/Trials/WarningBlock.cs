namespace Emulation.Core;

/// <summary>
/// Some consecutive planned warnings of a trial. A long trial plans its blocks as it reaches them and lets go of those
/// behind it, so its plan takes no more memory than a short one's. Any thread may use a block.
/// </summary>
internal sealed class WarningBlock
{
    /// <summary>A block ends at the first new microsecond after this many warnings.</summary>
    public const int Size = 1024;

    private readonly ILookup<int, long> _timesBySender;
    private readonly Dictionary<(uint Sender, uint TimeUs), int> _indices = [];
    private readonly Func<WarningBlock>? _planNext;

    // Weak, since otherwise the plan's first block would keep all later ones alive.
    private WeakReference<WarningBlock>? _next;

    /// <summary><paramref name="planNext"/> must give the same warnings each time. The last block has none.</summary>
    public WarningBlock(
        PlannedWarning[] warnings, int firstIndex = 0, long untilNs = Units.Never, Func<WarningBlock>? planNext = null)
    {
        Warnings = warnings;
        FirstIndex = firstIndex;
        UntilNs = untilNs;
        _planNext = planNext;
        _timesBySender = warnings.ToLookup(warning => warning.Sender, warning => warning.AtNs);
        for (int i = 0; i < warnings.Length; i++)
        {
            _indices[((uint)warnings[i].Sender, warnings[i].TimeUs)] = firstIndex + i;
        }
    }

    /// <summary>In order of time, then sender.</summary>
    public IReadOnlyList<PlannedWarning> Warnings { get; }

    /// <summary>The number of planned warnings before it.</summary>
    public int FirstIndex { get; }

    /// <summary>The whole microsecond at which the next block begins, or <see cref="Units.Never"/>.</summary>
    public long UntilNs { get; }

    public bool IsLast => _planNext is null;

    public WarningBlock Next()
    {
        if (_next is not null && _next.TryGetTarget(out WarningBlock? known))
        {
            return known;
        }

        WarningBlock next =
            _planNext?.Invoke() ?? throw new InvalidOperationException("The last block has no next one.");
        _next = new(next);
        return next;
    }

    /// <summary>Its own warnings, and then those of all later blocks.</summary>
    public IEnumerable<PlannedWarning> AndLater()
    {
        for (WarningBlock? block = this; block is not null; block = block.IsLast ? null : block.Next())
        {
            foreach (PlannedWarning warning in block.Warnings)
            {
                yield return warning;
            }
        }
    }

    public IEnumerable<long> TimesOf(int sender) => _timesBySender[sender];

    /// <summary>The index of a sender's warning with a time field, or −1.</summary>
    public int IndexOf(uint sender, uint timeUs) => _indices.GetValueOrDefault((sender, timeUs), -1);
}
