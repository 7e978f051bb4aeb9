using System.Globalization;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Emulation.Studies;

namespace Emulation;

/// <summary>
/// A scenario to run from a program. It never changes: each method returns a new one, so that one base serves many
/// variants. It is checked when it is run or printed, and a <see cref="BadInputException"/> then lists what is wrong.
/// </summary>
public sealed class Experiment
{
    private readonly ScenarioBuilder _scenario;
    private readonly StudySource _source;

    private Experiment(ScenarioBuilder scenario, StudySource source)
    {
        _scenario = scenario;
        _source = source;
    }

    /// <summary>Starts from a scenario file, or from a built-in example of that name.</summary>
    /// <param name="fileOrExample">A file is read now, and only once.</param>
    /// <param name="parts">Parts of your own that the scenario may name.</param>
    public static Experiment Load(string fileOrExample, params Part[] parts)
    {
        var source = new StudySource(fileOrExample);
        var scenario = new ScenarioBuilder((sets, known) => source.Copy().Read(sets, known));
        return new(scenario with { Parts = [.. parts] }, source);
    }

    /// <summary>Starts from the text of a scenario. An empty one has every default.</summary>
    /// <param name="yaml">Paths in it are relative to the working folder.</param>
    /// <param name="parts">Parts of your own that the scenario may name.</param>
    public static Experiment Parse(string yaml, params Part[] parts) =>
        new(ScenarioBuilder.From(yaml, "scenario") with { Parts = [.. parts] }, new StudySource(null));

    /// <summary>Overrides keys as <c>--set</c> does, such as <c>access.degree=3</c>.</summary>
    public Experiment Set(params string[] assignments) => new(_scenario.Set(assignments), _source);

    /// <summary>Sets a key to a number.</summary>
    public Experiment Set(string key, double value) =>
        Set(string.Create(CultureInfo.InvariantCulture, $"{key}={value}"));

    /// <summary>Adds a vehicle. Placed vehicles replace the scenario's own. Heading 90 is towards +x.</summary>
    public Experiment Place(string id, double xM, double yM = 0, double speedKmh = 0, double headingDeg = 90) =>
        new(_scenario.Place(id, xM, yM, speedKmh, headingDeg), _source);

    /// <summary>Has a vehicle generate a warning.</summary>
    public Experiment Warn(string id, double atMs) => new(_scenario.Warn(id, atMs), _source);

    /// <summary>Adds a fault as a scenario would spell it, such as <c>{kind: crash, vehicles: [A], at_ms: 6}</c>.</summary>
    public Experiment Inject(string faultYaml) => new(_scenario.Inject(faultYaml), _source);

    /// <summary>Makes the vehicles use a scheme, an application or a propagation effect of your own.</summary>
    public Experiment Use(Part part) => new(_scenario.Use(part), _source);

    /// <summary>The scenario with every default filled in.</summary>
    public string ToYaml() => ScenarioWriter.ToYaml(_scenario.Load().Scenario);

    /// <summary>
    /// Runs every trial in this process. A part that fails causes an <see cref="InvalidOperationException"/>.
    /// </summary>
    /// <param name="settings">Where results go, and how many threads work.</param>
    /// <param name="progress">Gets the share that is done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the run. Trials that have finished stay in its folder, if it has one.</param>
    public async Task<StudyResult> RunAsync(
        RunSettings? settings = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        // Result files spell numbers one way. The caller gets its own culture back, as after any async method.
        CultureInfo callers = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        settings ??= new();
        settings.Check();
        LoadedScenario loaded = _scenario.Load();
        Study study = _source.Copy().Load(loaded, settings.Resume ? settings.Folder : null);

        void Progress(double trialsDone) => progress?.Report(trialsDone / study.Scenario.Trials);
        void Each(TrialResult trial)
        {
            CultureInfo.CurrentCulture = callers;
            settings.OnTrial?.Invoke(TrialOutcome.Of(study, trial));
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }

        await using var runner = new LocalRunner(settings.Threads);
        if (settings.Folder is null)
        {
            return new(await UnstoredRun.RunAsync(study, runner, Progress, Each, cancellation).ConfigureAwait(false));
        }

        IfNotEmpty ifNotEmpty = settings.Resume ? IfNotEmpty.Resume : IfNotEmpty.Refuse;
        using var folder = ResultFolder.Claim(settings.Folder, loaded.Name, ifNotEmpty, TrialJournal.FileName);
        return new(
            await StudyRun.RunAsync(study, folder.Location, runner, style: null, Progress, cancellation, Each)
                .ConfigureAwait(false));
    }
}
