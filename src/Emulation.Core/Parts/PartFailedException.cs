using System.Diagnostics;

namespace Emulation.Core;

/// <summary>
/// A part threw, or broke a rule. It has no inner exception, so that the part's name is what gets reported.
/// </summary>
internal sealed class PartFailedException(string message) : InvalidOperationException(message)
{
    public static PartFailedException Of(Part part, string where, Exception error)
    {
        string cause = error is RuleBrokenException ? error.Message : $"{error.GetType().Name}: {error.Message}";
        string title = char.ToUpperInvariant(part.Title[0]) + part.Title[1..];
        return new($"{title} failed {where}{SourceLine(error)}. {cause}");
    }

    // The innermost line of the part's own code says more to its author than a whole stack trace.
    private static string SourceLine(Exception error)
    {
        foreach (StackFrame frame in new StackTrace(error, fNeedFileInfo: true).GetFrames())
        {
            if (frame.GetMethod() is { } method && UserCode.Includes(method.Module.Assembly)
                && frame.GetFileName() is { } file)
            {
                return $" ({Path.GetFileName(file)}:{frame.GetFileLineNumber()})";
            }
        }

        return "";
    }
}

/// <summary>A part asked for something that no vehicle can do.</summary>
internal sealed class RuleBrokenException(string message) : InvalidOperationException(message);
