using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>Numbers as reports and explanations write them.</summary>
internal static class Figure
{
    public static string Ms(double ms) => $"{ms:#,0.000} ms";

    public static string Time(long timeNs) => Ms(Units.NsToMs(timeNs));

    public static string Percent(double share) => share is > 0 and < 0.001 ? $"{100 * share:0.0e0}%" : $"{100 * share:0.0#}%";

    public static string Range(double low, double high) => $"{SummaryText.Rate(low)} to {SummaryText.Rate(high)}";

    public static string Count(long count, string one, string? many = null) => $"{count:N0} {(count == 1 ? one : many ?? one + "s")}";
}
