using Emulation.Core;

namespace Emulation.Channels;

/// <summary>Tells each vehicle, every 100 ms, for what share of that time it sent or found the medium busy.</summary>
internal sealed class BusyMeter(Territory territory, Links links, FrameScorer frames, Hearings hearings)
{
    private readonly long[] _busyBeforeNs = new long[territory.Vehicles.Length];
    private readonly List<Interval> _outages = [];

    /// <summary>When the measurement under way ends.</summary>
    public long NextEndNs { get; private set; } = links.Plan.StartNs + Timing.BusyRatioNs;

    /// <summary>Takes the frames through each measurement that ends by <paramref name="certainNs"/>.</summary>
    public void Advance(long certainNs)
    {
        while (NextEndNs <= certainNs)
        {
            frames.Advance(NextEndNs);
            for (int i = 0; i < _busyBeforeNs.Length; i++)
            {
                int vehicle = territory.Vehicles[i];
                long busyNs = frames.BusyNs(vehicle);
                float ratio = ShareHearing(vehicle) * (busyNs - _busyBeforeNs[i]) / Timing.BusyRatioNs;
                _busyBeforeNs[i] = busyNs;
                if (links.Road.IsPresent(vehicle, NextEndNs))
                {
                    hearings.AddBusyRatio(vehicle, ratio, NextEndNs);
                }
            }

            NextEndNs += Timing.BusyRatioNs;
        }
    }

    // The frames know of no faults, so the time that a vehicle is deaf for is taken to be as busy as the rest.
    private float ShareHearing(int vehicle)
    {
        _outages.Clear();
        links.Plan.Faults.AddOutages(vehicle, links.Band, _outages);
        long outNs = _outages.Sum(outage => outage.OverlapNs(NextEndNs - Timing.BusyRatioNs, NextEndNs));
        return Math.Max(0, 1 - ((float)outNs / Timing.BusyRatioNs));
    }
}
