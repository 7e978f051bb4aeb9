using System.Text.Json.Nodes;
using Akka.Actor;
using Akka.TestKit;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Protocol;

namespace Emulation.TestKit;

/// <summary>
/// One trial on the same actors as <c>v2xemu run</c>, under a test's control. Set it up, step virtual time, and look.
/// The first step starts it, and the set-up cannot change afterwards.
/// </summary>
public sealed class TestRoad
{
    // Wall time never affects a result. This only ends a test in which something hangs.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private readonly TestKitBase _kit;
    private readonly Dictionary<string, VehicleProbe> _vehicleProbes = [];
    private readonly Dictionary<Band, ChannelProbe> _channelProbes = [];
    private readonly Dictionary<(int Source, int Sequence), Transmission> _announced = [];
    private ScenarioBuilder _scenario;
    private Running? _running;
    private TrialResult? _result;

    internal TestRoad(TestKitBase kit, string scenarioYaml)
    {
        _kit = kit;
        _scenario = ScenarioBuilder.From(scenarioYaml, "test-scenario");
    }

    /// <summary>Everything before this has happened.</summary>
    public double NowMs { get; private set; }

    /// <summary>What has started so far, in time order, each with the end that it has now.</summary>
    public IReadOnlyList<Transmission> Transmissions =>
    [
        .. _announced.Values.Where(sent => sent.StartNs < Units.MsToNs(NowMs) && sent.EndNs > sent.StartNs).OrderBy(sent => (sent.StartNs, sent.Source, sent.Sequence)),
    ];

    /// <summary>The due deliveries settled so far. That happens a few milliseconds after their deadline, or at the end.</summary>
    public IReadOnlyList<Delivery> Deliveries =>
        [.. Result.Deliveries().Select(due => Describe(due.Warning, due.Pair))];

    /// <summary>What <c>summary.json</c> would hold now, without the comparison to a fault-free run.</summary>
    public JsonObject Summary
    {
        get
        {
            var tally = new StudyTally(Started.Study);
            tally.Add(Result);
            JsonObject summary = Orchestrator.Summary.Of(tally);
            summary.Remove("fault_cost");
            return summary;
        }
    }

    /// <summary>A hash of every outcome so far and its time.</summary>
    public string Digest => (string)Summary["digest"]!;

    internal TrialResult Result => _result ?? throw new InvalidOperationException("Nothing has happened yet: call StepTo or RunToEnd first.");

    internal Study Study => Started.Study;

    internal TrialPlan Plan => Study.Plan(Request);

    internal TrialRequest Request { get; set; } = new(0);

    internal int Partitions { get; set; } = 1;

    private Running Started => _running ??= Start();

    /// <summary>Adds a vehicle. Placed vehicles replace the scenario's own. Heading 90 is towards +x.</summary>
    public TestRoad Place(string id, double xM, double yM = 0, double speedKmh = 0, double headingDeg = 90) =>
        Change(() => _scenario = _scenario.Place(id, xM, yM, speedKmh, headingDeg));

    /// <summary>Has a vehicle generate a warning.</summary>
    public TestRoad Warn(string id, double atMs) => Change(() => _scenario = _scenario.Warn(id, atMs));

    /// <summary>Adds a fault as a scenario would spell it, such as <c>{kind: crash, vehicles: [A], at_ms: 6}</c>.</summary>
    public TestRoad Inject(string faultYaml) => Change(() => _scenario = _scenario.Inject(faultYaml));

    /// <summary>Overrides keys as <c>--set</c> does, such as <c>access.degree=3</c>.</summary>
    public TestRoad Set(params string[] assignments) => Change(() => _scenario = _scenario.Set(assignments));

    /// <summary>Makes the vehicles use an access scheme of your own.</summary>
    public TestRoad Use(AccessScheme scheme) => Use(Part.Placement(scheme));

    /// <summary>
    /// Makes the vehicles use a scheme, an application or a propagation effect of your own. <see cref="Set"/> sets its
    /// keys.
    /// </summary>
    public TestRoad Use(Part part) => Change(() => _scenario = _scenario.Use(part));

    /// <summary>Puts a probe in the place of a vehicle's MAC. It sends what you script, and tells you what the vehicle hears.</summary>
    public VehicleProbe ProbeVehicle(string id)
    {
        Change(() => _vehicleProbes.Add(id, new(this, _kit.CreateTestProbe())));
        return _vehicleProbes[id];
    }

    /// <summary>Puts a probe in the place of a channel. It gets every transmission on the band, and vehicles hear what you script.</summary>
    public ChannelProbe ProbeChannel(Band band)
    {
        Change(() => _channelProbes.Add(band, new(this, band, _kit.CreateTestProbe())));
        return _channelProbes[band];
    }

    /// <summary>Runs everything that happens before a time.</summary>
    public TestRoad StepTo(double timeMs)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(timeMs, NowMs);
        (Study study, IActorRef clock, TestProbe listener) = Started;
        long untilNs = Units.MsToNs(timeMs);
        if (untilNs > study.Scenario.DurationNs())
        {
            throw new ArgumentOutOfRangeException(nameof(timeMs), $"The trial ends at {Units.NsToMs(study.Scenario.DurationNs())} ms. Set duration_ms to go further.");
        }

        clock.Tell(_result is null ? new RunTrial(Request, untilNs, Record) : new ContinueTrial(untilNs), listener);
        object answer = listener.ExpectMsg<object>(Patience);
        _result = answer as TrialResult ?? throw new InvalidOperationException($"The trial failed: {((TrialFailed)answer).Reason}");
        NowMs = timeMs;
        return this;
    }

    /// <summary>Runs the rest of the trial.</summary>
    public TestRoad RunToEnd() => StepTo(Units.NsToMs(Started.Study.Scenario.DurationNs()));

    /// <summary>What a vehicle's MAC is doing now.</summary>
    public MacState StateOf(string id) => Result.Vehicles[IndexOf(id)].State;

    /// <summary>The first interrupt that a vehicle detected, if any.</summary>
    public InterruptKind? HeardBy(string id) => Result.Vehicles[IndexOf(id)].Heard;

    /// <summary>When an interrupt first silenced a vehicle, if one has.</summary>
    public double? SilencedAtMs(string id) => Result.Vehicles[IndexOf(id)].SilencedAtNs is < Units.Never and var atNs ? Units.NsToMs(atNs) : null;

    /// <summary>A vehicle's share of <see cref="Transmissions"/>: all of it, or one kind.</summary>
    public IReadOnlyList<Transmission> SentBy(string id, TransmissionKind? kind = null) =>
        [.. Transmissions.Where(sent => sent.Source == IndexOf(id) && (kind ?? sent.Kind) == sent.Kind)];

    /// <summary>The one due delivery between two vehicles.</summary>
    public Delivery DeliveryOf(string sender, string receiver) =>
        Deliveries.Where(delivery => delivery.Sender == sender && delivery.Receiver == receiver).ToList() is var found && found.Count == 1
            ? found[0]
            : throw new InvalidOperationException($"{found.Count} deliveries from '{sender}' to '{receiver}' are settled at {NowMs} ms, not one.");

    /// <summary>The id of a <see cref="Transmission.Source"/>, or a name for a jammer or false interrupter.</summary>
    public string IdOf(int source) => Started.Study.NameOf(source, Plan);

    internal static int IndexIn(Study study, string id) =>
        study.IndexOf(id) is >= 0 and var index ? index : throw new BadInputException(StudyChecks.Unknown(study, id));

    internal TestRoad Change(Action change)
    {
        if (_running is not null)
        {
            throw new InvalidOperationException("The trial has started, so its set-up cannot change. Give faults and scripts the time at which they should act.");
        }

        change();
        return this;
    }

    private int IndexOf(string id) => IndexIn(Started.Study, id);

    // Called on the clock's thread, while the test's own waits in StepTo.
    private void Record(AdvancePartition window) => Array.ForEach(window.News, sent => _announced[(sent.Source, sent.Sequence)] = sent);

    private Running Start()
    {
        Study study = Study.Load(_scenario.Load());
        var standIns = new StandIns(
            _vehicleProbes.ToDictionary(probe => IndexIn(study, probe.Key), probe => probe.Value.StandIn(study, IndexIn(study, probe.Key))),
            _channelProbes.ToDictionary(probe => probe.Key, probe => probe.Value.StandIn(study)));
        IActorRef[] partitions = [.. Enumerable.Range(0, Partitions).Select(i => _kit.Sys.ActorOf(ActorRecipe.Of(() => new PartitionActor(study, i, Partitions, standIns))))];
        return new(study, _kit.Sys.ActorOf(ActorRecipe.Of(() => new TrialActor(study, partitions))), _kit.CreateTestProbe());
    }

    private sealed record Running(Study Study, IActorRef Clock, TestProbe Listener);

    private Delivery Describe(PlannedWarning warning, PairOutcome pair)
    {
        double? latencyMs = pair.Cause is null ? Units.NsToMs(pair.LatencyNs) : null;
        return new(
            IdOf(warning.Sender),
            IdOf(pair.Receiver),
            Units.NsToMs(warning.AtNs),
            pair.DistanceM,
            latencyMs,
            pair.Cause)
        {
            Via = pair.Via is { } via ? IdOf(via) : null,
        };
    }
}
