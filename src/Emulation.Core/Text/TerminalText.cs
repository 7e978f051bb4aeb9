using System.Globalization;
using System.Text;

namespace Emulation.Core;

/// <summary>Keeps users' text from steering a terminal.</summary>
internal static class TerminalText
{
    private const int QuotedLength = 60;

    /// <summary>One line, with control characters, line breaks and direction overrides spelled as <c>\u001b</c>.</summary>
    public static string Safe(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            _ = IsUnprintable(c) ? safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}") : safe.Append(c);
        }

        return safe.ToString();
    }

    /// <summary>As <see cref="Safe"/>, for a message of several lines.</summary>
    public static string SafeLines(string text) => string.Join('\n', text.Split('\n').Select(Safe));

    /// <summary>A value for an error message: safe, in quotes, and cut short if it is long.</summary>
    public static string Quote(string text) =>
        $"'{Safe(text.Length > QuotedLength ? text[..QuotedLength] + "..." : text)}'";

    private static bool IsUnprintable(char c) => char.IsControl(c)
        || c is '\u061c' or '\u200b' or '\u200e' or '\u200f' or (>= '\u2028' and <= '\u202e')
            or (>= '\u2066' and <= '\u2069') or '\ufeff' or >= '\ufffe';
}
