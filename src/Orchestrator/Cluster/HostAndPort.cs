using System.Globalization;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>
/// An address as it was typed after <paramref name="Flag"/>. The host may be a name, and null leaves it open.
/// </summary>
internal sealed record HostAndPort(string Flag, string? Host, int? Port)
{
    /// <summary>Reads <c>HOST</c> or <c>HOST:PORT</c>. An IPv6 address needs brackets if a port follows.</summary>
    public static HostAndPort Parse(string flag, string text, int lowestPort = 1)
    {
        int colon = text.LastIndexOf(':');
        bool hasPort = colon >= 0 && (colon == text.IndexOf(':') || text[..colon].EndsWith(']'));
        string host = hasPort ? text[..colon] : text;
        // A bare port would pass for an IPv4 address.
        if (!ClusterSettings.IsHost(host) || host.All(char.IsAsciiDigit))
        {
            throw new BadInputException(
                $"{flag} must be HOST or HOST:PORT, such as alpha:25520, not {TerminalText.Quote(text)}.");
        }

        host = host.Trim('[', ']');
        if (!hasPort)
        {
            return new(flag, host, Port: null);
        }

        string digits = text[(colon + 1)..];
        bool isNumber = ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port);
        if (!isNumber || port < lowestPort)
        {
            throw new BadInputException(
                $"{flag}: the port must be from {lowestPort} to {ushort.MaxValue}, not {TerminalText.Quote(digits)}.");
        }

        return new(flag, host, port);
    }
}
