namespace Emulation.World;

/// <summary>One kind of oddity in a file, told as one sentence however often it occurs.</summary>
internal sealed class Finding(InputText text)
{
    private long _firstLine = long.MaxValue;
    private string _first = "";

    public long Count { get; private set; }

    /// <summary>Counts a case. The one that comes first in the file is quoted.</summary>
    public void Add(long line, FormattableString description)
    {
        Count++;
        if (line < _firstLine)
        {
            _firstLine = line;
            _first = FormattableString.Invariant(description);
        }
    }

    /// <summary>The sentence, which ends with what was done about it, or null if there was no case.</summary>
    public string? Caution(string consequence)
    {
        if (Count == 0)
        {
            return null;
        }

        string others = Count == 1 ? "" : FormattableString.Invariant($" This happens {Count:N0} times.");
        return $"{text.Path}:{_firstLine}: {_first} {consequence}{others}";
    }

    /// <summary>Refuses a file in which the oddity is the rule.</summary>
    public void CheckFew(long total)
    {
        if (Count > 0 && 2 * Count >= total)
        {
            throw text.Error(_firstLine, $"{_first} Of {total:N0} positions, {Count:N0} are impossible.");
        }
    }
}
