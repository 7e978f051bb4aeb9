namespace Emulation.Channels;

/// <summary>A message decoded or a replica cancelled at a receiver.</summary>
/// <param name="Carrier">An arrival with that message, though perhaps another of its replicas.</param>
/// <param name="StartNs">Where the replica began.</param>
/// <param name="AtNs">When it was done.</param>
/// <param name="Cancelled">Whether it is a cancellation.</param>
/// <param name="RemainingDb">The power that a cancellation left, relative to before.</param>
internal readonly record struct Decoding(Arrival Carrier, long StartNs, long AtNs, bool Cancelled = false, double RemainingDb = 0)
{
    public int Warning => Carrier.Emission.Warning;

    /// <summary>The sender, or whoever forwarded this copy.</summary>
    public int Source => Carrier.Emission.Source;
}
