using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Channels;

/// <summary>
/// Warnings whose windows overlap, by index and in order of time. Deliveries are scored in arrears: each receiver
/// works through an episode in one go once it is over.
/// </summary>
internal sealed record Episode(int[] Warnings, long FromNs, long UntilNs, bool IsFirst);

/// <summary>Groups a trial's warnings into episodes. A raised warning may extend the one that is under way.</summary>
internal sealed class Episodes
{
    /// <summary>Listening goes on this long past the deadline, so that a late decoding is known for what it is.</summary>
    public const long LateNs = 1_000_000;

    // An unbroken chain of emergencies is cut, to bound memory. The next episode listens from one deadline earlier.
    private const int LongestInDeadlines = 5;

    private readonly WarningBook _book;
    private readonly long _deadlineNs;
    private readonly long _afterNs;
    private readonly SortedSet<(PlannedWarning Warning, int Index)> _waiting = [];
    private long? _lastTakenNs;

    public Episodes(TrialPlan plan, WarningBook book)
    {
        _book = book;
        _deadlineNs = plan.DeadlineNs;
        _afterNs = plan.DeadlineNs + (plan.Scenario.UsesModem() ? Links.LongestDelayNs : LateNs);
        for (int index = 0; index < book.Count; index++)
        {
            _waiting.Add((book[index], index));
        }

        Next = FindNext();
    }

    /// <summary>As far as it is known.</summary>
    public Episode? Next { get; private set; }

    public void Add(PlannedWarning[] raised)
    {
        foreach (PlannedWarning warning in raised)
        {
            int index = _book.Add(warning);
            if (_book.IsScored(index))
            {
                _waiting.Add((warning, index));
            }
        }

        Next = raised.Length > 0 ? FindNext() : Next;
    }

    public Episode Take()
    {
        Episode taken = Next!;
        foreach (int index in taken.Warnings)
        {
            _waiting.Remove((_book[index], index));
        }

        _lastTakenNs = _book[taken.Warnings[^1]].AtNs;
        Next = FindNext();
        return taken;
    }

    private Episode? FindNext()
    {
        if (_waiting.Count == 0)
        {
            return null;
        }

        long firstNs = _waiting.Min.Warning.AtNs;
        long lastNs = firstNs;
        var warnings = new List<int>();
        foreach ((PlannedWarning warning, int index) in _waiting)
        {
            if (warning.AtNs >= lastNs + _deadlineNs || warning.AtNs >= firstNs + (LongestInDeadlines * _deadlineNs))
            {
                break;
            }

            warnings.Add(index);
            lastNs = warning.AtNs;
        }

        bool continues = firstNs < _lastTakenNs + _deadlineNs;
        return new([.. warnings], continues ? firstNs - _deadlineNs : firstNs, lastNs + _afterNs, IsFirst: _lastTakenNs is null);
    }
}
