using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Core.Scenarios.Input;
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
    private readonly Dictionary<(TraceSpec Trace, long DurationNs, string? Buildings), Study> _recentRoads = [];

    private SweepPlan(IReadOnlyList<string> keys) => Keys = keys;

    public string Name { get; private set; } = "";

    public IReadOnlyList<string> Keys { get; }

    public IReadOnlyList<SweepPoint> Points => _points;

    public long Trials => _points.Sum(point => (long)point.Scenario.Trials);

    public static SweepPlan Load(string scenario, IReadOnlyList<string> sets, IEnumerable<string> varies, PartSet parts, CancellationToken cancellation)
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

        var plan = new SweepPlan([.. axes.Select(axis => axis.Key)]);

        // The file is read once, since it may be a pipe or be edited meanwhile.
        string? yaml = File.Exists(scenario) ? ScenarioFile.Read(scenario, new(scenario, Path.GetFullPath)) : null;
        var problems = new OrderedDictionary<string, string>();
        IEnumerable<string[]> product = axes.Aggregate<SweepAxis, IEnumerable<string[]>>([[]], (heads, axis) => heads.SelectMany(_ => axis.Values, (head, value) => (string[])[.. head, value]));
        foreach (string[] values in product.TakeWhile(_ => problems.Count < ProblemsShown))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                string[] all = [.. sets, .. plan.Keys.Zip(values, (key, value) => $"{key}={value}")];
                plan.Add(values, yaml is null ? ScenarioLoader.Load(scenario, all, parts) : ScenarioLoader.Parse(yaml, scenario, all, parts));
            }
            catch (BadInputException refusal)
            {
                problems.TryAdd(
                    plan.Keys.Aggregate(refusal.Message, (text, key) => text.Replace($"--set {key}:", $"--vary {key}:", StringComparison.Ordinal)), SweepText.Label(plan.Keys, values));
            }
        }

        return problems.Count == 0 ? plan : throw new BadInputException(string.Join('\n', problems.Select(problem => $"{problem.Key}\n  (first at {problem.Value})")));
    }

    /// <summary>Studies are made when needed, since all of them together may not fit in memory. Points on one trace share its road.</summary>
    public Study StudyOf(Scenario scenario)
    {
        if (scenario.Vehicles.Trace is not { } trace)
        {
            return Study.Read(scenario);
        }

        var files = (trace, scenario.DurationNs(), scenario.Propagation.Buildings);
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

    private void Add(string[] values, LoadedScenario loaded)
    {
        StudyChecks.Check(StudyOf(loaded.Scenario), loaded);
        Name = loaded.Name;
        _points.Add(new(values, $"{ResultFolder.PointsFolder}/{_points.Count + 1:0000}", loaded.Scenario));
    }
}
