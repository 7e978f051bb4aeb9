using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Reporting;

/// <summary>Numbers and names as reports and explanations write them.</summary>
internal static class Figure
{
    private const int NamesListed = 6;

    public static string Ms(double ms) => $"{ms:#,0.000} ms";

    public static string Time(long timeNs) => Ms(Units.NsToMs(timeNs));

    public static string Percent(double share) => share is > 0 and < 0.001 ? $"{100 * share:0.0e0}%" : $"{100 * share:0.0#}%";

    /// <summary>A number of unknown meaning: whole if it is, and else to six digits.</summary>
    public static string Plain(double value) => double.IsInteger(value) ? $"{value:N0}" : $"{value:G6}";

    /// <summary>
    /// What the user types to run commands on a study. One with parts of its own needs the program that has them.
    /// </summary>
    public static string ProgramFor(Scenario scenario)
    {
        if (!scenario.Parts.OwnInUse.Any())
        {
            return "v2xemu";
        }

        // The SDK notes this for a program of one file.
        return AppContext.GetData("EntryPointFilePath") is string file
            ? $"dotnet run -c Release {ShellWord(Path.GetFileName(file))} --"
            : "YOUR-PROGRAM";
    }

    /// <summary>One word to a POSIX shell, whatever it holds.</summary>
    public static string ShellWord(string text) =>
        text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '.' or '/' or ':')
            ? text
            : $"'{TerminalText.Safe(text).Replace("'", "'\\''", StringComparison.Ordinal)}'";

    public static string Capital(string word) => char.ToUpperInvariant(word[0]) + word[1..];

    public static string Range(double low, double high) => $"{SummaryText.Rate(low)} to {SummaryText.Rate(high)}";

    public static string Db(double ratio) => ratio > 0 ? $"{Decibels(ratio):0.0} dB" : "-inf dB";

    /// <summary>To a tenth of a decibel, or null for no power at all.</summary>
    public static double? Decibels(double ratio) => ratio > 0 ? Math.Round(Units.ToDb(ratio), 1) + 0 : null;

    /// <summary>The first few of a list, and how many more there are.</summary>
    public static string Names(IReadOnlyList<string> names) =>
        Spelling.Series(names.Count > NamesListed + 1 ? [.. names.Take(NamesListed), $"{names.Count - NamesListed:N0} more"] : names, "and");

    public static string NameOf(TransmissionKind kind) => kind switch
    {
        TransmissionKind.Pis => "PIS",
        TransmissionKind.Sis => "SIS",
        TransmissionKind.Warning => "warning",
        TransmissionKind.Ordinary => "ordinary frame",
        TransmissionKind.Heartbeat => "heartbeat",
        TransmissionKind.Stuck => "stuck frame",
        TransmissionKind.Signalling => "signalling packet",
        TransmissionKind.Leakage => "leakage",
        _ => "jamming",
    };

    public static string Count(long count, string one, string? many = null) => $"{count:N0} {(count == 1 ? one : many ?? one + "s")}";
}
