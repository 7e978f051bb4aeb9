namespace Emulation.World;

/// <summary>The header of a CSV trace: where it is, its separator, and which column holds what (−1 for none).</summary>
internal sealed class CsvHeader
{
    private const int MaxTitleLines = 100;

    private static readonly string[] TimeNames = ["timestep_time", "time", "timestep", "time_s"];
    private static readonly string[] XNames = ["x", "x_m", "lon", "longitude"];
    private static readonly string[] YNames = ["y", "y_m", "lat", "latitude"];

    // SUMO names the columns after whatever it writes first, and then puts vehicles into them too.
    private static readonly string[] PersonPrefixes = ["person_", "container_"];

    private readonly string _prefix = "vehicle_";
    private readonly string[] _names;

    private CsvHeader(string line, int offset, char separator)
    {
        (Offset, Separator) = (offset, separator);
        _names = [.. line.Split(separator).Select(Normalise)];
        if (Column([_prefix + "x", .. XNames]) < 0)
        {
            _prefix = PersonPrefixes.FirstOrDefault(prefix => _names.Contains(prefix + "x"), _prefix);
        }

        Time = Column(TimeNames);
        X = Column([_prefix + "x", .. XNames]);
        Y = Column([_prefix + "y", .. YNames]);
        Tag = Attribute("tag");
        Type = Attribute("type");
        (Id, Speed, Angle, Lane, Edge) = (Attribute("id"), Attribute("speed"), Attribute("angle"), Attribute("lane"), Attribute("edge"));
    }

    /// <summary>The number of characters before the header.</summary>
    public int Offset { get; }

    public char Separator { get; }

    public int Count => _names.Length;

    public int Time { get; }

    public int Id { get; }

    public int X { get; }

    public int Y { get; }

    public int Speed { get; }

    public int Angle { get; }

    public int Lane { get; }

    public int Edge { get; }

    public int Tag { get; }

    public int Type { get; }

    public bool IsNamedAfterPersons => PersonPrefixes.Contains(_prefix);

    public bool? DeclaresDegrees => _names[X] switch { "lon" or "longitude" => true, "x_m" => false, _ => null };

    private string[] Missing =>
        [.. new[] { (Time, "timestep_time"), (Id, "vehicle_id"), (X, "vehicle_x"), (Y, "vehicle_y") }.Where(c => c.Item1 < 0).Select(c => c.Item2)];

    /// <summary>Finds the first line that some separator splits into the four columns a trace needs.</summary>
    public static CsvHeader Find(InputText text)
    {
        (CsvHeader? Header, int Line, int Missing) best = (null, 0, 3);
        ReadOnlySpan<char> rest = text.Head;
        for (int number = 1; number <= MaxTitleLines && !rest.IsEmpty && best.Missing > 0; number++)
        {
            string line = new(rest.IndexOfAny('\r', '\n') is >= 0 and var end ? rest[..end] : rest);
            foreach (char separator in line.Where(c => c is '\t' or (>= ' ' and <= '~' and not ('_' or '"')) && !char.IsLetterOrDigit(c)).Distinct())
            {
                CsvHeader header = new(line, text.Head.Length - rest.Length, separator);
                best = header.Missing.Length < best.Missing ? (header, number, header.Missing.Length) : best;
            }

            rest = rest[line.Length..];
            rest = rest[(rest.StartsWith("\r\n") ? 2 : Math.Min(1, rest.Length))..];
        }

        return best.Header switch
        {
            null => throw text.Error($"{WhatElse(text.Head)}"),
            { Missing: [_, ..] missing } => throw text.Error(best.Line, $"the header has no column {string.Join(" or ", missing)}."),
            var header when header.Repeated() is { } name => throw text.Error(
                best.Line, $"two columns are called {InputText.Quote(name)}. Keep the prefixes, as in vehicle_id and person_id, or delete one."),
            var header => header,
        };
    }

    public bool IsTimeName(ReadOnlySpan<char> cell) => !cell.ContainsAnyInRange('0', '9') && Normalise(new(cell)) == _names[Time];

    private static string WhatElse(string head) => head switch
    {
        _ when string.IsNullOrWhiteSpace(head) => "the file is empty.",
        ['P', 'K', '\u0003', '\u0004', ..] => "this is a zip archive or a workbook. Unpack it, or save it as CSV.",
        ['P', 'A', 'R', '1', ..] => "this is a Parquet file. Have SUMO write XML or CSV.",
        _ => "this is not a SUMO trace: it is neither XML nor CSV with a header such as timestep_time;vehicle_id;vehicle_x;vehicle_y.",
    };

    private static string Normalise(string name) =>
        string.Join('_', name.ToLowerInvariant().Split([' ', '\t', '\u00A0', '\uFEFF', '"', '\'', '#', '_', '-', '.'], StringSplitOptions.RemoveEmptyEntries));

    private int Attribute(string name) => Column([_prefix + name, name]);

    private int Column(string[] names) => names.Select(name => Array.IndexOf(_names, name)).FirstOrDefault(column => column >= 0, -1);

    private string? Repeated() => new[] { Time, Id, X, Y }.Select(column => _names[column]).FirstOrDefault(name => _names.Count(name) > 1);
}
