namespace Emulation.Core;

/// <summary>
/// The figures that parts have counted, as whole numbers, so that the order of summing cannot matter.
/// </summary>
internal sealed class PartCounts
{
    private readonly Dictionary<(string Part, string Figure), long> _totals = [];

    public int Count => _totals.Count;

    /// <summary>In one order, however they were counted.</summary>
    public IEnumerable<(string Part, string Figure, long Total)> All => _totals
        .Select(entry => (entry.Key.Part, entry.Key.Figure, Total: entry.Value))
        .OrderBy(entry => entry.Part, StringComparer.Ordinal)
        .ThenBy(entry => entry.Figure, StringComparer.Ordinal);

    public static void RequireName(string figure)
    {
        if (figure.Length is 0 or > 64
            || !figure.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c == '_'))
        {
            throw new RuleBrokenException(
                $"{TerminalText.Quote(figure)} cannot name a figure. Use up to 64 small letters, digits and "
                    + "underscores.");
        }
    }

    public void Add(string part, string figure, long amount)
    {
        Int128 total = (Int128)_totals.GetValueOrDefault((part, figure)) + amount;
        if (Int128.Abs(total) > long.MaxValue)
        {
            throw new OverflowException(
                $"The figure {figure} of '{part}' has outgrown 64 bits. Count in a larger unit.");
        }

        _totals[(part, figure)] = (long)total;
    }

    public PartCounts Copy()
    {
        var copy = new PartCounts();
        copy.Add(this);
        return copy;
    }

    public void Add(PartCounts? other)
    {
        if (other is null)
        {
            return;
        }

        foreach (((string part, string figure), long total) in other._totals)
        {
            Add(part, figure, total);
        }
    }
}
