namespace Emulation.Core;

/// <summary>Puts a failure into words for the user.</summary>
internal static class Failure
{
    /// <summary>What this process may use, which follows a container's limit and the runtime's own.</summary>
    public static long MemoryBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static string Describe(Exception error) => error.GetBaseException() is OutOfMemoryException
        ? $"The {Size(MemoryBytes)} of memory that this process may use are not enough. "
            + "Use fewer vehicles, senders or --threads, a shorter warnings.deadline_ms, less of a trace, or a larger "
            + "host."
        : error.Message;

    public static string Size(double bytes) => bytes < 1e9 ? $"{bytes / 1e6:N0} MB" : $"{bytes / 1e9:N1} GB";
}
