using Emulation.Core;

namespace Emulation;

/// <summary>A queue of 802.11's EDCA.</summary>
public enum AccessCategory
{
    /// <summary>AIFSN 6, and a back-off of 0 to 15 slots.</summary>
    BestEffort,

    /// <summary>AIFSN 2, and a back-off of 0 to <see cref="FrameWaveform.VoiceWindow"/> slots.</summary>
    Voice,
}

/// <summary>
/// What a protocol can do: send and abort in its scheme's waveform, and use the shared pieces, which are EDCA, the
/// placement of replicas and the interrupt.
/// </summary>
public abstract class VehicleRadio
{
    private protected VehicleRadio()
    {
    }

    /// <summary>When all that the vehicle has on the air or scheduled on the scheme's band ends, or else now.</summary>
    public abstract long FreeFromNs { get; }

    /// <summary>How long a packet lasts on the air.</summary>
    public abstract long AirtimeNs(Packet packet);

    /// <summary>Sends a packet now or later, without sensing first.</summary>
    /// <returns>False if the band's one transmitter is taken for any of that time. Nothing is sent then.</returns>
    public abstract bool Send(Packet packet, long startNs);

    /// <summary>
    /// Cuts off the protocol's packet on the air, calls off those scheduled, and empties its EDCA queues.
    /// </summary>
    public abstract void Abort();

    /// <summary>
    /// With a <see cref="FrameWaveform"/>: queues a packet for EDCA, which senses the medium and backs off.
    /// </summary>
    /// <param name="packet">What to send.</param>
    /// <param name="category">Its queue.</param>
    /// <param name="expiresAtNs">It is dropped if it is still queued then.</param>
    /// <param name="repeats">Further copies that follow it, each a SIFS after the last.</param>
    public abstract void Contend(Packet packet, AccessCategory category, long expiresAtNs, int repeats = 0);

    /// <summary>
    /// With a <see cref="ModemWaveform"/>: schedules the replicas of the vehicle's own warning where its placement puts
    /// them. Where receivers cancel, this is the only way to send one, and it works once.
    /// </summary>
    public abstract void SendReplicas(WarningMessage warning);

    /// <summary>
    /// With <see cref="SchemeTraits.RecallNs"/>: the headers that the vehicle decoded in the slots that began in a
    /// time, oldest first and without their packets' data. A slot is known <c>radio.reaction_us</c> after its end.
    /// </summary>
    public abstract IReadOnlyList<Reception> RecallHeaders(long fromNs, long untilNs);

    /// <summary>As <see cref="RecallHeaders"/>, for the power that the vehicle measured.</summary>
    public abstract IReadOnlyList<PowerReading> RecallPower(long fromNs, long untilNs);

    /// <summary>Aborts the vehicle's ordinary frame, and holds further ones until a time.</summary>
    public abstract void HoldOrdinaryTraffic(long untilNs);

    /// <summary>
    /// Step 1 of Algorithm 1: sends a PIS, and holds the vehicle's own ordinary traffic for one deadline.
    /// </summary>
    public abstract void SendInterrupt();

    /// <summary>Steps 2 and 3 of Algorithm 1: holds ordinary traffic, and relays a PIS as a SIS.</summary>
    public abstract void ObeyInterrupt(InterruptKind kind);
}
