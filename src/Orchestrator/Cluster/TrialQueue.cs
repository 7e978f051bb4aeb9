namespace Emulation.Orchestrator;

/// <summary>The trials that nobody has yet. Those of a lost worker go first, since the files wait for them.</summary>
internal sealed class TrialQueue
{
    /// <summary>A trial that kills or stalls every worker that touches it must not go round for ever.</summary>
    public const int MaxAttempts = 8;

    private readonly IEnumerator<int> _fresh;
    private readonly SortedSet<int> _again = [];
    private readonly Dictionary<int, int> _failures = [];
    private bool _hasFresh;

    public TrialQueue(IEnumerator<int> fresh) => (_fresh, _hasFresh) = (fresh, fresh.MoveNext());

    public bool IsEmpty => !_hasFresh && _again.Count == 0;

    public int[] Take(int count)
    {
        List<int> taken = [.. _again.Take(count)];
        _again.ExceptWith(taken);
        for (; taken.Count < count && _hasFresh; _hasFresh = _fresh.MoveNext())
        {
            taken.Add(_fresh.Current);
        }

        return [.. taken];
    }

    public void PutBack(IEnumerable<int> trials)
    {
        foreach (int trial in trials)
        {
            _again.Add((_failures[trial] = _failures.GetValueOrDefault(trial) + 1) < MaxAttempts ? trial
                : throw new TrialFailedException($"Trial {trial} was begun {MaxAttempts} times, and each time a worker was lost. Do the workers run out of memory?"));
        }
    }
}
