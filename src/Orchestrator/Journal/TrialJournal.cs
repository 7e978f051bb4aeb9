using System.Text;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Microsoft.Win32.SafeHandles;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>
/// A study and its finished trials, in the order in which they finished. A line of text names the format; then come a
/// record of the study and one for each trial. Every other file of a result folder can be rebuilt from it.
/// </summary>
internal sealed class TrialJournal : IDisposable
{
    public const int Format = 2;
    public const string FileName = "journal.bin";

    private const string Magic = "v2xemu journal ";
    private const int StudyRecord = -1;
    private const int FlushEveryMs = 1000;

    private static readonly byte[] FirstLine = Encoding.ASCII.GetBytes($"{Magic}{Format}\n");

    // Format 2 only adds fields at the ends of records, so a journal of format 1 is read, and continued, as it is.
    private static readonly byte[] FirstLineOfFormat1 = Encoding.ASCII.GetBytes($"{Magic}1\n");

    private readonly string _folder;
    private readonly RecordFile _records;
    private readonly Dictionary<int, long> _offsets = [];
    private long _flushedAtMs = Environment.TickCount64 - FlushEveryMs;
    private string _writtenBy = Product.Version;
    private string _parts = "";

    private TrialJournal(string folder, SafeFileHandle file) => (_folder, _records) = (folder, new(file, FirstLine.Length));

    /// <summary>Null if the run was stopped before it had written even this.</summary>
    public StudyImage? Image { get; private set; }

    public IReadOnlyCollection<int> Trials => _offsets.Keys;

    public static bool ExistsIn(string folder) => File.Exists(Path.Combine(folder, FileName));

    /// <summary>Opens a folder's journal as it is now, even while a run appends to it.</summary>
    public static TrialJournal OpenToRead(string folder) => Open(folder, FileMode.Open, FileAccess.Read);

    /// <summary>Starts a folder's journal, or continues it if it is of the same study. The caller must be the folder's only writer.</summary>
    public static TrialJournal OpenToAppend(string folder, Study study)
    {
        TrialJournal journal = Open(folder, FileMode.OpenOrCreate, FileAccess.ReadWrite);
        try
        {
            journal.Continue(study);
            return journal;
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    /// <summary>Throws unless the trials here are trials of <paramref name="study"/>.</summary>
    public void RequireSame(Study study)
    {
        if (Image is null)
        {
            return;
        }

        string[] differences = Product.Release(_writtenBy) != Product.Release(Product.Version)
            ? [$"it was run by v2xemu {TerminalText.Safe(_writtenBy)}, and this is {Product.Version}"]
            : [.. StudyDifferences.Between(Image, study).Take(10)];
        if (differences.Length == 0 && Trials.DefaultIfEmpty().Max() is var last && last >= study.Scenario.Trials)
        {
            differences = [$"it has reached trial {last + 1:N0}, and trials is now {study.Scenario.Trials:N0}. A study can grow but not shrink"];
        }

        if (differences.Length == 0 && Trials.Count > 0)
        {
            differences = [.. PartIdentity.Differences(PartsOf(study), _parts).Select(difference => $"this program {difference}")];
        }

        if (differences.Length > 0)
        {
            throw new BadInputException($"Cannot resume {TerminalText.Safe(_folder)}, which holds a different study:\n"
                + string.Concat(differences.Select(difference => $"  {difference}.\n"))
                + "Resume with the scenario and options that it was started with, or choose another --out.");
        }
    }

    public bool Contains(int trial) => _offsets.ContainsKey(trial);

    public TrialResult Read(int trial) => ResultCodec.Unpack(_records.Read(_offsets[trial]));

    public void Append(TrialResult result)
    {
        if (Contains(result.Trial))
        {
            throw new InvalidOperationException($"Trial {result.Trial} finished twice.");
        }

        _offsets[result.Trial] = _records.Append(result.Trial, ResultCodec.Pack(result));

        // Only a power cut loses what is not flushed, so quick trials need not each wait for the disk.
        if (Environment.TickCount64 - _flushedAtMs >= FlushEveryMs)
        {
            FlushToDisk();
        }
    }

    public void FlushToDisk()
    {
        _records.FlushToDisk();
        _flushedAtMs = Environment.TickCount64;
    }

    public void Dispose() => _records.Dispose();

    private static string PartsOf(Study study) => PartIdentity.Of(study.Scenario.Parts.OwnInUse.Select(chosen => chosen.Part));

    private static TrialJournal Open(string folder, FileMode mode, FileAccess access)
    {
        string path = Path.Combine(folder, FileName);
        SafeFileHandle file = File.OpenHandle(path, mode, access, FileShare.ReadWrite);
        try
        {
            RequireKnownFormat(file, path);
            var journal = new TrialJournal(folder, file);
            journal.Index(path);
            return journal;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static void RequireKnownFormat(SafeFileHandle file, string path)
    {
        Span<byte> start = stackalloc byte[FirstLine.Length + 8];
        start = start[..RandomAccess.Read(file, start, 0)];
        if (start.StartsWith(FirstLine) || start.StartsWith(FirstLineOfFormat1) || FirstLine.AsSpan().StartsWith(start))
        {
            return;
        }

        string line = Encoding.ASCII.GetString(start).Split('\n')[0];
        throw new BadInputException($"{TerminalText.Safe(path)}: " + (line.StartsWith(Magic, StringComparison.Ordinal)
            ? $"this journal has format {TerminalText.Safe(line[Magic.Length..])}, and this v2xemu reads up to format {Format}. Use the v2xemu that wrote it."
            : "this is not a v2xemu journal."));
    }

    private void Index(string path)
    {
        foreach ((int number, long offset) in _records.Scan())
        {
            if (number == StudyRecord)
            {
                Image = BinaryFormat.Decode(_records.Read(offset), ReadStudy);
            }
            else
            {
                _offsets.TryAdd(number, offset);
            }
        }

        if (Image is null && _offsets.Count > 0)
        {
            throw new BadInputException($"{TerminalText.Safe(path)}: the record of its scenario is damaged, so nobody can tell what its trials are of.");
        }
    }

    private StudyImage ReadStudy(BinaryReader reader)
    {
        _writtenBy = reader.ReadString();
        StudyImage image = StudyImage.Unpack(reader.ReadBlock());
        _parts = reader.HasMore() ? reader.ReadString() : "";
        return image;
    }

    private void Continue(Study study)
    {
        RequireSame(study);
        _records.WriteHead(FirstLine);
        if (_records.DropTail() is > 0 and var bytes)
        {
            Log.Warning("Dropped {Bytes} bytes of an unfinished record from the end of the journal", bytes);
        }

        if (_writtenBy != Product.Version)
        {
            Log.Warning("The journal was begun by build {Build}, and this is {Version}. If their models differ, the study mixes them", _writtenBy, Product.Version);
        }

        // The last record of the study counts, so one with more trials or a moved trace is appended like any other.
        if (Image?.Yaml != ScenarioWriter.ToYaml(study.Scenario) || Trials.Count == 0)
        {
            _parts = Trials.Count == 0 ? PartsOf(study) : _parts;
            Image = StudyImage.Of(study);
            _records.Append(StudyRecord, BinaryFormat.Encode(writer =>
            {
                writer.Write(_writtenBy);
                writer.WriteBlock(Image.Pack());
                writer.Write(_parts);
            }));
        }
    }
}
