using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.World;

namespace Emulation.Orchestrator;

/// <summary>Works out one trial's senders and fault victims.</summary>
internal sealed class TrialPlanner(Study study, TrialRequest request)
{
    private readonly Scenario _scenario = study.Scenario;
    private readonly Road _road = study.Road;

    /// <summary>A vehicle that is really called "middle" keeps its name.</summary>
    public static bool MeansMiddle(Study study, string? around) =>
        around is null || (around.Equals(EmergencySpec.Middle, StringComparison.OrdinalIgnoreCase) && study.IndexOf(around) < 0);

    /// <summary>Who sends in a scheduled emergency, which is the same in every trial.</summary>
    public static IEnumerable<int> SendersOf(Study study, EmergencySpec emergency)
    {
        if (emergency.Vehicles is { } named)
        {
            return named.Select(study.IndexOf);
        }

        var planner = new TrialPlanner(study, new(Trial: 0));
        long atNs = Units.MsToNs(emergency.AtMs);
        List<int> present = planner.PresentAt(atNs);
        int centre = MeansMiddle(study, emergency.Around) ? present[present.Count / 2] : study.IndexOf(emergency.Around!);
        return planner.Nearest(centre, present, atNs, emergency.Count);
    }

    public TrialPlan Plan()
    {
        PlannedWarning[] warnings = Warnings();
        var faults = new FaultPlan(_road.Count, request.WithFaults ? [.. _scenario.Faults.Select(Strike)] : []);
        return new(_scenario, request.Trial, study, warnings, faults, request.Watch ?? (request.Trial == 0 ? Bystander(warnings) : null));
    }

    private RandomStream Stream(long entity, Purpose purpose) => RandomStream.For(_scenario.Seed, request.Trial, entity, purpose);

    private PlannedWarning[] Warnings()
    {
        var warnings = new List<PlannedWarning>();
        for (int index = 0; index < _scenario.Emergencies.Count; index++)
        {
            AddScheduled(_scenario.Emergencies[index], index, warnings);
        }

        AddAtRandom(warnings);
        warnings.Sort();

        // One vehicle in two emergencies of the same microsecond has one warning to send.
        var seen = new HashSet<PlannedWarning>();
        return [.. warnings.FindAll(warning => seen.Add(new(warning.Sender, warning.AtNs / 1000)))];
    }

    private List<int> PresentAt(long timeNs) => new List<int>(Enumerable.Range(0, _road.Count)).FindAll(vehicle => _road.IsPresent(vehicle, timeNs));

    // Distances are compared in whole micrometres, so that rounding cannot break a tie that belongs to the lower index.
    private List<int> Nearest(int centre, List<int> among, long timeNs, int most)
    {
        Pose from = _road.PoseAt(centre, timeNs);
        long[] distancesUm = new long[_road.Count];
        among.ForEach(vehicle => distancesUm[vehicle] = vehicle == centre ? -1 : (long)Math.Round(from.DistanceM(_road.PoseAt(vehicle, timeNs)) * 1e6));
        among.Sort((a, b) => distancesUm[a] != distancesUm[b] ? distancesUm[a].CompareTo(distancesUm[b]) : a - b);
        return among[..Math.Min(most, among.Count)];
    }

    private void AddScheduled(EmergencySpec emergency, int index, List<PlannedWarning> warnings)
    {
        long atNs = Units.MsToNs(emergency.AtMs), spreadNs = Units.MsToNs(emergency.SpreadMs);
        RandomStream random = Stream(index, Purpose.Emergencies);
        foreach (int sender in SendersOf(study, emergency))
        {
            warnings.Add(new(sender, atNs + random.NextBelow(spreadNs + 1)));
        }
    }

    private void AddAtRandom(List<PlannedWarning> warnings)
    {
        RandomEmergenciesSpec spec = _scenario.RandomEmergencies;
        RandomStream random = Stream(-1, Purpose.Emergencies);
        long lastNs = _scenario.DurationNs() - Units.MsToNs(_scenario.Warnings.DeadlineMs);
        for (double timeNs = 0; spec.RateHz > 0 && (timeNs += random.NextExponential() * 1e9 / spec.RateHz) <= lastNs;)
        {
            List<int> present = PresentAt((long)timeNs);
            foreach (int sender in present.Count == 0 ? [] : Nearest(present[(int)random.NextBelow(present.Count)], present, (long)timeNs, spec.Count))
            {
                warnings.Add(new(sender, (long)timeNs));
            }
        }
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
        return new(index, spec, when, [.. eligible.OrderBy(vehicle => RandomStream.Derive(key, vehicle)).Take(count).Order()], spec.Peers?.Select(study.IndexOf).ToHashSet());
    }

    // The report shows one receiver's timeline: by default the vehicle nearest to the first warning that sends none.
    private Watch? Bystander(PlannedWarning[] warnings)
    {
        if (warnings is not [var (sender, atNs), ..])
        {
            return null;
        }

        long untilNs = atNs + Units.MsToNs(_scenario.Warnings.DeadlineMs);
        Pose from = _road.PoseAt(sender, atNs);
        List<int> inRange = Nearest(sender, PresentAt(atNs), atNs, _road.Count)
            .FindAll(vehicle => vehicle != sender && from.DistanceM(_road.PoseAt(vehicle, atNs)) <= _scenario.Warnings.RangeM);
        int quiet = inRange.FindIndex(vehicle => !Array.Exists(warnings, warning => warning.Sender == vehicle && warning.AtNs < untilNs));
        return inRange.Count == 0 ? null : new(inRange[Math.Max(0, quiet)]);
    }
}
