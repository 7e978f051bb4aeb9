using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.World;

namespace Emulation.Orchestrator;

/// <summary>Finds the vehicles that take part in an emergency.</summary>
internal static class Senders
{
    /// <summary>A vehicle that is really called "middle" keeps its name.</summary>
    public static bool MeansMiddle(Study study, string? around) =>
        around is null
        || (around.Equals(EmergencySpec.Middle, StringComparison.OrdinalIgnoreCase) && study.IndexOf(around) < 0);

    /// <summary>Who sends in a scheduled emergency, which is the same in every trial.</summary>
    public static IEnumerable<int> Of(Study study, EmergencySpec emergency)
    {
        if (emergency.Vehicles is { } named)
        {
            return named.Select(study.IndexOf);
        }

        long atNs = Units.MsToNs(emergency.AtMs);
        List<int> present = PresentAt(study.Road, atNs);
        int centre =
            MeansMiddle(study, emergency.Around) ? present[present.Count / 2] : study.IndexOf(emergency.Around!);
        return Nearest(study.Road, centre, present, atNs, emergency.Count);
    }

    public static List<int> PresentAt(Road road, long timeNs) =>
        [.. Enumerable.Range(0, road.Count).Where(vehicle => road.IsPresent(vehicle, timeNs))];

    /// <summary>The centre and those nearest to it, in order. It sorts <paramref name="among"/>.</summary>
    public static List<int> Nearest(Road road, int centre, List<int> among, long timeNs, int most)
    {
        // Whole micrometres, so that rounding cannot break a tie that belongs to the lower index.
        Pose from = road.PoseAt(centre, timeNs);
        long[] distancesUm = new long[road.Count];
        foreach (int vehicle in among)
        {
            double distanceM = from.DistanceM(road.PoseAt(vehicle, timeNs));
            distancesUm[vehicle] = vehicle == centre ? -1 : (long)Math.Round(distanceM * 1e6);
        }

        among.Sort((a, b) => distancesUm[a] != distancesUm[b] ? distancesUm[a].CompareTo(distancesUm[b]) : a - b);
        return among[..Math.Min(most, among.Count)];
    }
}
