using System.Globalization;

namespace Emulation.Core.Scenarios.Input;

/// <summary>Numbers as people type them: <c>1e-4</c>, <c>1e3</c> for a whole number, <c>10_000</c>, and a typeset minus.</summary>
internal static class Numbers
{
    public static double? Real(string text) =>
        double.TryParse(Plain(text), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    /// <summary>Exact over all 64 bits. Null for <c>1.000</c>, which is a thousand in much of the world.</summary>
    public static long? Whole(string text) =>
        decimal.TryParse(Plain(text), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
        && decimal.IsInteger(value) && value is >= long.MinValue and <= long.MaxValue
        && (value != 0 || Real(text) == 0) && (value == 0 || !text.EndsWith(".000", StringComparison.Ordinal))
            ? (long)value
            : null;

    private static string Plain(string text) => text.Trim().Replace("_", "", StringComparison.Ordinal).Replace('\u2212', '-');
}
