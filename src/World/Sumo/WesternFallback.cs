using System.Text;
using System.Text.RegularExpressions;

namespace Emulation.World;

/// <summary>Reads bytes that are not UTF-8 as Windows-1252, and remembers that it did.</summary>
internal sealed partial class WesternFallback : DecoderFallback
{
    public override int MaxCharCount => 3;

    public bool WasUsed { get; private set; }

    /// <summary>Western words have an accent here and there. Other code pages come out as runs of accents and symbols.</summary>
    [GeneratedRegex(@"[^\0-\x7F]{3}|[\x80-\xBF][^\0-\x7F]|[^\0-\x7F][\x80-\xBF]")]
    public static partial Regex Garbled();

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

    private sealed class Buffer(WesternFallback owner) : DecoderFallbackBuffer
    {
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (_text, _next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
            owner.WasUsed = true;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

        public override bool MovePrevious() => _next > 0 && --_next >= 0;
    }
}
