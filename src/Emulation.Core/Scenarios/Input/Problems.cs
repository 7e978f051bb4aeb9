namespace Emulation.Core.Scenarios.Input;

/// <summary>Collects everything that is wrong with a scenario, so that users hear of it all at once.</summary>
internal sealed class Problems
{
    /// <summary>Past this many the file is hardly a scenario, and reading on would only take time.</summary>
    private const int Limit = 100;

    private readonly List<Problem> _problems = [];
    private readonly HashSet<string> _unread = [];

    public void Add(Origin origin, string cause) =>
        Add(origin.Source.IsOverride ? int.MaxValue : origin.Line, $"{origin}: {TerminalText.Safe(cause)}");

    public void Add(BadInputException refusal) => Add(int.MaxValue, refusal.Message);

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
        if (_problems.Count > 0)
        {
            throw new BadInputException(Report());
        }
    }

    private void Add(int line, string message)
    {
        if (_problems.Count == Limit)
        {
            throw new BadInputException($"{Report()}\nStopped after {Limit} problems.");
        }

        _problems.Add(new Problem(line, message));
    }

    private string Report() => string.Join('\n', _problems.OrderBy(problem => problem.Line).Select(problem => problem.Message).Distinct());

    private sealed record Problem(int Line, string Message);
}
