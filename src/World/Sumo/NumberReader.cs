using System.Globalization;
using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>
/// Reads one file's numbers and times as SUMO or a spreadsheet writes them. The first decimal mark met holds for the
/// whole file, so that 1,500 is never read one way in one cell and the other way in the next.
/// </summary>
internal sealed class NumberReader(InputText text)
{
    /// <summary>The largest time, which still fits in nanoseconds.</summary>
    public const double MaxTimeS = 4e9;

    private const int MaxChars = 64;

    // The fields of a clock time, from the right.
    private static readonly double[] FieldS = [1, 60, 3600, 86_400];

    private char _decimalMark;

    /// <summary>Rounds to the microsecond, so that 0.1 s is the same time however it was written.</summary>
    public static long ToNs(double timeS) => (long)Math.Round(timeS * 1e6) * 1000;

    public double Coordinate(ReadOnlySpan<char> cell, string name, long line) =>
        Number(cell, name, line) is var value && Math.Abs(value) <= ScenarioLimits.DistanceM
            ? value
            : throw text.Error(line, $"{name} {InputText.Quote(cell)} is beyond the limit of ±{ScenarioLimits.DistanceM:N0}.");

    /// <summary>NaN where a program printed a result that is no number.</summary>
    public double NumberOrNaN(ReadOnlySpan<char> cell, string name, long line)
    {
        if (cell.IsEmpty || char.IsAsciiDigit(cell[^1]))
        {
            return Number(cell, name, line);
        }

        string word = cell.Trim().TrimStart("+-").ToString().ToLowerInvariant();
        return word is "nan" or "nan(ind)" or "inf" or "infinity" ? double.NaN : Number(cell, name, line);
    }

    /// <summary>A number that a trace can do without: NaN if the cell holds no digit.</summary>
    public double Optional(ReadOnlySpan<char> cell, string name, long line) =>
        cell.ContainsAnyInRange('0', '9') ? Number(cell, name, line) : double.NaN;

    /// <summary>Seconds, [D:]HH:MM:SS[.ss], or the MM:SS.s to which a spreadsheet shortens a clock time.</summary>
    public long TimeNs(ReadOnlySpan<char> cell, long line)
    {
        ReadOnlySpan<char> rest = cell.Trim();
        int colons = rest.Count(':');
        if (colons > 3 || (colons == 1 && !rest.ContainsAny('.', ',')))
        {
            throw text.Error(line, $"time {InputText.Quote(cell)} is unclear: write seconds, HH:MM:SS or D:HH:MM:SS.");
        }

        int sign = colons > 0 && rest[0] == '-' ? -1 : 1;
        rest = sign < 0 ? rest[1..] : rest;
        double timeS = 0;
        int field = colons;
        foreach (Range part in rest.Split(':'))
        {
            double value = Number(rest[part], "time", line);
            if (colons > 0 && !FitsClock(rest[part].Trim(), value, field, isFirst: field == colons))
            {
                const string Rule = "minutes and seconds run from 0 to 59, and a day's hours to 23.";
                throw text.Error(line, $"time {InputText.Quote(cell)} is no clock time: {Rule}");
            }

            timeS += value * FieldS[field];
            field--;
        }

        return Math.Abs(timeS) <= MaxTimeS
            ? ToNs(sign * timeS)
            : throw text.Error(line, $"time {InputText.Quote(cell)} is beyond the limit of {MaxTimeS:N0} s.");
    }

    // The first field may be as large as it likes, as in 25:00:00. Only seconds have decimals.
    private static bool FitsClock(ReadOnlySpan<char> digits, double value, int field, bool isFirst) =>
        !digits.ContainsAnyExcept(field == 0 ? "0123456789.," : "0123456789")
        && (isFirst || value * FieldS[field] < FieldS[field + 1]);

    private double Number(ReadOnlySpan<char> cell, string name, long line)
    {
        if (_decimalMark == '.' && TryParse(cell, out double value))
        {
            return value;
        }

        cell = cell.Trim();
        if (cell.IsEmpty)
        {
            throw text.Error(line, $"{name} is missing.");
        }

        int markAt = cell.LastIndexOfAny('.', ',');
        char mark = markAt < 0 ? '\0' : cell[markAt];
        if (markAt >= 0 && cell.Count(mark) > 1)
        {
            throw text.Error(line, $"{name} {InputText.Quote(cell)} is not a number. If a spreadsheet took its decimal mark for a thousands separator, export the trace again.");
        }

        if (cell.Length > MaxChars || !TryParse(Plain(cell, markAt, stackalloc char[MaxChars]), out value))
        {
            throw text.Error(line, $"{name} {InputText.Quote(cell)} is not a number.");
        }

        _decimalMark = _decimalMark == '\0' ? mark : _decimalMark;
        return markAt < 0 || mark == _decimalMark ? value : throw text.Error(
            line,
            $"{name} {InputText.Quote(cell)} is ambiguous, as earlier numbers have '{_decimalMark}' for their decimal mark. Save the file with one decimal mark and no thousands separators.");
    }

    // With a point for the decimal mark, an ASCII minus, and no separators before groups of three digits.
    private static Span<char> Plain(ReadOnlySpan<char> cell, int markAt, Span<char> plain)
    {
        int length = 0;
        int wholeEnd = markAt < 0 ? cell.Length : markAt;
        for (int i = 0; i < cell.Length; i++)
        {
            bool groups = i > 0 && i < wholeEnd && (wholeEnd - i) % 4 == 0 && cell[i] is '.' or ',' or ' ' or '\'' or '’' or '\u00A0' or '\u202F';
            if (!groups)
            {
                plain[length++] = i == markAt ? '.' : cell[i] == '−' ? '-' : cell[i];
            }
        }

        return plain[..length];
    }

    private static bool TryParse(ReadOnlySpan<char> cell, out double value) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
