using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>Whether a vehicle is on the road and whether it has crashed, and when its condition next changes.</summary>
internal sealed class VehicleCondition(int vehicle, TrialPlan plan)
{
    public bool IsPresent { get; private set; }

    public bool IsCrashed { get; private set; }

    public bool IsUp => IsPresent && !IsCrashed;

    /// <summary>When it next enters, leaves, crashes, restarts, sticks or comes unstuck.</summary>
    public long NextChangeNs { get; private set; } = Units.Never;

    /// <summary>Takes the condition that it has at the start of a trial, at which a change is still due.</summary>
    public void Start(long nowNs) => Update(nowNs, changesFromNs: nowNs);

    public void MoveTo(long nowNs) => Update(nowNs, changesFromNs: nowNs + 1);

    /// <summary>Its time on the road from time 0.</summary>
    public long PresentNs(long untilNs)
    {
        long sumNs = 0;
        foreach (Interval stay in plan.Presence[vehicle])
        {
            sumNs += stay.OverlapNs(0, untilNs);
        }

        return sumNs;
    }

    private void Update(long nowNs, long changesFromNs)
    {
        IsCrashed = plan.Faults.Has(vehicle, FaultKind.Crash, nowNs);
        IsPresent = plan.IsPresent(vehicle, nowNs);
        NextChangeNs = FirstChangeFrom(changesFromNs);
    }

    private long FirstChangeFrom(long fromNs)
    {
        long firstNs = Units.Never;
        foreach (Interval stay in plan.Presence[vehicle])
        {
            // Those who are there at time 0 were there all through the warm-up.
            Consider(stay.FromNs > 0 ? stay.FromNs : Units.Never);
            Consider(stay.UntilNs);
        }

        foreach (PlannedFault fault in plan.Faults.Of(vehicle))
        {
            if (fault.Spec.Kind is FaultKind.Crash or FaultKind.StuckTransmitter)
            {
                Consider(fault.When.FromNs);
                Consider(fault.When.UntilNs);
            }
        }

        return firstNs;

        void Consider(long changeNs) => firstNs = changeNs >= fromNs ? Math.Min(firstNs, changeNs) : firstNs;
    }
}
