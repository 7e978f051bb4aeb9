namespace Emulation.World;

/// <summary>
/// Tells persons and containers from vehicles in SUMO's own CSV, where all share the same columns. Only the optional
/// tag says which a row is. Without it, a vehicle has a lane where a person has an edge.
/// </summary>
internal sealed class CsvPersons(CsvHeader header)
{
    private bool _hasLanes;
    private bool _hasRowWithoutEdge;
    private long? _firstEdgeLine;

    /// <summary>
    /// The line of the first row with an edge, while no row has had a lane. Such rows are read as vehicles, which in
    /// a mesoscopic simulation they are.
    /// </summary>
    public long? DoubtfulLine { get; private set; }

    public bool IsPerson(
        ReadOnlySpan<char> tag, ReadOnlySpan<char> type, ReadOnlySpan<char> lane, ReadOnlySpan<char> edge, long line)
    {
        if (tag.Equals("person", StringComparison.OrdinalIgnoreCase)
            || tag.Equals("container", StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        if (tag.Equals("vehicle", StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        if (!IsBlank(lane))
        {
            _hasLanes = true;
            DoubtfulLine = null;
            return false;
        }

        if (header.IsNamedAfterPersons || type is "DEFAULT_PEDTYPE" or "DEFAULT_CONTAINERTYPE")
        {
            return true;
        }

        if (header.Lane < 0)
        {
            // Nothing tells them apart, but an edge in only some rows is suspect.
            _hasRowWithoutEdge |= IsBlank(edge);
            _firstEdgeLine ??= IsBlank(edge) ? null : line;
            DoubtfulLine = _hasRowWithoutEdge ? _firstEdgeLine : null;
            return false;
        }

        if (IsBlank(edge))
        {
            return false;
        }

        // SUMO gives every vehicle a type, and some versions give a person none.
        if (_hasLanes || (header.Type >= 0 && IsBlank(type)))
        {
            return true;
        }

        DoubtfulLine ??= line;
        return false;
    }

    // As R, pandas and databases write an empty cell.
    private static bool IsBlank(ReadOnlySpan<char> cell) =>
        cell is "" or "NA" or "<NA>" or "NaN" or "nan" or "NULL" or "null" or "None";
}
