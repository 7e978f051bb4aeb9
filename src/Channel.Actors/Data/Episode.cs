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

    private readonly TrialPlan _plan;
    private readonly WarningBook _book;
    private readonly long _deadlineNs;
    private readonly long _afterNs;
    private readonly SortedSet<BookedWarning> _waiting = [];
    private long? _lastTakenNs;

    public Episodes(TrialPlan plan, WarningBook book)
    {
        _plan = plan;
        _book = book;
        _deadlineNs = plan.DeadlineNs;
        _afterNs = plan.DeadlineNs + (plan.Scenario.UsesModem() ? Links.LongestDelayNs : LateNs);
        book.PlanThrough(plan.StartNs, _waiting);
        Next = FindNext();
    }

    /// <summary>As far as it is known.</summary>
    public Episode? Next { get; private set; }

    /// <summary>
    /// Takes in the warnings of a window, so that the book knows every message that can be on the air.
    /// </summary>
    public void Advance(long untilNs, PlannedWarning[] raised)
    {
        _book.PlanThrough(untilNs, _waiting);
        foreach (PlannedWarning warning in raised)
        {
            // A raised warning may be due after the trial has ended. Nobody can say then whether it would have arrived.
            BookedWarning booked = _book.Add(warning);
            if (_plan.HasTimeFor(warning.AtNs))
            {
                _waiting.Add(booked);
            }
        }

        Next = raised.Length > 0 ? FindNext() : Next;
    }

    public Episode Take()
    {
        Episode taken = Next!;
        foreach (int index in taken.Warnings)
        {
            _waiting.Remove(new(_book[index], index));
        }

        _lastTakenNs = _book[taken.Warnings[^1]].AtNs;
        _book.ForgetBefore(taken.FromNs - _plan.ScoredAfterNs);
        Next = FindNext();
        return taken;
    }

    private Episode? FindNext()
    {
        if (_waiting.Count == 0)
        {
            _book.PlanThrough(_book.PlannedUntilNs, _waiting);
        }

        if (_waiting.Count == 0)
        {
            return null;
        }

        long firstNs = _waiting.Min.Warning.AtNs;
        long cutNs = firstNs + (TrialPlan.LongestEpisodeInDeadlines * _deadlineNs);
        _book.PlanThrough(cutNs, _waiting);
        long lastNs = firstNs;
        var warnings = new List<int>();
        foreach ((PlannedWarning warning, int index) in _waiting)
        {
            if (warning.AtNs >= lastNs + _deadlineNs || warning.AtNs >= cutNs)
            {
                break;
            }

            warnings.Add(index);
            lastNs = warning.AtNs;
        }

        // After a cut, the episode listens from one deadline earlier.
        bool continues = firstNs < _lastTakenNs + _deadlineNs;
        return new(
            [.. warnings],
            continues ? firstNs - _deadlineNs : firstNs,
            lastNs + _afterNs,
            IsFirst: _lastTakenNs is null);
    }
}
