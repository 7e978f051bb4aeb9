using System.Buffers.Binary;
using System.IO.Hashing;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>How a trial left one vehicle. Times that never came are <see cref="Units.Never"/>.</summary>
internal readonly record struct VehicleOutcome(int Vehicle, MacState State, InterruptKind? Heard, long SilencedAtNs, long RelayedAtNs);

/// <summary>Everything a trial produced, in an order that does not depend on where it ran.</summary>
/// <param name="Trial">Its number, from 0.</param>
/// <param name="Warnings">The warnings, planned and raised, by time and then sender. The outcomes index them.</param>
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

    /// <summary>What the parts counted.</summary>
    public PartCounts Figures { get; init; } = new();

    /// <summary>The windows of virtual time that it took. No part of the outcome.</summary>
    public long Windows { get; init; }

    /// <summary><paramref name="warnings"/> are in the order in which the reports index them.</summary>
    public static TrialResult Of(TrialPlan plan, PlannedWarning[] warnings, IReadOnlyList<PartitionReport> reports)
    {
        PartitionReport all = PartitionReport.Merge(reports);
        if (warnings.Length > plan.Warnings.Count)
        {
            PutInTimeOrder(warnings, all);
        }

        PairOutcome[] outcomes = all.Outcomes;
        Array.Sort(Array.ConvertAll(outcomes, pair => ((long)pair.Warning << 32) + pair.Receiver), outcomes);
        var vehicles = new VehicleOutcome[plan.Presence.Count];
        foreach (VehicleOutcome vehicle in all.Vehicles)
        {
            vehicles[vehicle.Vehicle] = vehicle;
        }

        int[] targets = [.. plan.Faults.All.Select(fault => fault.Targets(plan))];
        TraceEntry[] trace = [.. all.Trace.OrderBy(entry => entry.AtNs)];
        return new(plan.Trial, warnings, outcomes, vehicles, all.Counts, targets, plan.Watch?.Receiver ?? -1, trace) { Figures = all.Figures };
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
        foreach (PairOutcome pair in Outcomes.Where(pair => pair.Via is not null))
        {
            Add([pair.Warning, pair.Receiver, pair.Via!.Value]);
        }

        foreach ((string part, string figure, long total) in Figures.All)
        {
            Add([(long)RandomStream.Derive(0, $"{part}.{figure}"), total]);
        }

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

    // Raised warnings were numbered after the planned ones, in the order in which they became known.
    private static void PutInTimeOrder(PlannedWarning[] warnings, PartitionReport report)
    {
        PlannedWarning[] asNumbered = [.. warnings];
        Array.Sort(warnings);
        int[] places = Array.ConvertAll(asNumbered, warning => Array.BinarySearch(warnings, warning));
        foreach (ref PairOutcome pair in report.Outcomes.AsSpan())
        {
            pair = pair with { Warning = places[pair.Warning] };
        }

        foreach (ref TraceEntry entry in report.Trace.AsSpan())
        {
            entry = entry.Warning < 0 ? entry : entry with { Warning = places[entry.Warning] };
        }
    }
}
