using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Reporting;

namespace Emulation.Studies;

/// <summary>One combination of a sweep's values. <c>Folder</c> is relative to the sweep's.</summary>
internal sealed record SweepPoint(IReadOnlyList<string> Values, string Folder, Scenario Scenario);

/// <summary>Every combination of some axes, all found valid. The last axis changes fastest.</summary>
internal sealed class SweepPlan
{
    private const int ProblemsShown = 10;
    private const int RoadsKept = 8;

    private readonly List<SweepPoint> _points = [];
    private readonly Dictionary<((TraceSpec, long) Window, string? Buildings), Study> _recentRoads = [];
    private readonly StudySource _source;
    private readonly string? _resumed;
    private readonly Dictionary<Tables, double> _bytes = [];

    private SweepPlan(IReadOnlyList<string> keys, StudySource source, string? resumed)
    {
        Keys = keys;
        _source = source;
        _resumed = resumed;
    }

    /// <inheritdoc cref="StudySource.Notices"/>
    public IReadOnlyCollection<string> Notices => _source.Notices;

    public string Name { get; private set; } = "";

    public IReadOnlyList<string> Keys { get; }

    public IReadOnlyList<SweepPoint> Points => _points;

    public long Trials => _points.Sum(point => (long)point.Scenario.Trials);

    /// <summary><paramref name="resumed"/> is the folder of the sweep that this one continues, if any.</summary>
    public static SweepPlan Load(
        StudySource source, IReadOnlyList<string> sets, IEnumerable<string> varies, PartSet parts, string? resumed,
        CancellationToken cancellation)
    {
        SweepAxis[] axes = [.. varies.Select(SweepAxis.Parse)];
        if (axes.CountBy(axis => axis.Key, StringComparer.OrdinalIgnoreCase).FirstOrDefault(count => count.Value > 1).Key is { } twice)
        {
            throw new BadInputException($"--vary {TerminalText.Safe(twice)} is given twice. List all its values in one.");
        }

        if (axes.Aggregate(1.0, (points, axis) => points * axis.Values.Count) is > SweepAxis.MaxPoints and var count)
        {
            throw new BadInputException($"The sweep has {count:N0} points, and the limit is {SweepAxis.MaxPoints:N0}.");
        }

        var plan = new SweepPlan([.. axes.Select(axis => axis.Key)], source, resumed);
        var problems = new OrderedDictionary<string, string>();
        IEnumerable<string[]> product = axes.Aggregate<SweepAxis, IEnumerable<string[]>>([[]], (heads, axis) => heads.SelectMany(_ => axis.Values, (head, value) => (string[])[.. head, value]));
        foreach (string[] values in product.TakeWhile(_ => problems.Count < ProblemsShown))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                string[] all = [.. sets, .. plan.Keys.Zip(values, (key, value) => $"{key}={value}")];
                plan.Add(values, all, parts);
            }
            catch (BadInputException refusal)
            {
                string message = refusal.Message;
                foreach (string key in plan.Keys)
                {
                    message = message.Replace($"--set {key}:", $"--vary {key}:", StringComparison.Ordinal);
                }

                problems.TryAdd(message, SweepText.Label(plan.Keys, values));
            }
        }

        return problems.Count == 0 ? plan : throw new BadInputException(string.Join('\n', problems.Select(problem => $"{problem.Key}\n  (first at {problem.Value})")));
    }

    /// <summary>Roughly how much all its points write.</summary>
    public double BytesWith(Tables tables) => _bytes.GetValueOrDefault(tables);

    /// <summary>Studies are made when needed, since all of them together may not fit in memory. Points on one trace share its road.</summary>
    public Study StudyOf(SweepPoint point)
    {
        Scenario scenario = point.Scenario;
        if (_source.FromJournal(scenario, Resumed(point.Folder)) is { } stored)
        {
            return stored;
        }

        if (StoredWorld.WindowOf(scenario) is not { } window)
        {
            return Study.Read(scenario);
        }

        var files = (window, scenario.Propagation.Buildings);
        if (_recentRoads.TryGetValue(files, out Study? earlier))
        {
            return new(scenario, earlier.Road, earlier.Buildings);
        }

        if (_recentRoads.Count == RoadsKept)
        {
            _recentRoads.Clear();
        }

        return _recentRoads[files] = Study.Read(scenario);
    }

    private string? Resumed(string pointFolder) => _resumed is null ? null : Path.Combine(_resumed, pointFolder);

    private void Add(string[] values, string[] sets, PartSet parts)
    {
        string folder = $"{ResultFolder.PointsFolder}/{_points.Count + 1:0000}";
        LoadedScenario loaded = _source.Read(sets, parts, Resumed(folder));
        var point = new SweepPoint(values, folder, loaded.Scenario);
        Study study = _source.Checked(loaded, Resumed(folder), () => StudyOf(point));
        foreach (Tables tables in Enum.GetValues<Tables>())
        {
            _bytes[tables] = BytesWith(tables) + ResultSize.BytesOf(study, tables);
        }

        Name = loaded.Name;
        _points.Add(point);
    }
}
