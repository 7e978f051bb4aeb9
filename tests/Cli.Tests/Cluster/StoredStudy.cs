using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Studies;

namespace Emulation.Cli.Tests;

/// <summary>
/// Runs studies into folders as the command does, but in this process, and makes their journals look older.
/// </summary>
internal static class StoredStudy
{
    /// <summary>Returns the digest. A folder that has a journal is resumed.</summary>
    public static async Task<string> StoreAsync(this Tool tool, string scenario, string folder, params string[] sets)
    {
        string location = Directory.CreateDirectory(tool.PathOf(folder)).FullName;
        var source = new StudySource(tool.PathOf(scenario));
        LoadedScenario loaded = source.Read(sets, KnownParts.BuiltIn, location);
        await using var runner = new LocalRunner(1);
        return (await StudyRun.RunAsync(source.Load(loaded, location), location, runner, null, null, default)).Digest;
    }

    public static string JournalOf(this Tool tool, string folder) => tool.PathOf($"{folder}/{TrialJournal.FileName}");

    /// <summary>Gives the journal the first line and the single, short record of the study that format 1 has.</summary>
    public static void MakeFormat1(this Tool tool, string folder) => tool.Rewrite(folder, 1, record =>
        BinaryFormat.Encode(writer =>
        {
            writer.Write("0.1.0+earlier");
            writer.WriteBlock(record.Image.Pack());
        }));

    public static void Rewrite(this Tool tool, string folder, int format, Func<StudyRecord, byte[]> encode)
    {
        List<byte> bytes = [.. FirstLine.Of(format)];
        using (TrialJournal journal = TrialJournal.OpenToRead(tool.PathOf(folder)))
        {
            bytes.AddRange(RecordLayout.Frame(-1, encode(journal.Stored!)));
            foreach (int trial in journal.Trials.Order())
            {
                bytes.AddRange(RecordLayout.Frame(trial, ResultCodec.Pack(journal.Read(trial))));
            }
        }

        File.WriteAllBytes(tool.JournalOf(folder), [.. bytes]);
    }
}
