using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.World;

namespace Emulation.Orchestrator;

/// <summary>
/// The vehicles from which <c>warnings.scored_receivers</c> draws. It is the same in every trial, so each delivery has
/// the same chance to count, and large trials keep their weight in the loss rate.
/// </summary>
internal sealed class ReceiverPool
{
    private readonly Scenario _scenario;
    private readonly int[] _vehicles;

    // For each vehicle on the road, the most scheduled warnings that can be due at it.
    private readonly long[] _mostScheduled;

    public ReceiverPool(Study study)
    {
        _scenario = study.Scenario;
        _mostScheduled = new long[study.Road.Count];
        foreach (EmergencySpec emergency in _scenario.Emergencies)
        {
            AddScheduled(study, emergency);
        }

        bool warnsAnywhere = _scenario.RandomEmergencies.RateHz > 0 || _scenario.Applications.Count > 0;
        _vehicles =
            [.. Enumerable.Range(0, study.Road.Count).Where(vehicle => warnsAnywhere || _mostScheduled[vehicle] > 0)];
    }

    private int Drawn => Math.Min(_scenario.Warnings.ScoredReceivers ?? int.MaxValue, _vehicles.Length);

    /// <summary>The most deliveries that can be due at the drawn receivers together.</summary>
    public long MostDue(long randomWarnings) =>
        _mostScheduled.OrderDescending().Take(Drawn).Sum() + (Drawn * randomWarnings);

    /// <summary>By a Fisher-Yates shuffle, cut short.</summary>
    public HashSet<int> Draw(int trial)
    {
        RandomStream random = RandomStream.For(_scenario.Seed, trial, entity: -1, Purpose.ScoredReceivers);
        int[] order = [.. _vehicles];
        for (int i = 0; i < Drawn; i++)
        {
            int other = i + (int)random.NextBelow(order.Length - i);
            (order[i], order[other]) = (order[other], order[i]);
        }

        return [.. order[..Drawn]];
    }

    private void AddScheduled(Study study, EmergencySpec emergency)
    {
        Road road = study.Road;
        long atNs = Units.MsToNs(emergency.AtMs);
        long untilNs = atNs + Units.MsToNs(emergency.SpreadMs) + 1;
        int[] present =
        [
            .. Enumerable.Range(0, road.Count)
                .Where(vehicle => Interval.AnyOverlaps(study.Presence[vehicle], atNs, untilNs)),
        ];
        double[] roamsM = Array.ConvertAll(present, vehicle => RoamsM(road, vehicle, atNs, untilNs - 1));
        foreach (int sender in Senders.Of(study, emergency))
        {
            Pose from = road.PoseAt(sender, atNs);
            double senderRoamsM = RoamsM(road, sender, atNs, untilNs - 1);
            for (int i = 0; i < present.Length; i++)
            {
                double nearestM = from.DistanceM(road.PoseAt(present[i], atNs)) - senderRoamsM - roamsM[i];
                _mostScheduled[present[i]] += present[i] != sender && _scenario.Warnings.IsInRange(nearestM) ? 1 : 0;
            }
        }
    }

    // How far a vehicle gets from where it starts. Its legs are straight, so the furthest point is the end of one.
    private static double RoamsM(Road road, int vehicle, long fromNs, long untilNs)
    {
        Pose start = road.PoseAt(vehicle, fromNs);
        double furthestM = 0;
        foreach (Leg leg in road.LegsFrom(vehicle, fromNs))
        {
            if (leg.FromNs > untilNs)
            {
                break;
            }

            furthestM = Math.Max(furthestM, start.DistanceM(leg.PoseAt(fromNs)));
            furthestM = Math.Max(furthestM, start.DistanceM(leg.PoseAt(untilNs)));
        }

        return furthestM;
    }
}
