using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.World;
using MathNet.Numerics.Distributions;

namespace Emulation.Orchestrator;

/// <summary>
/// The most deliveries that a scenario can make due in one trial, in all and in each bin of distance. The loss rate's
/// interval gives this size to a trial that has not been seen. It leaves out warnings that applications raise.
/// </summary>
internal sealed class DueBound
{
    // A Poisson process has no largest count, so the bound is that which this share of the trials exceeds.
    private const double ShareOfTrialsBeyond = 1e-3;

    // Vehicles move, so neighbours are counted at several times.
    private const int MostInstants = 9;
    private const int MostVehicleInstants = 200_000;

    // The bins, and then the sum over them.
    private readonly long[] _most = new long[StudyTally.DistanceBins + 1];
    private readonly Study _study;
    private readonly List<int> _near = [];
    private readonly Lazy<VehicleGrid> _grid;

    public DueBound(Study study)
    {
        _study = study;
        _grid = new(() => new(study.Road, [.. Enumerable.Range(0, study.Road.Count)]));
        Scenario scenario = study.Scenario;

        // Otherwise every trial has the same deliveries due, and the first one shows how many.
        if (scenario.RandomEmergencies.RateHz > 0 || scenario.Emergencies.Any(emergency => emergency.SpreadMs > 0))
        {
            AddScheduled();
            AddRandom();
        }
    }

    public long InAll => _most[^1];

    public long InBin(int bin) => _most[bin];

    private static long MostEvents(double mean)
    {
        if (mean > 1e4)
        {
            return (long)Math.Ceiling(Normal.InvCDF(mean, Math.Sqrt(mean), 1 - ShareOfTrialsBeyond)) + 2;
        }

        long count = Math.Max(1, (long)mean);
        while (Poisson.CDF(mean, count) < 1 - ShareOfTrialsBeyond)
        {
            count++;
        }

        return count;
    }

    private void AddScheduled()
    {
        foreach (EmergencySpec emergency in _study.Scenario.Emergencies)
        {
            int[] senders = [.. Senders.Of(_study, emergency)];
            long[][] neighbours = MostNeighbours(senders, Units.MsToNs(emergency.AtMs), Units.MsToNs(emergency.SpreadMs));
            Add(neighbours, senders.Length, emergencies: 1);
        }
    }

    private void AddRandom()
    {
        Scenario scenario = _study.Scenario;
        long spanNs = scenario.DurationNs() - Units.MsToNs(scenario.Warnings.DeadlineMs);
        if (scenario.RandomEmergencies.RateHz > 0 && spanNs > 0)
        {
            long[][] neighbours = MostNeighbours([.. Enumerable.Range(0, _study.Road.Count)], fromNs: 0, spanNs);
            Add(neighbours, scenario.RandomEmergencies.Count, MostEvents(scenario.RandomEmergencies.RateHz * spanNs * 1e-9));
        }
    }

    // No emergency has more due than if its senders were those with the most neighbours.
    private void Add(long[][] neighbours, int senders, long emergencies)
    {
        for (int bin = 0; bin < _most.Length; bin++)
        {
            _most[bin] += emergencies * neighbours.Select(counts => counts[bin]).OrderDescending().Take(senders).Sum();
        }
    }

    // For each vehicle, the most others that it has within range during a time, laid out like the bound.
    private long[][] MostNeighbours(int[] vehicles, long fromNs, long spanNs)
    {
        long[][] most = Array.ConvertAll(vehicles, _ => new long[_most.Length]);
        int instants = spanNs == 0 ? 1 : Math.Clamp(MostVehicleInstants / Math.Max(1, vehicles.Length), 2, MostInstants);
        for (int instant = 0; instant < instants; instant++)
        {
            long timeNs = fromNs + (spanNs * instant / Math.Max(1, instants - 1));
            for (int i = 0; i < vehicles.Length; i++)
            {
                long[] now = Neighbours(vehicles[i], timeNs);
                for (int bin = 0; bin < now.Length; bin++)
                {
                    most[i][bin] = Math.Max(most[i][bin], now[bin]);
                }
            }
        }

        return most;
    }

    private long[] Neighbours(int vehicle, long timeNs)
    {
        long[] counts = new long[_most.Length];
        WarningsSpec warnings = _study.Scenario.Warnings;
        Pose from = _study.Road.PoseAt(vehicle, timeNs);
        _grid.Value.Near(from.XM, from.YM, warnings.RangeM, timeNs, _near);
        foreach (int other in _near)
        {
            double distanceM = from.DistanceM(_study.Road.PoseAt(other, timeNs));
            if (other != vehicle && warnings.IsInRange(distanceM))
            {
                counts[StudyTally.BinOf((float)distanceM, warnings.RangeM)]++;
                counts[^1]++;
            }
        }

        return counts;
    }
}
