using System.Buffers;

namespace Emulation.Reporting;

/// <summary>Users' text as a CSV cell that a spreadsheet will not run as a formula.</summary>
internal static class CsvText
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");

    /// <summary>
    /// Text that starts like a formula gets an apostrophe in front. So does text that starts with an apostrophe, which
    /// makes the rule reversible: drop one leading apostrophe.
    /// </summary>
    public static string Cell(string text)
    {
        string inert = text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n' or '\'', ..] ? "'" + text : text;
        return inert.AsSpan().ContainsAny(NeedQuotes) ? $"\"{inert.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : inert;
    }
}
