using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.World;

namespace Emulation.Orchestrator;

/// <summary>Works out one trial's senders and fault victims.</summary>
internal sealed class TrialPlanner(Study study, TrialRequest request)
{
    private readonly Scenario _scenario = study.Scenario;
    private readonly Road _road = study.Road;

    public TrialPlan Plan()
    {
        WarningBlock warnings = new WarningPlanner(study, request.Trial).FirstBlock();
        var faults = new FaultPlan(_road.Count, request.WithFaults ? [.. _scenario.Faults.Select(Strike)] : []);
        HashSet<int>? scored = study.ReceiverPool?.Draw(request.Trial);
        Watch? watch = request.Watch ?? (request.Trial == 0 ? Bystander(warnings, scored) : null);
        return new(_scenario, request.Trial, study, warnings, faults, watch) { Scored = scored };
    }

    // Each vehicle draws a rank and the lowest are struck, so a larger share strikes the same vehicles and more.
    private PlannedFault Strike(FaultSpec spec, int index)
    {
        var when = new Interval(Units.MsToNs(spec.AtMs), spec.UntilMs is { } untilMs ? Units.MsToNs(untilMs) : Units.Never);
        ulong key = RandomStream.Key(_scenario.Seed, request.Trial, index, Purpose.Faults);
        int[] eligible = spec.XM is not null ? [] :
        [
            .. (spec.Vehicles?.Select(study.IndexOf).Distinct() ?? Enumerable.Range(0, _road.Count)).Where(vehicle => spec.Area is not { } area
                || (_road.IsPresent(vehicle, when.FromNs) && _road.PoseAt(vehicle, when.FromNs).DistanceM(new(area.XM, area.YM, 0, 0)) <= area.RadiusM)),
        ];

        // A share that is no whole number of vehicles rounds up or down at random, and so is right on average.
        int count = (int)((spec.Share * eligible.Length) + new RandomStream(key).NextDouble());
        int[] struck = [.. eligible.OrderBy(vehicle => RandomStream.Derive(key, vehicle)).Take(count).Order()];
        var fault = new PlannedFault(index, spec, when, struck, spec.Peers?.Select(study.IndexOf).ToHashSet());

        // What is there from the start is there in the warm-up, in which only the ISM band is silent.
        bool isWarm = when.Covers(0) && !(fault.IsEmitter && fault.Band == Band.Ism);
        return isWarm ? fault with { When = when with { FromNs = _scenario.StartNs() } } : fault;
    }

    // The report shows one receiver's timeline: by default the vehicle nearest to the first warning that sends none.
    private Watch? Bystander(WarningBlock warnings, HashSet<int>? scored)
    {
        if (warnings.Warnings is not [var (sender, atNs), ..])
        {
            return null;
        }

        long untilNs = atNs + Units.MsToNs(_scenario.Warnings.DeadlineMs);
        Pose from = _road.PoseAt(sender, atNs);
        List<int> inRange = Senders.Nearest(_road, sender, Senders.PresentAt(_road, atNs), atNs, _road.Count)
            .FindAll(vehicle => vehicle != sender && from.DistanceM(_road.PoseAt(vehicle, atNs)) <= _scenario.Warnings.RangeM);
        inRange.RemoveAll(vehicle => scored?.Contains(vehicle) == false);
        HashSet<int> senders =
            [.. warnings.AndLater().TakeWhile(other => other.AtNs < untilNs).Select(other => other.Sender)];
        int quiet = inRange.FindIndex(vehicle => !senders.Contains(vehicle));
        return inRange.Count == 0 ? null : new(inRange[Math.Max(0, quiet)]) { AtNs = atNs };
    }
}
