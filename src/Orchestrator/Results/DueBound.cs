using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.World;
using MathNet.Numerics;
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

    // A run until decided gives less weight to trials beyond the bound. They hold only this share of the target.
    private const double ShareOfTargetBeyond = 1e-3;

    // Vehicles move, so neighbours are counted at several times.
    private const int UsualInstants = 9;
    private const int MostVehicleInstants = 200_000;

    // Counts have a place for each bin, and then this one for all of them.
    private const int AllBins = StudyTally.DistanceBins;

    private readonly long[] _most = new long[AllBins + 1];
    private readonly Study _study;
    private readonly List<int> _near = [];
    private readonly Lazy<VehicleGrid> _grid;
    private readonly Lazy<double> _topSpeedMps;
    private readonly bool _isSameInEveryTrial;

    public DueBound(Study study)
    {
        _study = study;
        _grid = new(() => new(study.Road, [.. Enumerable.Range(0, study.Road.Count)]));
        _topSpeedMps = new(TopSpeedMps);
        Scenario scenario = study.Scenario;

        AddScheduled();
        long randomWarnings = AddRandom();
        if (study.ReceiverPool?.MostDue(randomWarnings) is { } ofScored)
        {
            for (int bin = 0; bin < _most.Length; bin++)
            {
                _most[bin] = Math.Min(_most[bin], ofScored);
            }
        }

        _isSameInEveryTrial = scenario.RandomEmergencies.RateHz == 0
            && scenario.Emergencies.All(emergency => emergency.SpreadMs == 0)
            && study.ReceiverPool is null;
    }

    /// <summary>For estimates of size. It may count a sender twice that is in two emergencies at once.</summary>
    public long Roughly => _most[AllBins];

    /// <summary>0 if it is the same in every trial, since the first one then shows it exactly.</summary>
    public long InAll => InBin(AllBins);

    /// <inheritdoc cref="InAll"/>
    public long InBin(int bin) => _isSameInEveryTrial ? 0 : _most[bin];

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

    // The share of all events that fall in trials with more than k of them is P(count ≥ k).
    private static long MostEventsOfNearlyAll(double mean, double shareBeyond)
    {
        long count = Math.Max(1, (long)mean);
        long step = Math.Max(1, (long)Math.Sqrt(mean) / 10);
        while (SpecialFunctions.GammaLowerRegularized(count, mean) > shareBeyond)
        {
            count += step;
        }

        return count;
    }

    private void AddScheduled()
    {
        foreach (EmergencySpec emergency in _study.Scenario.Emergencies)
        {
            int[] senders = [.. Senders.Of(_study, emergency)];
            long[][] neighbours =
                MostNeighbours(senders, Units.MsToNs(emergency.AtMs), Units.MsToNs(emergency.SpreadMs));
            Add(neighbours, senders.Length, emergencies: 1);
        }
    }

    // Returns the most warnings that random emergencies give.
    private long AddRandom()
    {
        Scenario scenario = _study.Scenario;
        RandomEmergenciesSpec random = scenario.RandomEmergencies;
        long spanNs = scenario.DurationNs() - Units.MsToNs(scenario.Warnings.DeadlineMs);
        if (random.RateHz == 0 || spanNs <= 0)
        {
            return 0;
        }

        double mean = random.RateHz * spanNs * 1e-9;
        long emergencies = scenario.Target.UntilDecided
            ? MostEventsOfNearlyAll(mean, ShareOfTargetBeyond * scenario.Target.LossRate)
            : MostEvents(mean);
        Add(MostNeighbours([.. Enumerable.Range(0, _study.Road.Count)], fromNs: 0, spanNs), random.Count, emergencies);
        return emergencies * random.Count;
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

        // Between two instants, no two vehicles should close in by more than a bin.
        double closingM = 2 * _topSpeedMps.Value * spanNs * 1e-9;
        double binM = Math.Max(1, _study.Scenario.Warnings.RangeM / StudyTally.DistanceBins);
        double wanted = Math.Ceiling(closingM / binM) + 1;
        int affordable = Math.Max(2, MostVehicleInstants / Math.Max(1, vehicles.Length));
        int instants = spanNs == 0 ? 1 : (int)Math.Min(Math.Max(UsualInstants, wanted), affordable);

        // Where that is too dear, everyone counts who could come within range before the next instant.
        double slackM = instants < wanted ? closingM / (instants - 1) / 2 : 0;
        for (int instant = 0; instant < instants; instant++)
        {
            long timeNs = fromNs + (long)((double)spanNs * instant / Math.Max(1, instants - 1));
            for (int i = 0; i < vehicles.Length; i++)
            {
                long[] now = Neighbours(vehicles[i], timeNs, slackM);
                for (int bin = 0; bin < now.Length; bin++)
                {
                    most[i][bin] = Math.Max(most[i][bin], now[bin]);
                }
            }
        }

        return most;
    }

    private double TopSpeedMps()
    {
        double topMps = 0;
        for (int vehicle = 0; vehicle < _study.Road.Count; vehicle++)
        {
            foreach (Leg leg in _study.Road.LegsOf(vehicle))
            {
                topMps = Math.Max(topMps, double.Hypot(leg.Start.VxMps, leg.Start.VyMps));
            }
        }

        return topMps;
    }

    private long[] Neighbours(int vehicle, long timeNs, double slackM)
    {
        long[] counts = new long[_most.Length];
        WarningsSpec warnings = _study.Scenario.Warnings;
        Pose from = _study.Road.PoseAt(vehicle, timeNs);
        _grid.Value.Near(from.XM, from.YM, warnings.RangeM + slackM, timeNs, _near);
        foreach (int other in _near)
        {
            double distanceM = from.DistanceM(_study.Road.PoseAt(other, timeNs));
            if (other != vehicle && warnings.IsInRange(distanceM - slackM))
            {
                int lastBin = StudyTally.BinOf((float)(distanceM + slackM), warnings.RangeM);
                for (int bin = StudyTally.BinOf((float)(distanceM - slackM), warnings.RangeM); bin <= lastBin; bin++)
                {
                    counts[bin]++;
                }

                counts[AllBins]++;
            }
        }

        return counts;
    }
}
