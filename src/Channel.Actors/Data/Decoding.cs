namespace Emulation.Channels;

/// <summary>
/// The share of an arrival's power that is still there after a receiver has cancelled all it can. It is null unless
/// the receiver decoded that message and its scheme cancels.
/// </summary>
internal delegate double? ShareLeft(Arrival arrival);

/// <summary>A message decoded or a replica cancelled at a receiver.</summary>
/// <param name="Carrier">The replica that was cancelled. For a decoding, any arrival with that message.</param>
/// <param name="StartNs">Where the replica began.</param>
/// <param name="AtNs">When it was done.</param>
/// <param name="Cancelled">Whether it is a cancellation.</param>
internal readonly record struct Decoding(Arrival Carrier, long StartNs, long AtNs, bool Cancelled = false)
{
    public int Warning => Carrier.Emission.Warning;

    /// <summary>The sender, or whoever forwarded this copy.</summary>
    public int Source => Carrier.Emission.Source;
}
