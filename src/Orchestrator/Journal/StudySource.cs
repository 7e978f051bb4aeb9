using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Core.Scenarios.Input;

namespace Emulation.Orchestrator;

/// <summary>
/// Makes studies from a scenario file or an example. Where the trace or the buildings are gone, as after a result
/// folder is copied to another machine, a journal supplies them: that of the folder being resumed, or the one beside
/// the scenario. A resumed folder of other models always does, since today's readers may see the files differently.
/// </summary>
internal sealed class StudySource
{
    private readonly string? _fileOrExample;
    private readonly string? _yaml;
    private readonly string? _ownFolder;
    private readonly HashSet<string> _notices = [];
    private StoredWorld? _latest;

    /// <summary>A file is read now and only once, since it may be a pipe or be edited meanwhile.</summary>
    public StudySource(string? fileOrExample)
    {
        _fileOrExample = fileOrExample;
        if (File.Exists(fileOrExample))
        {
            _yaml = ScenarioFile.Read(fileOrExample, new(fileOrExample, Path.GetFullPath));
            _ownFolder = Path.GetDirectoryName(Path.GetFullPath(fileOrExample));
        }
    }

    private StudySource(StudySource original)
    {
        _fileOrExample = original._fileOrExample;
        _yaml = original._yaml;
        _ownFolder = original._ownFolder;
        RunsElsewhere = original.RunsElsewhere;
    }

    /// <summary>Whether the trials run on other hosts, whose memory is not known here.</summary>
    public bool RunsElsewhere { get; init; }

    /// <summary>Sentences for the user on what came from a journal. They are safe to print.</summary>
    public IReadOnlyCollection<string> Notices => _notices;

    /// <summary>The same scenario with no memory of any journal, for another thread or a later time.</summary>
    public StudySource Copy() => new(this);

    /// <summary>
    /// Reads the scenario. <paramref name="resumed"/> is the folder that its study continues, if any.
    /// </summary>
    public LoadedScenario Read(IReadOnlyList<string> sets, PartSet parts, string? resumed = null)
    {
        if (_yaml is null)
        {
            return ScenarioLoader.Load(_fileOrExample, sets, parts);
        }

        if (HasJournal(resumed) || HasJournal(_ownFolder))
        {
            LoadedScenario loaded = ScenarioLoader.ParseWithoutFiles(_yaml, _fileOrExample!, sets, parts);
            if (MissingFile(loaded.Scenario) is not null && StandIn(loaded.Scenario, resumed) is not null)
            {
                return loaded;
            }
        }

        return ScenarioLoader.Parse(_yaml, _fileOrExample!, sets, parts);
    }

    /// <summary>As <see cref="Study.Load"/>. It also refuses a new study that cannot fit into memory.</summary>
    public Study Load(LoadedScenario loaded, string? resumed = null) =>
        Checked(loaded, resumed, () => FromJournal(loaded.Scenario, resumed) ?? Study.Read(loaded.Scenario));

    /// <summary>Makes a study between the checks that come before and after reading its files.</summary>
    public Study Checked(LoadedScenario loaded, string? resumed, Func<Study> read)
    {
        // A resumed study may only need its files rebuilt, which takes no actors.
        bool runsHere = !RunsElsewhere && !HasJournal(resumed);
        StudySize.CheckScenario(loaded, runsHere);
        Study study = read();
        StudyChecks.Check(study, loaded);
        StudySize.CheckStudy(study, loaded, runsHere);
        return study;
    }

    /// <summary>The study with a journal's road and buildings, or null if its files are to be read.</summary>
    public Study? FromJournal(Scenario scenario, string? resumed)
    {
        if (StoredWorld.FilesOf(scenario).Length == 0)
        {
            return null;
        }

        if (MissingFile(scenario) is { } missing && StandIn(scenario, resumed) is { } world)
        {
            Study study = world.StudyOf(scenario, missing);
            _notices.Add($"{TerminalText.Safe(missing)} is gone, so the journal supplies the movements and buildings");
            return study;
        }

        if (WorldIn(resumed, scenario) is { HasOtherModels: true } earlier && earlier.Covers(scenario))
        {
            _notices.Add("The movements and buildings are those in the journal, as its own release read them");
            return earlier.StudyOf(scenario);
        }

        return null;
    }

    private static bool HasJournal(string? folder) => folder is not null && TrialJournal.ExistsIn(folder);

    private static string? MissingFile(Scenario scenario) =>
        StoredWorld.FilesOf(scenario).FirstOrDefault(file => !File.Exists(file));

    private StoredWorld? StandIn(Scenario scenario, string? resumed) =>
        WorldIn(resumed, scenario) ?? WorldIn(_ownFolder, scenario);

    // The points of a sweep ask for the same journal one after another.
    private StoredWorld? WorldIn(string? folder, Scenario scenario)
    {
        if (!HasJournal(folder))
        {
            return null;
        }

        if (_latest?.Folder != folder)
        {
            _latest = StoredWorld.Read(folder!, scenario.Parts.Known);
        }

        return _latest?.HasFilesOf(scenario) == true ? _latest : null;
    }
}
