using Emulation.Core;

namespace Emulation;

/// <summary>
/// Decides what one vehicle puts on the air, and when. It is told of events, and acts through its <see cref="Radio"/>.
/// Its <see cref="SchemeTraits"/> say which of the optional events it gets.
/// </summary>
public abstract class VehicleProtocol : VehiclePart
{
    /// <summary>The vehicle's transceivers.</summary>
    protected VehicleRadio Radio => Host.Radio;

    /// <summary>
    /// The vehicle has generated a warning, which is due <see cref="VehiclePart.DeadlineNs"/> from now.
    /// </summary>
    public abstract void OnWarning(WarningMessage warning);

    /// <summary>
    /// With <see cref="SchemeTraits.Forwards"/>: it is time to send one copy of another vehicle's warning.
    /// </summary>
    /// <param name="warning">The warning as it was received.</param>
    /// <param name="dueAtNs">Its first deadline.</param>
    public virtual void OnForward(WarningMessage warning, long dueAtNs) =>
        throw new RuleBrokenException("Its traits say that it forwards, so it must override OnForward.");

    /// <summary>With <see cref="SchemeTraits.CarriesHeartbeats"/>: the vehicle has a heartbeat to send.</summary>
    public virtual void OnHeartbeat(Packet heartbeat) =>
        throw new RuleBrokenException("Its traits say that it carries heartbeats, so it must override OnHeartbeat.");

    /// <summary>
    /// With <see cref="SchemeTraits.UsesInterrupt"/>: an interrupt was detected. By default it is obeyed. Of a crowd's
    /// SISs it is told of the first, the last and some between, so their number means little.
    /// </summary>
    public virtual void OnInterrupt(InterruptKind kind) => Radio.ObeyInterrupt(kind);

    /// <summary>A packet that was handed to <see cref="VehicleRadio.Contend"/> has just gone onto the air.</summary>
    public virtual void OnSent(Packet packet)
    {
    }

    /// <summary>
    /// With <see cref="Receptions.Medium"/>: the scheme's band has turned busy or idle. It starts idle.
    /// </summary>
    public virtual void OnMedium(bool busy)
    {
    }

    /// <summary>
    /// With <see cref="Receptions.Power"/>: the radio has measured a slot, <c>radio.reaction_us</c> ago.
    /// </summary>
    public virtual void OnPower(PowerReading reading)
    {
    }
}
