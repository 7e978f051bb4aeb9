using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>A warning's 24 bytes in hex, in the order in which they go on the air.</summary>
internal static class WarningBytes
{
    public static string ToHex(WarningMessage message)
    {
        Span<byte> bytes = stackalloc byte[WarningMessage.Bytes];
        message.WriteTo(bytes);
        return Convert.ToHexStringLower(bytes);
    }

    /// <summary>Allows a leading 0x, and spaces, colons or hyphens between the digits.</summary>
    public static WarningMessage Parse(string text)
    {
        string digits = string.Concat(text.Where(c => !char.IsWhiteSpace(c) && c is not (':' or '-')));
        if (digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase))
        {
            digits = digits[2..];
        }

        if (!digits.All(char.IsAsciiHexDigit))
        {
            throw new BadInputException($"--bytes must be in hex (0 to 9 and a to f), not {TerminalText.Quote(text)}.");
        }

        if (digits.Length != 2 * WarningMessage.Bytes)
        {
            throw new BadInputException(
                $"--bytes must be a warning's {WarningMessage.Bytes} bytes, which is {2 * WarningMessage.Bytes} hex "
                + $"digits, not {digits.Length}. The checksum is added for you.");
        }

        return WarningMessage.Read(Convert.FromHexString(digits));
    }
}
