using Emulation.Core;
using nietras.SeparatedValues;

namespace Emulation.World;

/// <summary>Reads a trace that SUMO or xml2csv.py wrote as CSV, also after a spreadsheet has saved it.</summary>
internal sealed class CsvTraceReader : TraceReader
{
    private const string HowToTag = "Add tag to --fcd-output.attributes, or have SUMO write XML.";

    private readonly CsvHeader _header;
    private readonly CsvPersons _persons;
    private readonly SepReader _csv;
    private readonly Tally _decimals = new();
    private long _line;
    private bool _isDone;
    private bool _lastRowIsShort;

    public CsvTraceReader(InputText text)
        : base(text)
    {
        _header = CsvHeader.Find(text);
        DeclaresDegrees = _header.DeclaresDegrees;
        OmitsEmptySteps = true;
        _persons = new CsvPersons(_header);
        text.Skip(_header.Offset);
        _csv = new SepReaderOptions(new Sep(_header.Separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.All,
        }.From(text);
    }

    public override string HowToDeclareUnits => "Call the columns lon and lat for degrees, or x_m and y_m for metres.";

    public override string? DoubtAboutPersons => _persons.DoubtfulLine is { } line
        ? $"{Text.Path}:{line}: no row has a lane, so any persons and containers are taken for vehicles. {HowToTag}"
        : null;

    public override string WhyNoVehicles => $"A row without a lane may have been taken for a person. {HowToTag}";

    /// <summary>All the rows that a spreadsheet can hold: one sorted by vehicle would pass for a trace of one vehicle.</summary>
    protected override int CheckedRecords => 1 << 20;

    protected override bool ReadNext()
    {
        while (!_isDone && _csv.MoveNext())
        {
            Text.EndRecord();
            if (ReadRow(_csv.Current))
            {
                return true;
            }
        }

        _isDone = true;
        return Text.IsCutOffGzip || (Text.EndsInMidLine && _lastRowIsShort) ? throw Text.CutOff(LastRead()) : false;
    }

    public override void Dispose() => _csv.Dispose();

    private static ReadOnlySpan<char> Cell(SepReader.Row row, int column) => (uint)column < (uint)row.ColCount ? row[column].Span.Trim() : [];

    private static bool IsBlankFrom(SepReader.Row row, int column)
    {
        while (column < row.ColCount && Cell(row, column).IsEmpty)
        {
            column++;
        }

        return column >= row.ColCount;
    }

    private bool ReadRow(SepReader.Row row)
    {
        _line = row.LineNumberFrom + (long)Text.SkippedLines;
        ReadOnlySpan<char> time = Cell(row, _header.Time);

        // Empty rows, rows of units, repeated headers and comments.
        if (!row.Span.ContainsAnyInRange('0', '9') || _header.IsTimeName(time) || (Cell(row, 0).StartsWith('#') && IsBlankFrom(row, 1)))
        {
            _lastRowIsShort = false;
            return false;
        }

        // A missing final line break is common, so only a row that is short of cells or decimals shows a cut.
        _lastRowIsShort = _decimals.FallsShort(Cell(row, _header.Count - 1)) | row.ColCount < _header.Count;
        if (!IsBlankFrom(row, _header.Count))
        {
            throw Text.Error(_line, $"the row has {row.ColCount} cells, but the header has {_header.Count}. Quote any value that contains '{_header.Separator}'.");
        }

        try
        {
            ReadTime(time, _line);
            Vehicle = IsVehicle(row)
                ? ReadVehicle(new(Cell(row, _header.Id)), Cell(row, _header.X), Cell(row, _header.Y), Cell(row, _header.Speed), Cell(row, _header.Angle), _line)
                : null;
            return true;
        }
        catch (BadInputException) when (_line == Text.LastLine && (Text.EndsInMidLine || Text.IsCutOffGzip))
        {
            if (_lastRowIsShort || Text.IsCutOffGzip || Cell(row, _header.Count - 1).IsEmpty)
            {
                throw Text.CutOff(LastRead());
            }

            throw;
        }
    }

    // Empty steps leave the vehicle's cells blank, and so do persons that have columns of their own.
    private bool IsVehicle(SepReader.Row row)
    {
        EarlierWerePersons = false;
        if (Cell(row, _header.Id).IsEmpty && Cell(row, _header.X).IsEmpty && Cell(row, _header.Y).IsEmpty)
        {
            return false;
        }

        bool wasDoubtful = _persons.DoubtfulLine is not null;
        bool isPerson = _persons.IsPerson(
            Cell(row, _header.Tag), Cell(row, _header.Type), Cell(row, _header.Lane), Cell(row, _header.Edge), _line);
        EarlierWerePersons = wasDoubtful && _persons.DoubtfulLine is null;
        return !isPerson;
    }

    // SUMO writes a fixed number of decimals. A spreadsheet drops trailing zeros, which shows within a few dozen rows.
    private sealed class Tally
    {
        private const int ConvincingRows = 100;

        private int _fewest = int.MaxValue;
        private long _rows;

        public bool FallsShort(ReadOnlySpan<char> cell)
        {
            int decimals = cell.LastIndexOfAny('.', ',') is >= 0 and var mark ? cell.Length - mark - 1 : 0;
            bool fallsShort = _rows++ >= ConvincingRows && decimals < _fewest;
            _fewest = Math.Min(_fewest, decimals);
            return fallsShort;
        }
    }
}
