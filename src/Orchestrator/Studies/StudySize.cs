using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.World;

namespace Emulation.Orchestrator;

/// <summary>
/// Refuses a study that cannot fit, before it has taken any time. The sizes are on the low side of what was measured,
/// so that nothing is refused that would run.
/// </summary>
internal static class StudySize
{
    private const double RoadBytesPerVehicle = 300;
    private const double ActorBytesPerVehicle = 2500;
    private const double BytesPerDelivery = 100;

    // A run with room for the collector takes up to this many times as much.
    private const double ComfortFactor = 4;
    private const int SendersSampled = 9;

    // The rest is room for chance, since the number of random emergencies varies.
    private const double MostWarnings = 0.9 * WarningBook.FirstRaised;

    /// <summary>
    /// The checks that need no road. <paramref name="runsHere"/> is false if no actors run in this process.
    /// </summary>
    public static void CheckScenario(LoadedScenario loaded, bool runsHere)
    {
        if (loaded.Scenario.Vehicles.Highway is { Count: var count })
        {
            Require(
                VehicleBytes(count, runsHere), loaded, "vehicles.highway.count", $"{count:N0} vehicles", "Lower it");
        }
    }

    public static void CheckStudy(Study study, LoadedScenario loaded, bool runsHere)
    {
        double warnings = RandomWarningsPerNs(study) * study.Scenario.DurationNs();
        if (warnings > MostWarnings)
        {
            throw new BadInputException(
                $"{loaded.Locate("duration_ms")}: duration_ms, random_emergencies.rate_hz and "
                    + "random_emergencies.count give "
                + $"a trial about {warnings:N0} warnings, and the limit is {MostWarnings:N0}. Use more, shorter "
                + "trials.");
        }

        string vehicles = $"{study.Road.Count:N0} vehicles";
        double vehicleBytes = VehicleBytes(study.Road.Count, runsHere);
        Require(vehicleBytes, loaded, "vehicles", vehicles, "Use fewer");
        if (runsHere)
        {
            (string key, double due) = DeliveriesHeld(study);
            string what = $"{vehicles} and about {due:N0} deliveries at once";
            string remedy = "Lower its senders or rate, warnings.range_m or warnings.deadline_ms";
            Require(vehicleBytes + (due * BytesPerDelivery), loaded, key, what, remedy);
        }
    }

    /// <summary>How many trials fit side by side.</summary>
    public static int MostTrialsAtOnce(Study study)
    {
        double bytes = (study.Road.Count * ActorBytesPerVehicle) + (DeliveriesHeld(study).Due * BytesPerDelivery);
        return (int)Math.Clamp(Failure.MemoryBytes / (ComfortFactor * bytes), 1, int.MaxValue);
    }

    private static double VehicleBytes(int vehicles, bool runsHere) =>
        vehicles * (RoadBytesPerVehicle + (runsHere ? ActorBytesPerVehicle : 0));

    private static void Require(double bytes, LoadedScenario loaded, string key, string what, string remedy)
    {
        if (bytes > Failure.MemoryBytes)
        {
            throw new BadInputException(
                $"{loaded.Locate(key)}: {key} is too large. {what} need at least {Failure.Size(bytes)} of memory, "
                + $"and this process may use {Failure.Size(Failure.MemoryBytes)}. {remedy}, or use a host with more.");
        }
    }

    private static double RandomWarningsPerNs(Study study)
    {
        RandomEmergenciesSpec random = study.Scenario.RandomEmergencies;
        return random.RateHz * Math.Min(random.Count, study.Road.Count) * 1e-9;
    }

    // Roughly the deliveries that wait in memory for their stretch to be cut, and the key that most are due to.
    private static (string Key, double Due) DeliveriesHeld(Study study)
    {
        Scenario scenario = study.Scenario;
        long heldNs = 2 * TrialPlan.ScoredAfter(Units.MsToNs(scenario.Warnings.DeadlineMs));
        double perNs = RandomWarningsPerNs(study);
        double random = Math.Min(perNs * scenario.DurationNs(), StretchCutter.LeastWarnings + (perNs * heldNs));
        (double scheduled, long atNs) = MostScheduledWithin(heldNs, scenario.Emergencies);

        // Most studies would be small even if everyone were in range, and need no closer look.
        double warnings = random + scheduled;
        bool isSmall = warnings * study.Road.Count * BytesPerDelivery < 10e6;
        string key = random > scheduled ? "random_emergencies" : "emergencies";
        return (key, isSmall ? 0 : warnings * MeanNeighbours(study, atNs));
    }

    private static (double Warnings, long AtNs) MostScheduledWithin(long spanNs, IEnumerable<EmergencySpec> emergencies)
    {
        (double Warnings, long AtNs) most = (0, 0);
        var recent = new Queue<(int Senders, long AtNs)>();
        double warnings = 0;
        foreach (EmergencySpec emergency in emergencies.OrderBy(emergency => emergency.AtMs))
        {
            long atNs = Units.MsToNs(emergency.AtMs);
            int senders = emergency.Vehicles?.Count ?? emergency.Count;
            recent.Enqueue((senders, atNs));
            warnings += senders;
            while (recent.Peek().AtNs < atNs - spanNs)
            {
                warnings -= recent.Dequeue().Senders;
            }

            most = warnings > most.Warnings ? (warnings, atNs) : most;
        }

        return most;
    }

    private static double MeanNeighbours(Study study, long timeNs)
    {
        Road road = study.Road;
        List<int> present = Senders.PresentAt(road, timeNs);
        double neighbours = 0;
        for (int i = 0; i < SendersSampled && present.Count > 0; i++)
        {
            Pose from = road.PoseAt(present[(int)((i + 0.5) * present.Count / SendersSampled)], timeNs);
            bool IsInRange(int other) => study.Scenario.Warnings.IsInRange(from.DistanceM(road.PoseAt(other, timeNs)));
            neighbours += present.Count(IsInRange) - 1;
        }

        return neighbours / SendersSampled;
    }
}
