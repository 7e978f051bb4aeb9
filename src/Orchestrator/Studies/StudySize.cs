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
    private const int SendersSampled = 9;

    // The rest is room for chance, since the number of random emergencies varies.
    private const double MostWarnings = 0.9 * WarningBook.FirstRaised;

    /// <summary>The checks that need no road. <paramref name="runsHere"/> is false if other hosts have the actors.</summary>
    public static void CheckScenario(LoadedScenario loaded, bool runsHere)
    {
        Scenario scenario = loaded.Scenario;
        if (scenario.Vehicles.Highway is { } highway)
        {
            double bytes = highway.Count * (RoadBytesPerVehicle + (runsHere ? ActorBytesPerVehicle : 0));
            Require(bytes, loaded, "vehicles.highway.count", $"{highway.Count:N0} vehicles", "Lower it");
        }
    }

    public static void CheckStudy(Study study, LoadedScenario loaded, bool runsHere)
    {
        RandomEmergenciesSpec random = study.Scenario.RandomEmergencies;
        double warnings = random.RateHz * Math.Min(random.Count, study.Road.Count) * study.Scenario.DurationNs() * 1e-9;
        if (warnings > MostWarnings)
        {
            throw new BadInputException(
                $"{loaded.Locate("duration_ms")}: duration_ms, random_emergencies.rate_hz and random_emergencies.count "
                + $"give a trial about {warnings:N0} warnings, and the limit is {MostWarnings:N0}. Use more, shorter trials.");
        }

        double vehicleBytes = study.Road.Count * (RoadBytesPerVehicle + (runsHere ? ActorBytesPerVehicle : 0));
        Require(vehicleBytes, loaded, "vehicles", $"{study.Road.Count:N0} vehicles", "Use fewer");
        (string key, double due) = LargestEmergency(study);
        string what = $"{study.Road.Count:N0} vehicles and about {due:N0} deliveries at once";
        Require(vehicleBytes + (due * BytesPerDelivery), loaded, key, what, "Lower it or warnings.range_m");
    }

    /// <summary>How many trials fit side by side, with room for the collector.</summary>
    public static int MostTrialsAtOnce(Study study)
    {
        double bytes = (study.Road.Count * ActorBytesPerVehicle) + (LargestEmergency(study).Due * BytesPerDelivery);
        return (int)Math.Clamp(Failure.MemoryBytes / (2 * bytes), 1, int.MaxValue);
    }

    private static void Require(double bytes, LoadedScenario loaded, string key, string what, string remedy)
    {
        if (bytes > Failure.MemoryBytes)
        {
            throw new BadInputException(
                $"{loaded.Locate(key)}: {key} is too large. {what} need at least {Failure.Size(bytes)} of memory, "
                + $"and this process may use {Failure.Size(Failure.MemoryBytes)}. {remedy}, or use a host with more.");
        }
    }

    // The key that sets its number of senders, and roughly the deliveries that it makes due.
    private static (string Key, double Due) LargestEmergency(Study study)
    {
        Scenario scenario = study.Scenario;
        (string Key, int Senders, long AtNs) largest =
            ("random_emergencies.count", scenario.RandomEmergencies.RateHz > 0 ? scenario.RandomEmergencies.Count : 0, 0);
        foreach ((int i, EmergencySpec emergency) in scenario.Emergencies.Index())
        {
            int senders = emergency.Vehicles?.Count ?? emergency.Count;
            if (senders > largest.Senders)
            {
                largest = ($"emergencies.{i}.{(emergency.Vehicles is null ? "count" : "vehicles")}", senders, Units.MsToNs(emergency.AtMs));
            }
        }

        // Even if everyone were in range, most studies are small, and need no closer look.
        double senderCount = Math.Min(largest.Senders, study.Road.Count);
        bool isSmall = senderCount * study.Road.Count * BytesPerDelivery < 10e6;
        return (largest.Key, isSmall ? 0 : senderCount * MeanNeighbours(study, largest.AtNs));
    }

    private static double MeanNeighbours(Study study, long timeNs)
    {
        Road road = study.Road;
        List<int> present = Senders.PresentAt(road, timeNs);
        double neighbours = 0;
        for (int i = 0; i < SendersSampled && present.Count > 0; i++)
        {
            Pose from = road.PoseAt(present[(int)((i + 0.5) * present.Count / SendersSampled)], timeNs);
            neighbours += present.Count(other => study.Scenario.Warnings.IsInRange(from.DistanceM(road.PoseAt(other, timeNs)))) - 1;
        }

        return neighbours / SendersSampled;
    }
}
