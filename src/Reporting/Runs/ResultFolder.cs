using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>What to do with a result folder that has something in it.</summary>
internal enum IfNotEmpty
{
    Refuse,
    Resume,
    Overwrite,

    /// <summary>Leave everything, for a command that replaces its files one by one.</summary>
    Keep,
}

/// <summary>The folder that a command writes to, held against other writers until disposed. Earlier results go only when the user says so.</summary>
internal sealed class ResultFolder : IDisposable
{
    public const string SummaryFile = "summary.json";
    public const string ScenarioFile = StudyImage.ScenarioFile;
    public const string LogFile = "log.jsonl";
    public const string ReportFile = "report.html";
    public const string SweepTableFile = "sweep.csv";
    public const string SweepFile = "sweep.json";
    public const string PointsFolder = "points";

    /// <summary>Everything that a run or a sweep writes. <c>--overwrite</c> removes these and leaves the user's own files.</summary>
    public static readonly string[] RunFiles =
    [
        TrialJournal.FileName, SummaryFile, ScenarioFile, LogFile, ReportFile,
        ResultTables.Deliveries, ResultTables.Vehicles, ResultTables.Trials, SweepTableFile, SweepFile,
        ComparisonTable.File,
    ];

    // The operating system drops the lock with its process, so the file that a kill leaves behind means nothing.
    private const string LockFile = ".lock";

    private readonly FileStream _lock;

    private ResultFolder(string location, FileStream held) => (Location, _lock) = (location, held);

    public string Location { get; }

    /// <summary>Takes <paramref name="requested"/>, or else a fresh <c>results/NAME-N</c>. <paramref name="journal"/> is the entry without which there is nothing to resume, if the command can.</summary>
    public static ResultFolder Claim(string? requested, string name, IfNotEmpty ifNotEmpty, string? journal = null)
    {
        string folder = requested ?? "results";
        try
        {
            if (requested is not null)
            {
                RequireNoWriterAround(folder);
            }

            ResultFolder claimed = requested is null
                ? Enumerable.Range(1, int.MaxValue - 1).Select(n => Path.Combine(folder, $"{name}-{n}")).Where(path => !Path.Exists(path)).Select(TryLock).First(free => free is not null)!
                : TryLock(folder) ?? throw Taken(folder);
            try
            {
                claimed.MakeRoom(ifNotEmpty, journal);
                return claimed;
            }
            catch
            {
                claimed.Dispose();
                throw;
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string message = $"Cannot use {TerminalText.Quote(folder)} for results: {TerminalText.Safe(error.Message)}";
            throw IsDiskFull(error) ? new IOException(message, error) : new BadInputException(message);
        }
    }

    /// <summary>Takes the folder of one point, for the sweep that holds the folder around it.</summary>
    public static ResultFolder ClaimPoint(string folder) => TryLock(folder) ?? throw Taken(folder);

    /// <summary>Nobody ever reads half of the file. The folder has one writer, so the partial file needs no name of its own.</summary>
    public static void WriteWhole(string path, string text) => WholeFile.Replace(path, path + ".tmp", partial => File.WriteAllText(partial, text));

    public void Dispose() => _lock.Dispose();

    // ENOSPC, EDQUOT on Linux, and Windows' ERROR_DISK_FULL.
    private static bool IsDiskFull(Exception error) => error.HResult is 28 or 122 or unchecked((int)0x80070070);

    // EWOULDBLOCK on Linux and on macOS, and Windows' ERROR_SHARING_VIOLATION.
    private static bool IsLocked(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);

    private static BadInputException Taken(string folder) => new(
        $"Another v2xemu is writing to {TerminalText.Safe(folder)}. Wait for it or stop it, or choose another --out.");

    private static bool IsPoint(DirectoryInfo folder) =>
        folder.Parent?.Name == PointsFolder && folder.Name.All(char.IsAsciiDigit);

    private static bool IsStoredPoint(DirectoryInfo folder) =>
        folder.LinkTarget is null && IsPoint(folder) && TrialJournal.ExistsIn(folder.FullName);

    // A sweep owns all its points, but cannot keep thousands of files open. So each side looks for the other's lock.
    private static void RequireNoWriterAround(string folder)
    {
        var own = new DirectoryInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)));
        if (own.LinkTarget is not null)
        {
            own = new(Path.TrimEndingDirectorySeparator(own.ResolveLinkTarget(returnFinalTarget: true)!.FullName));
        }

        var points = new DirectoryInfo(Path.Combine(own.FullName, PointsFolder));
        List<DirectoryInfo> related = points.Exists ? [.. points.GetDirectories().Where(IsPoint)] : [];
        if (IsPoint(own))
        {
            related.Add(own.Parent!.Parent!);
        }

        if (related.Find(HasWriter) is { } taken)
        {
            throw Taken(taken.FullName);
        }
    }

    private static bool HasWriter(DirectoryInfo folder)
    {
        string file = Path.Combine(folder.FullName, LockFile);
        try
        {
            if (File.Exists(file))
            {
                File.OpenHandle(file).Dispose();
            }

            return false;
        }
        catch (IOException error)
        {
            return IsLocked(error);
        }
    }

    private static ResultFolder? TryLock(string folder)
    {
        Directory.CreateDirectory(folder);
        try
        {
            return new(folder, new(Path.Combine(folder, LockFile), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose));
        }
        catch (IOException error) when (IsLocked(error))
        {
            return null;
        }
    }

    private static void RemoveResults(string folder)
    {
        Array.ForEach(RunFiles, file => File.Delete(Path.Combine(folder, file)));
        var points = new DirectoryInfo(Path.Combine(folder, PointsFolder));
        if (points is { Exists: true, LinkTarget: null })
        {
            foreach (DirectoryInfo point in points.GetDirectories().Where(IsStoredPoint))
            {
                RemoveResults(point.FullName);
                File.Delete(Path.Combine(point.FullName, LockFile));
                RemoveIfEmpty(point);
            }

            RemoveIfEmpty(points);
        }
    }

    private static void RemoveIfEmpty(DirectoryInfo folder)
    {
        if (!folder.EnumerateFileSystemInfos().Any())
        {
            folder.Delete();
        }
    }

    private void MakeRoom(IfNotEmpty ifNotEmpty, string? journal)
    {
        string[] entries = [.. new DirectoryInfo(Location).EnumerateFileSystemInfos().Select(entry => entry.Name).Where(entry => entry != LockFile)];
        switch (ifNotEmpty)
        {
            case IfNotEmpty.Overwrite:
                RemoveResults(Location);
                break;
            case IfNotEmpty.Refuse when entries.Length > 0:
                throw new BadInputException($"{TerminalText.Safe(Location)} is not empty. Choose another --out, or add --overwrite to replace the results in it"
                    + (entries.Contains(journal) ? " or --resume to continue them." : "."));
            case IfNotEmpty.Resume when !entries.Contains(journal) && entries.Any(entry => entry != LogFile):
                throw new BadInputException(
                    $"{TerminalText.Safe(Location)} is not empty, but holds nothing that this command can resume: '{journal}' is missing. Choose another --out, or use --overwrite.");
        }
    }
}
