using System.Runtime.CompilerServices;
using Emulation.Core.Scenarios;

namespace Emulation.Core;

/// <summary>One of the scenario's faults, with the vehicles it strikes in this trial and, for a link, their peers.</summary>
internal sealed record PlannedFault(int Index, FaultSpec Spec, Interval When, int[] Vehicles, IReadOnlySet<int>? Peers)
{
    public bool IsEmitter => Spec.Kind is FaultKind.Jammer or FaultKind.FalseInterrupt;

    /// <summary>The band of a fault that acts on a single one.</summary>
    public Band Band => Spec.Kind == FaultKind.FalseInterrupt ? Band.Ism : Spec.Band ?? Band.Service;

    private bool HasStrength => Spec.Kind switch
    {
        FaultKind.SlowProcessing => Spec.DelayUs > 0,
        FaultKind.ClockOffset => Spec.Ppm != 0,
        FaultKind.PowerLoss or FaultKind.BlockLink => Spec.LossDb != 0,
        FaultKind.PoorCancellation => Spec.Residual > 0,
        FaultKind.FalseInterrupt => Spec.RateHz > 0,
        FaultKind.Jammer => Spec.Waveform != JammerWaveform.Pulses || Spec.Duty > 0,
        _ => true,
    };

    /// <summary>How many vehicles it acted on or from while they were on the road, or 1 for a fixed emitter. 0 if it never fired.</summary>
    public int Targets(TrialPlan plan)
    {
        long untilNs = Math.Min(When.UntilNs, plan.DurationNs);
        return !HasStrength || When.FromNs >= untilNs ? 0
            : Spec.XM is not null ? 1
            : Vehicles.Count(vehicle => plan.IsPresentDuring(vehicle, When.FromNs, untilNs));
    }

    public bool ActsOn(Band band) =>
        Spec.Kind is FaultKind.Deaf or FaultKind.StuckTransmitter ? Band == band : (Spec.Band ?? band) == band;
}

/// <summary>A jammer or false interrupter, riding on a vehicle or, with no host, standing where its fault says.</summary>
internal sealed record Emitter(PlannedFault Fault, int? Host);

/// <summary>Answers which faults act on a vehicle when. A node without any costs one array look-up.</summary>
internal sealed class FaultPlan
{
    private const double DefaultPowerLossDb = 20;

    private readonly PlannedFault[]?[] _byVehicle;

    public FaultPlan(int vehicles, IReadOnlyList<PlannedFault> faults)
    {
        All = faults;
        _byVehicle = new PlannedFault[faults.Count == 0 ? 0 : vehicles][];
        var emitters = new List<Emitter>();
        foreach (PlannedFault fault in faults.Where(fault => fault.When.UntilNs > fault.When.FromNs))
        {
            if (fault.IsEmitter)
            {
                emitters.AddRange(fault.Spec.XM is null ? fault.Vehicles.Select(host => new Emitter(fault, host)) : [new(fault, null)]);
                continue;
            }

            foreach (int vehicle in fault.Vehicles)
            {
                _byVehicle[vehicle] = [.. Of(vehicle), fault];
            }
        }

        Emitters = emitters;
    }

    public IReadOnlyList<PlannedFault> All { get; }

    /// <summary>Emitter e transmits as node (number of vehicles + e).</summary>
    public IReadOnlyList<Emitter> Emitters { get; }

    public ReadOnlySpan<PlannedFault> Of(int node) => node < _byVehicle.Length ? _byVehicle[node] : [];

    public bool Has(int node, FaultKind kind, long timeNs, Band? band = null) => During(node, kind, timeNs, timeNs + 1, band);

    public bool During(int node, FaultKind kind, long fromNs, long untilNs, Band? band = null)
    {
        foreach (PlannedFault fault in Of(node))
        {
            if (fault.Spec.Kind == kind && fault.When.OverlapNs(fromNs, untilNs) > 0 && (band is null || fault.ActsOn(band.Value)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The total strength of the faults of a kind that act at a time.</summary>
    public double Sum(int node, FaultKind kind, long timeNs, Func<FaultSpec, double> strength, Band? band = null)
    {
        double sum = 0;
        foreach (PlannedFault fault in Of(node))
        {
            sum += fault.Spec.Kind == kind && fault.When.Covers(timeNs) && (band is null || fault.ActsOn(band.Value)) ? strength(fault.Spec) : 0;
        }

        return sum;
    }

    public double PowerLossDb(int node, Band band, long timeNs) =>
        Sum(node, FaultKind.PowerLoss, timeNs, static spec => spec.LossDb ?? DefaultPowerLossDb, band);

    public long ProcessingDelayNs(int node, long timeNs) => Units.UsToNs(Sum(node, FaultKind.SlowProcessing, timeNs, static spec => spec.DelayUs));

    /// <summary>The share of a replica's power that a vehicle's canceller leaves.</summary>
    public double ResidualShare(int node, long timeNs) => Math.Min(1, Sum(node, FaultKind.PoorCancellation, timeNs, static spec => spec.Residual));

    /// <summary>The share of the power that <c>block-link</c> lets pass, in either direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LinkShare(int a, int b, Band band, long timeNs) =>
        _byVehicle.Length == 0 ? 1 : Math.Min(Blocked(a, b, band, timeNs), Blocked(b, a, band, timeNs));

    /// <summary>Adds the times at which a crash or deafness keeps a vehicle from hearing a band.</summary>
    public void AddOutages(int vehicle, Band band, List<Interval> outages)
    {
        foreach (PlannedFault fault in Of(vehicle))
        {
            if (fault.Spec.Kind == FaultKind.Crash || (fault.Spec.Kind == FaultKind.Deaf && fault.ActsOn(band)))
            {
                outages.Add(fault.When);
            }
        }
    }

    public bool IsOut(int vehicle, Band band, long fromNs, long untilNs) =>
        During(vehicle, FaultKind.Crash, fromNs, untilNs) || During(vehicle, FaultKind.Deaf, fromNs, untilNs, band);

    private double Blocked(int node, int peer, Band band, long timeNs)
    {
        double share = 1;
        foreach (PlannedFault fault in Of(node))
        {
            if (fault.Spec.Kind == FaultKind.BlockLink && fault.When.Covers(timeNs) && fault.ActsOn(band) && fault.Peers?.Contains(peer) != false)
            {
                share *= fault.Spec.LossDb is { } lossDb ? Units.FromDb(-lossDb) : 0;
            }
        }

        return share;
    }
}
