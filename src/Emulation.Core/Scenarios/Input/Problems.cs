namespace Emulation.Core.Scenarios.Input;

/// <summary>Collects everything that is wrong with a scenario, so that users hear of it all at once.</summary>
internal sealed class Problems
{
    private const int Shown = 100;

    private readonly List<Problem> _problems = [];
    private readonly HashSet<string> _unread = [];
    private int _count;

    public void Add(Origin origin, string cause)
    {
        if (++_count <= Shown)
        {
            _problems.Add(new Problem(origin.Source.IsOverride ? int.MaxValue : origin.Line, $"{origin}: {TerminalText.Safe(cause)}"));
        }
    }

    public void Add(BadInputException refusal)
    {
        _count++;
        _problems.Add(new Problem(int.MaxValue, refusal.Message));
    }

    /// <summary>Reports a value that could not be used. Its default stands in, and rules that depend on it stay quiet.</summary>
    public void Reject(Origin origin, string path, string cause)
    {
        _unread.Add(path);
        Add(origin, $"{(path.Length == 0 ? "a scenario" : path)} {cause}");
    }

    /// <summary>Whether this value or a parent was rejected.</summary>
    public bool IsRejected(string path) => _unread.Count > 0
        && (_unread.Contains(path) || (path.Length > 0 && IsRejected(path[..Math.Max(0, path.LastIndexOf('.'))])));

    public void ThrowIfAny()
    {
        if (_count > 0)
        {
            IEnumerable<string> lines = _problems.OrderBy(problem => problem.Line).Select(problem => problem.Message).Distinct();
            throw new BadInputException(string.Join('\n', _count > _problems.Count ? lines.Append($"... and {_count - _problems.Count:N0} more.") : lines));
        }
    }

    private sealed record Problem(int Line, string Message);
}
