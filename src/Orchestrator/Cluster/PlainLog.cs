using Serilog;

namespace Emulation.Orchestrator;

internal static class PlainLog
{
    /// <summary>
    /// Logs a finished sentence, which must be safe to print. As a property it would be shown in quotes.
    /// </summary>
    public static void Warning(string sentence) =>
        Log.Warning(sentence.Replace("{", "{{", StringComparison.Ordinal).Replace("}", "}}", StringComparison.Ordinal));
}
