using System.Buffers.Binary;
using System.IO.Hashing;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>How a trial left one vehicle. Times that never came are <see cref="Units.Never"/>.</summary>
internal readonly record struct VehicleOutcome(int Vehicle, MacState State, InterruptKind? Heard, long SilencedAtNs, long RelayedAtNs);

/// <summary>Everything a trial produced, in an order that does not depend on where it ran.</summary>
/// <param name="Trial">Its number, from 0.</param>
/// <param name="Warnings">
/// Those of its first <see cref="Stretch"/>, which in all but long trials is the only one.
/// </param>
/// <param name="Outcomes">Those of the same stretch.</param>
/// <param name="Vehicles">By index. A stored trial may have only some: see <see cref="Study.AsStored"/>.</param>
/// <param name="Counts">Summed over the vehicles.</param>
/// <param name="FaultTargets">For each fault, how many vehicles or emitters it acted through: 0 if it never fired.</param>
/// <param name="Watched">The vehicle that the trace is of, or −1.</param>
/// <param name="Trace">In time order. It counts warnings across the stretches.</param>
internal sealed record TrialResult(
    int Trial, PlannedWarning[] Warnings, PairOutcome[] Outcomes, VehicleOutcome[] Vehicles, TrafficCounts Counts, int[] FaultTargets, int Watched, TraceEntry[] Trace)
{
    public Baseline? Baseline { get; init; }

    /// <summary>What the parts counted.</summary>
    public PartCounts Figures { get; init; } = new();

    /// <summary>The windows of virtual time that it took. No part of the outcome.</summary>
    public long Windows { get; init; }

    /// <summary>The stretches after the first.</summary>
    public IReadOnlyList<SpilledStretch> Later { get; init; } = [];

    /// <summary>Every stretch in order, read one at a time.</summary>
    public IEnumerable<Stretch> Stretches() => Later.Select(later => later.Read()).Prepend(new(Warnings, Outcomes));

    /// <summary>Every due delivery, by the warning's time, its sender and the receiver.</summary>
    public IEnumerable<(PlannedWarning Warning, PairOutcome Pair)> Deliveries()
    {
        foreach (Stretch stretch in Stretches())
        {
            foreach (PairOutcome pair in stretch.Outcomes)
            {
                yield return (stretch.Warnings[pair.Warning], pair);
            }
        }
    }

    /// <summary>The same trial with only the stretches that reach into a time, joined into one.</summary>
    public TrialResult During(Interval time)
    {
        List<PlannedWarning> warnings = [];
        List<PairOutcome> outcomes = [];
        int skipped = 0;
        foreach (Stretch stretch in Stretches())
        {
            if (stretch.Warnings.Length == 0 || stretch.Warnings[0].AtNs >= time.UntilNs)
            {
                break;
            }

            if (stretch.Warnings[^1].AtNs < time.FromNs)
            {
                skipped += stretch.Warnings.Length;
                continue;
            }

            outcomes.AddRange(stretch.Outcomes.Select(pair => pair with { Warning = warnings.Count + pair.Warning }));
            warnings.AddRange(stretch.Warnings);
        }

        TraceEntry Renumbered(TraceEntry entry)
        {
            int place = entry.Warning - skipped;
            return entry with { Warning = place >= 0 && place < warnings.Count ? place : -1 };
        }

        TraceEntry[] trace = [.. Trace.Select(Renumbered)];
        return this with { Warnings = [.. warnings], Outcomes = [.. outcomes], Trace = trace, Later = [] };
    }

    /// <summary>A hash of every outcome and its time. It does not depend on where the stretches were cut.</summary>
    public UInt128 Digest()
    {
        var hash = new XxHash128();
        long warnings = 0;
        long outcomes = 0;
        foreach (Stretch stretch in Stretches())
        {
            warnings += stretch.Warnings.Length;
            outcomes += stretch.Outcomes.Length;
        }

        Add([Trial, warnings, outcomes, Vehicles.Length]);
        foreach (PlannedWarning warning in Stretches().SelectMany(stretch => stretch.Warnings))
        {
            Add([warning.Sender, warning.AtNs]);
        }

        ForEachOutcome((warning, pair) => Add([warning, pair.Receiver, pair.LatencyNs, (long?)pair.Cause ?? -1]));
        Array.ForEach(Vehicles, vehicle => Add([(long?)vehicle.Heard ?? -1, vehicle.SilencedAtNs, vehicle.RelayedAtNs]));
        Add(Counts.Values);
        ForEachOutcome((warning, pair) =>
        {
            if (pair.Via is { } via)
            {
                Add([warning, pair.Receiver, via]);
            }
        });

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

    // The action also gets the warning's place among all of the trial's.
    private void ForEachOutcome(Action<long, PairOutcome> action)
    {
        long earlier = 0;
        foreach (Stretch stretch in Stretches())
        {
            foreach (PairOutcome pair in stretch.Outcomes)
            {
                action(earlier + pair.Warning, pair);
            }

            earlier += stretch.Warnings.Length;
        }
    }
}
