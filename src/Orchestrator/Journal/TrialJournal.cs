using Emulation.Core;
using Emulation.Core.Scenarios;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>
/// A study and its finished trials, in the order in which they finished. A line of text names the format; then come
/// two records of the study and one for each trial. Every other file of a result folder can be rebuilt from it.
/// </summary>
internal sealed class TrialJournal : IDisposable
{
    /// <summary>Format 2 only adds kinds of record and fields at their ends, so the same code reads format 1.</summary>
    public const int Format = 2;
    public const string FileName = "journal.bin";

    private const int StudyNumber = -1;
    private const int SpacerNumber = -2;
    private const int StretchNumber = -3;
    private const int LongTrialNumber = -4;
    private const int SectorBytes = 4096;
    private const int FlushEveryMs = 1000;

    private readonly string _folder;
    private readonly RecordFile _records;
    private readonly Dictionary<int, long> _offsets = [];
    private readonly HashSet<int> _longTrials = [];
    private long _flushedAtMs = Environment.TickCount64 - FlushEveryMs;
    private int _copiesOfStudy;

    private TrialJournal(string folder, RecordFile records)
    {
        _folder = folder;
        _records = records;
    }

    /// <summary>Null if the run was stopped before it had written even this.</summary>
    public StudyRecord? Stored { get; private set; }

    public IReadOnlyCollection<int> Trials => _offsets.Keys;

    /// <summary>Whether it has trials that this build's models might not give.</summary>
    public bool HasOtherModels => Trials.Count > 0 && Stored!.ModelRevision != Models.Revision;

    public static bool ExistsIn(string folder) => File.Exists(Path.Combine(folder, FileName));

    /// <summary>Opens a folder's journal as it is now, even while a run appends to it.</summary>
    public static TrialJournal OpenToRead(string folder) => Open(folder, continuedBy: null);

    /// <summary>
    /// Starts a folder's journal, or continues it if it is of the same study. One that is refused stays untouched.
    /// The caller must be the folder's only writer.
    /// </summary>
    public static TrialJournal OpenToAppend(string folder, Study study) => Open(folder, study);

    /// <summary>
    /// Throws unless the trials here are trials of <paramref name="study"/>, and the rest can join them.
    /// </summary>
    public void RequireSame(Study study)
    {
        if (Stored is not null)
        {
            new ResumeCheck(_folder, Stored, Trials).Require(study, () => Finishes(study));
        }
    }

    /// <summary>Whether its trials are all that a study needs.</summary>
    public bool Finishes(Study study)
    {
        if (!study.Scenario.Target.UntilDecided)
        {
            return Trials.Count == study.Scenario.Trials;
        }

        var tally = new StudyTally(study);
        while (!tally.IsFinished && Contains(tally.Trials))
        {
            tally.Add(Read(tally.Trials));
        }

        return tally.IsFinished;
    }

    public bool Contains(int trial) => _offsets.ContainsKey(trial);

    public TrialResult Read(int trial)
    {
        byte[] content = _records.Read(_offsets[trial]);
        if (!_longTrials.Contains(trial))
        {
            return ResultCodec.Unpack(content);
        }

        // The stretches are copied, since a result may outlive the journal.
        var record = LongTrialRecord.Decode(content);
        var copies = new StretchFile();
        return ResultCodec.Unpack(record.Packed) with
        {
            Later = Array.ConvertAll(record.Stretches, offset => copies.Add(_records.Read(offset))),
        };
    }

    public void Append(TrialResult result)
    {
        if (Contains(result.Trial))
        {
            throw new InvalidOperationException($"Trial {result.Trial} finished twice.");
        }

        byte[] packed = ResultCodec.Pack(result);
        if (result.Later.Count == 0)
        {
            _offsets[result.Trial] = _records.Append(result.Trial, packed);
        }
        else
        {
            long[] stretches =
                [.. result.Later.Select(stretch => _records.Append(StretchNumber, stretch.ReadPacked()))];
            var record = new LongTrialRecord(result.Trial, stretches, packed);
            _offsets[result.Trial] = _records.Append(LongTrialNumber, record.Encode());
            _longTrials.Add(result.Trial);
        }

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

    private static TrialJournal Open(string folder, Study? continuedBy)
    {
        string path = Path.Combine(folder, FileName);
        FileMode mode = continuedBy is null ? FileMode.Open : FileMode.OpenOrCreate;
        FileAccess access = continuedBy is null ? FileAccess.Read : FileAccess.ReadWrite;
        var records = new RecordFile(File.OpenHandle(path, mode, access, FileShare.ReadWrite), FirstLine.Bytes);
        var journal = new TrialJournal(folder, records);
        try
        {
            journal.Index(path);
            if (continuedBy is not null)
            {
                journal.Continue(continuedBy);
            }

            return journal;
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    private void Index(string path)
    {
        byte[]? study = null;
        HashSet<long> stretches = [];
        foreach ((int number, long offset) in _records.Scan())
        {
            if (number == StudyNumber)
            {
                byte[] later = _records.Read(offset);
                _copiesOfStudy = later.AsSpan().SequenceEqual(study) ? _copiesOfStudy + 1 : 1;
                study = later;
            }
            else if (number == StretchNumber)
            {
                stretches.Add(offset);
            }
            else if (number == LongTrialNumber)
            {
                IndexLongTrial(offset, stretches);
                stretches.Clear();
            }
            else if (number >= 0)
            {
                _offsets.TryAdd(number, offset);
            }
        }

        if (study is not null)
        {
            Stored = StudyRecord.Decode(study) ?? throw FirstLine.LaterFormat(path);
        }

        byte[] head = _records.ReadHead();
        FirstLine.Require(head, Stored?.Format, path);
        if (Stored is null && Trials.Count > 0)
        {
            Stored = Recover(head, path);
        }
    }

    // A trial that has lost a stretch counts as lost, and runs again.
    private void IndexLongTrial(long offset, HashSet<long> soundStretches)
    {
        var record = LongTrialRecord.Decode(_records.Read(offset));
        if (soundStretches.IsSupersetOf(record.Stretches) && _offsets.TryAdd(record.Trial, offset))
        {
            _longTrials.Add(record.Trial);
        }
    }

    private StudyRecord Recover(byte[] head, string path)
    {
        string damage = $"{TerminalText.Safe(path)}: the record of its scenario is damaged";
        if (!head.AsSpan().SequenceEqual(FirstLine.Of(1)))
        {
            throw new BadInputException($"{damage}, and so is its copy. Nobody can tell what its trials are of.");
        }

        try
        {
            return StudyRecord.FromScenarioFile(_folder, Read(Trials.First()));
        }
        catch (BadInputException refusal)
        {
            throw new BadInputException(
                $"{damage}, and {StudyImage.ScenarioFile} cannot stand in for it:\n{refusal.Message}");
        }
    }

    private void Continue(Study study)
    {
        RequireSame(study);
        WarnOfDamage();
        WarnOfOtherBuild(study);
        StudyRecord record = RecordFor(study);
        bool hasItsCopies = _copiesOfStudy >= (record.Format == 1 ? 1 : 2);
        if (ReferenceEquals(record, Stored) && hasItsCopies)
        {
            _records.WriteHead(FirstLine.Of(record.Format));
            return;
        }

        // The last record of the study counts. The spacer keeps one bad sector from taking both copies.
        Stored = record with { Format = Format };
        byte[] content = Stored.Encode();
        _records.WriteHead(FirstLine.Of(Format));
        _records.Append(StudyNumber, content);
        _records.Append(SpacerNumber, new byte[SectorBytes]);
        _records.Append(StudyNumber, content);
    }

    // A study may get more trials, other bounds or a moved trace. Who ran its trials stays as it was.
    private StudyRecord RecordFor(Study study)
    {
        if (Stored is null || Trials.Count == 0)
        {
            return StudyRecord.Of(study);
        }

        string yaml = ScenarioWriter.ToYaml(study.Scenario);
        bool unchanged = yaml == Stored.Image.Yaml || yaml == Stored.Image.YamlOfToday(study.Scenario.Parts.Known);
        return unchanged ? Stored : Stored with { Image = Stored.Image with { Yaml = yaml } };
    }

    private void WarnOfDamage()
    {
        if (_records.Mended > 0)
        {
            Log.Warning("Set a flipped bit right in {Records} of the journal's records", _records.Mended);
        }

        if (_records.DamagedBytes > 0)
        {
            Log.Warning("Passed over {Bytes} damaged bytes of the journal", _records.DamagedBytes);
        }

        if (Stored is not null && _copiesOfStudy == 0)
        {
            Log.Warning("The journal has lost its scenario. Its trials are taken to be those of scenario.yaml");
        }

        if (_records.DropTail() is > 0 and var bytes)
        {
            Log.Warning("Dropped {Bytes} bytes of an unfinished record from the end of the journal", bytes);
        }
    }

    private void WarnOfOtherBuild(Study study)
    {
        if (HasOtherModels)
        {
            Log.Warning(
                "These trials are of model revision {Stored}. A new run, of revision {Revision}, may differ",
                Stored!.ModelRevision,
                Models.Revision);
        }
        else if (Trials.Count > 0 && Trials.Count < study.Scenario.Trials && Stored!.WrittenBy != Product.Version)
        {
            Log.Information(
                "The journal was begun by build {Build}, and this is {Version}. Both have model revision {Revision}",
                TerminalText.Safe(Stored.WrittenBy),
                Product.Version,
                Models.Revision);
        }
    }
}
