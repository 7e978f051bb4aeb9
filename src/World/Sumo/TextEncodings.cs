using System.Text;
using System.Text.RegularExpressions;

namespace Emulation.World;

/// <summary>Tells a file's encoding from its first bytes.</summary>
internal static partial class TextEncodings
{
    /// <summary>
    /// Goes by a byte-order mark, the zero bytes of wide encodings, or an XML declaration. Anything else is UTF-8, in
    /// which invalid bytes are read as Windows-1252, the code page of a Western spreadsheet.
    /// </summary>
    public static Encoding Detect(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Declared(head) ?? Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new WesternFallback()),
    };

    private static Encoding? Declared(ReadOnlySpan<byte> head)
    {
        Match match = Declaration().Match(Encoding.Latin1.GetString(head[..Math.Min(head.Length, 200)]));
        string name = match.Groups[1].Value;
        return !match.Success ? null
            : name.Equals("iso-8859-1", StringComparison.OrdinalIgnoreCase) ? Encoding.Latin1
            : CodePagesEncodingProvider.Instance.GetEncoding(name);
    }

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w.-]+)""", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();
}
