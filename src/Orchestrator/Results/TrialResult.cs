using System.Buffers.Binary;
using System.IO.Hashing;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>How a trial left one vehicle. Times that never came are <see cref="Units.Never"/>.</summary>
internal readonly record struct VehicleOutcome(int Vehicle, MacState State, InterruptKind? Heard, long SilencedAtNs, long RelayedAtNs);

/// <summary>The same trial without its faults, compared pair by pair.</summary>
internal sealed record Baseline(long Lost, long LostOnlyWithFaults, long LostOnlyWithout, long LatencySumNs, TrafficCounts Counts)
{
    public static Baseline Of(TrialResult faulty, TrialResult sound)
    {
        (bool With, bool Without)[] lost = [.. faulty.Outcomes.Zip(sound.Outcomes, (with, without) => (with.Cause is not null, without.Cause is not null))];
        return new(
            lost.Count(pair => pair.Without),
            lost.Count(pair => pair is (true, false)),
            lost.Count(pair => pair is (false, true)),
            sound.Outcomes.Sum(pair => pair.Cause is null ? pair.LatencyNs : 0),
            sound.Counts);
    }
}

/// <summary>Everything a trial produced, in an order that does not depend on where it ran.</summary>
/// <param name="Trial">Its number, from 0.</param>
/// <param name="Warnings">The planned warnings, which the outcomes index.</param>
/// <param name="Outcomes">By warning, then receiver.</param>
/// <param name="Vehicles">By index.</param>
/// <param name="Counts">Summed over the vehicles.</param>
/// <param name="FaultTargets">For each fault, how many vehicles or emitters it acted through: 0 if it never fired.</param>
/// <param name="Watched">The vehicle that the trace is of, or −1.</param>
/// <param name="Trace">In time order.</param>
internal sealed record TrialResult(
    int Trial, PlannedWarning[] Warnings, PairOutcome[] Outcomes, VehicleOutcome[] Vehicles, TrafficCounts Counts, int[] FaultTargets, int Watched, TraceEntry[] Trace)
{
    public Baseline? Baseline { get; init; }

    /// <summary>The windows of virtual time that it took. No part of the outcome.</summary>
    public long Windows { get; init; }

    public static TrialResult Of(TrialPlan plan, IReadOnlyList<PartitionReport> reports)
    {
        PartitionReport all = PartitionReport.Merge(reports);
        PairOutcome[] outcomes = all.Outcomes;
        Array.Sort(Array.ConvertAll(outcomes, pair => ((long)pair.Warning << 32) + pair.Receiver), outcomes);
        var vehicles = new VehicleOutcome[plan.Presence.Count];
        foreach (VehicleOutcome vehicle in all.Vehicles)
        {
            vehicles[vehicle.Vehicle] = vehicle;
        }

        int[] targets = [.. plan.Faults.All.Select(fault => fault.Targets(plan))];
        return new(plan.Trial, [.. plan.Warnings], outcomes, vehicles, all.Counts, targets, plan.Watch?.Receiver ?? -1, [.. all.Trace.OrderBy(entry => entry.AtNs)]);
    }

    /// <summary>A hash of every outcome and its time.</summary>
    public UInt128 Digest()
    {
        var hash = new XxHash128();
        Add([Trial, Warnings.Length, Outcomes.Length, Vehicles.Length]);
        Array.ForEach(Warnings, warning => Add([warning.Sender, warning.AtNs]));
        Array.ForEach(Outcomes, pair => Add([pair.Warning, pair.Receiver, pair.LatencyNs, (long?)pair.Cause ?? -1]));
        Array.ForEach(Vehicles, vehicle => Add([(long?)vehicle.Heard ?? -1, vehicle.SilencedAtNs, vehicle.RelayedAtNs]));
        Add(Counts.Values);
        return hash.GetCurrentHashAsUInt128();

        void Add(ReadOnlySpan<long> values)
        {
            Span<byte> bytes = stackalloc byte[values.Length * sizeof(long)];
            for (int i = 0; i < values.Length; i++)
            {
                BinaryPrimitives.WriteInt64LittleEndian(bytes[(i * sizeof(long))..], values[i]);
            }

            hash.Append(bytes);
        }
    }
}
