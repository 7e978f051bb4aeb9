using Emulation.Core;

namespace Emulation.Orchestrator;

// All that passes between a trial's clock and its partitions, and so all that a cluster must carry for one.

/// <summary>Starts a trial on a partition, which answers with <see cref="PartitionAdvanced"/>.</summary>
internal sealed record BeginTrial(TrialRequest Request);

/// <summary>Takes a partition up to but excluding a time, given everything that was announced in the last window.</summary>
internal sealed record AdvancePartition(long UntilNs, Transmission[] News, bool Last)
{
    /// <summary>The warnings that applications raised, in the order in which every book takes them.</summary>
    public PlannedWarning[] Raised { get; init; } = [];
}

/// <summary>What a partition's vehicles announced and, if nothing is announced at all, when it next has work and when it can next announce.</summary>
internal sealed record PartitionAdvanced(Transmission[] News, long NextDueNs, long NextSendNs)
{
    public PlannedWarning[] Raised { get; init; } = [];

    /// <summary>The deliveries that were scored in the window, with their warnings' indices in the book.</summary>
    public PairOutcome[] Scored { get; init; } = [];
}

/// <summary>Asks for a <see cref="PartitionReport"/> as of a time that the partition has reached.</summary>
internal sealed record ReportPartition(long NowNs);

internal sealed record PartitionReport(VehicleOutcome[] Vehicles, TrafficCounts Counts, TraceEntry[] Trace)
{
    public PartCounts Figures { get; init; } = new();

    /// <summary>One report of all, in new arrays.</summary>
    public static PartitionReport Merge(IReadOnlyList<PartitionReport> reports)
    {
        var counts = new TrafficCounts();
        var figures = new PartCounts();
        List<VehicleOutcome> vehicles = [];
        List<TraceEntry> trace = [];
        foreach (PartitionReport report in reports)
        {
            counts.Add(report.Counts);
            figures.Add(report.Figures);
            vehicles.AddRange(report.Vehicles);
            trace.AddRange(report.Trace);
        }

        return new([.. vehicles], counts, [.. trace]) { Figures = figures };
    }
}

/// <summary>An actor threw. Its state is gone, so the trial cannot go on.</summary>
internal sealed record TrialFailed(string Reason)
{
    public static TrialFailed Of(Exception error) => new(Failure.Describe(error.GetBaseException()));
}
