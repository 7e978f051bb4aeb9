using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>Chooses and prepares the folder that a command writes to. Earlier results go only when the user says so.</summary>
internal static class ResultFolder
{
    public const string SummaryFile = "summary.json";
    public const string ScenarioFile = "scenario.yaml";
    public const string LogFile = "log.jsonl";
    public const string ReportFile = "report.html";

    /// <summary>Everything that a run writes. <c>--overwrite</c> removes these and leaves the user's own files.</summary>
    public static readonly string[] RunFiles = [SummaryFile, ScenarioFile, LogFile, ReportFile, ResultTables.Deliveries, ResultTables.Vehicles];

    /// <summary>Returns the folder: <paramref name="requested"/>, or else a fresh <c>results/NAME-N</c>.</summary>
    public static string Prepare(string? requested, string name, bool overwrite, IEnumerable<string> ownFiles)
    {
        string folder = requested ?? Enumerable.Range(1, int.MaxValue - 1).Select(n => Path.Combine("results", $"{name}-{n}")).First(path => !Path.Exists(path));
        try
        {
            if (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any())
            {
                if (!overwrite)
                {
                    throw new BadInputException($"{TerminalText.Safe(folder)} is not empty. Choose another --out, or add --overwrite to replace the results in it.");
                }

                foreach (string file in ownFiles)
                {
                    File.Delete(Path.Combine(folder, file));
                }
            }

            Directory.CreateDirectory(folder);
            return folder;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"Cannot use {TerminalText.Quote(folder)} for results: {TerminalText.Safe(error.Message)}");
        }
    }

    /// <summary>Writes beside the file and then renames, so that nobody ever reads half of one.</summary>
    public static void WriteWhole(string path, string text)
    {
        File.WriteAllText(path + ".tmp", text);
        File.Move(path + ".tmp", path, overwrite: true);
    }
}
