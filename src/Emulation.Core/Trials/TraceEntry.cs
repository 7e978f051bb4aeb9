namespace Emulation.Core;

/// <summary>Asks for a trace of one receiver: around one sender's warnings, or else around the trial's first.</summary>
internal sealed record Watch(int Receiver, int? Sender = null)
{
    /// <summary>The time of the warning of interest. Without it, all times are.</summary>
    public long? AtNs { get; init; }

    public bool IsNear(long timeNs, long marginNs) => AtNs is not { } atNs || Math.Abs(timeNs - atNs) <= marginNs;
}

internal enum TraceKind
{
    /// <summary>A transmission reached the receiver, or was its own.</summary>
    Arrival,

    /// <summary>The receiver detected an interrupt.</summary>
    Detected,

    /// <summary>It decoded a warning for the first time.</summary>
    Decoded,

    /// <summary>It subtracted a replica.</summary>
    Cancelled,
}

/// <summary>One step of what happened at a watched receiver, in its own time: propagation delay is included.</summary>
/// <param name="Kind">What happened.</param>
/// <param name="AtNs">When: for an arrival, its start.</param>
/// <param name="What">The kind of transmission concerned.</param>
/// <param name="Source">Its sender, or −1 for a detection, which does not tell.</param>
/// <param name="Warning">The planned warning's index, or −1.</param>
/// <param name="StartNs">The start of the transmission concerned.</param>
/// <param name="EndNs">Its end.</param>
/// <param name="LevelDb">An arrival's SNR, or the share of a replica that its cancellation left.</param>
/// <param name="SinrDb">A replica's mean SINR before any cancellation.</param>
internal readonly record struct TraceEntry(
    TraceKind Kind, long AtNs, TransmissionKind What, int Source, int Warning, long StartNs, long EndNs, double LevelDb = 0, double SinrDb = 0);
