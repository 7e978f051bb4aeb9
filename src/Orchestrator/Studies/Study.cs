using Emulation.Channels;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Protocol;
using Emulation.World;

namespace Emulation.Orchestrator;

/// <summary>One pass through a trial. A trial with faults gets a second pass without, to compare with.</summary>
internal sealed record TrialRequest(int Trial, bool WithFaults = true, Watch? Watch = null);

/// <summary>
/// A scenario with the files it names read in: all that any process needs to run any of its trials. Immutable, and
/// shared by the threads of a process.
/// </summary>
internal sealed class Study : IFleet
{
    // A trial's clock and partitions ask for the same plan at about the same time.
    private readonly Tuple<TrialRequest, TrialPlan>?[] _recentPlans = new Tuple<TrialRequest, TrialPlan>[64];
    private readonly Lazy<Dictionary<string, int>> _indexOfId;
    private readonly Lazy<DueBound> _dueBound;
    private readonly Lazy<ReceiverPool?> _receiverPool;
    private readonly Lazy<WorldCensus> _census;
    private readonly Lazy<string[]> _cautions;
    private readonly Interval _lifetime;

    public Study(Scenario scenario, Road road, IReadOnlyList<Building> buildings)
    {
        Scenario = scenario;
        Road = road;
        WarmRoad = road.StartingAt(scenario.StartNs());
        Buildings = buildings;
        _lifetime = new(scenario.StartNs(), scenario.DurationNs());
        _dueBound = new(() => new(this));
        _receiverPool = new(() => scenario.Warnings.ScoredReceivers is null ? null : new(this));
        _census = new(() => WorldCensus.Of(road, buildings, scenario.DurationNs()));
        _cautions = new(() =>
        [
            .. Census.Cautions,
            .. FidelityCautions.Of(scenario),
            .. RadioCautions.Of(scenario),
            .. ColdStart.Cautions(this),
            .. ProtocolCautions.Of(scenario),
        ]);
        Access = new(scenario);
        Presence = [.. Enumerable.Range(0, road.Count).Select(vehicle => Stays(WarmRoad.LegsOf(vehicle)))];
        VehiclesAtStart = Enumerable.Range(0, road.Count).Count(vehicle => road.IsPresent(vehicle, 0));
        _indexOfId = new(() => road.Ids.Index().ToDictionary(entry => entry.Item, entry => entry.Index));
    }

    public Scenario Scenario { get; }

    public Road Road { get; }

    /// <summary>The road with the warm-up before it. From time 0 on, the two are the same.</summary>
    public Road WarmRoad { get; }

    public IReadOnlyList<Building> Buildings { get; }

    public AccessRules Access { get; }

    public IReadOnlyList<Interval[]> Presence { get; }

    public int VehiclesAtStart { get; }

    public DueBound DueBound => _dueBound.Value;

    /// <summary>Null if all receivers are scored.</summary>
    public ReceiverPool? ReceiverPool => _receiverPool.Value;

    public WorldCensus Census => _census.Value;

    /// <summary>What this study cannot model or may misjudge, as sentences.</summary>
    public IReadOnlyList<string> Cautions => _cautions.Value;

    /// <summary>Reads the scenario's trace and buildings, and checks the vehicles that it names against them.</summary>
    public static Study Load(LoadedScenario loaded)
    {
        Study study = Read(loaded.Scenario);
        StudyChecks.Check(study, loaded);
        return study;
    }

    /// <summary>As <see cref="Load"/>, without the checks.</summary>
    public static Study Read(Scenario scenario)
    {
        Road road = RoadLoader.Load(scenario.Vehicles, scenario.DurationNs());
        return new(scenario, road, scenario.Propagation.Buildings is { } file ? BuildingLoader.Load(file, road) : []);
    }

    public string IdOf(int vehicle) => Road.Ids[vehicle];

    public Position PositionOf(int vehicle, long timeNs) => WarmRoad.PoseAt(vehicle, timeNs).ToPosition();

    public double? HeadingDegOf(int vehicle, long timeNs) => Headings.Of(Scenario.Vehicles, Road, vehicle, timeNs);

    /// <summary>How far a trial has got at a time, from 0 to 1.</summary>
    public double ShareDoneAt(long timeNs) =>
        (double)(timeNs - _lifetime.FromNs) / (_lifetime.UntilNs - _lifetime.FromNs);

    /// <summary>A vehicle's index, or −1.</summary>
    public int IndexOf(string id) => _indexOfId.Value.GetValueOrDefault(id, -1);

    /// <summary>A vehicle's id, or a name for an injected emitter.</summary>
    public string NameOf(int node, TrialPlan plan)
    {
        if (node < Road.Count)
        {
            return Road.Ids[node];
        }

        (PlannedFault fault, int? host) = plan.Faults.Emitters[node - Road.Count];
        return Spelling.Kebab(fault.Spec.Kind) + (host is null ? $" (faults.{fault.Index})" : $" on {Road.Ids[host.Value]}");
    }

    public TrialPlan Plan(TrialRequest request)
    {
        ref Tuple<TrialRequest, TrialPlan>? slot = ref _recentPlans[request.Trial % _recentPlans.Length];
        if (Volatile.Read(ref slot) is { } recent && recent.Item1 == request)
        {
            return recent.Item2;
        }

        TrialPlan plan = new TrialPlanner(this, request).Plan();
        Volatile.Write(ref slot, Tuple.Create(request, plan));
        return plan;
    }

    /// <summary>
    /// What is kept of a trial. Where few receivers are scored, the vehicles that neither count nor send would
    /// be most of the journal. The first trial stays whole for the report's map.
    /// </summary>
    public TrialResult AsStored(TrialResult result)
    {
        if (ReceiverPool is null || result.Trial == 0)
        {
            return result;
        }

        HashSet<int> kept = ReceiverPool.Draw(result.Trial);
        kept.UnionWith(result.Stretches().SelectMany(stretch => stretch.Warnings).Select(warning => warning.Sender));
        return result with { Vehicles = Array.FindAll(result.Vehicles, outcome => kept.Contains(outcome.Vehicle)) };
    }

    /// <summary>
    /// Vehicles are dealt out like cards. Sample work gathers around an emergency, and neighbours on a road have
    /// neighbouring indices, so every partition gets an equal share of it wherever it happens.
    /// </summary>
    public Territory Territory(int partition, int partitions) =>
        new(
            WarmRoad,
            Buildings,
            [.. Enumerable.Range(0, Road.Count).Where(vehicle => vehicle % partitions == partition)]);

    private static Interval[] Stays(ReadOnlySpan<Leg> legs)
    {
        var stays = new List<Interval>(1);
        foreach (Leg leg in legs)
        {
            if (stays.Count > 0 && leg.FromNs <= stays[^1].UntilNs)
            {
                stays[^1] = stays[^1] with { UntilNs = leg.UntilNs };
            }
            else
            {
                stays.Add(new(leg.FromNs, leg.UntilNs));
            }
        }

        return [.. stays];
    }
}
