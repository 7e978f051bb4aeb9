using Akka.Actor;
using Akka.TestKit;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Vehicles;

namespace Emulation.TestKit;

/// <summary>A probed vehicle's receiver detected an interrupt, and had processed it by this time.</summary>
/// <param name="AtMs">When its MAC would have learnt of it.</param>
/// <param name="Kind">What the detector took it for.</param>
public sealed record InterruptDetected(double AtMs, InterruptKind Kind);

/// <summary>A probed vehicle's carrier sensing changed.</summary>
/// <param name="AtMs">When.</param>
/// <param name="Band">The service or the control channel.</param>
/// <param name="Busy">The new state.</param>
public sealed record MediumChanged(double AtMs, Band Band, bool Busy);

/// <summary>Stands in for a vehicle's MAC, to test what the channels and the other vehicles do. Its receivers are the real ones.</summary>
public sealed class VehicleProbe
{
    private readonly TestRoad _road;
    private readonly List<Func<Scenario, Transmission>> _script = [];

    internal VehicleProbe(TestRoad road, TestProbe inbox) => (_road, Inbox) = (road, inbox);

    /// <summary>Gets an <see cref="InterruptDetected"/> or <see cref="MediumChanged"/> for all that the vehicle hears.</summary>
    public TestProbe Inbox { get; }

    /// <summary>Sends a PIS or a SIS.</summary>
    public VehicleProbe SendInterrupt(InterruptKind kind, double atMs) => Add(scenario => new(
        0, 0, Band.Ism, kind == InterruptKind.Pis ? TransmissionKind.Pis : TransmissionKind.Sis,
        Units.MsToNs(atMs), Units.MsToNs(atMs) + scenario.Interrupt.SignalNs(), scenario.Interrupt.TxPowerDbm));

    /// <summary>Sends an ordinary frame on the service channel or a heartbeat on the control channel, without sensing first.</summary>
    public VehicleProbe SendFrame(Band band, double atMs, double lengthMs)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(lengthMs);
        TransmissionKind kind = band switch
        {
            Band.Service => TransmissionKind.Ordinary,
            Band.Control => TransmissionKind.Heartbeat,
            _ => throw new ArgumentOutOfRangeException(nameof(band), "Frames go on the service or the control channel."),
        };
        return Add(scenario => new(0, 0, band, kind, Units.MsToNs(atMs), Units.MsToNs(atMs + lengthMs), scenario.Radio.TxPowerDbm));
    }

    internal Props StandIn(Study study, int vehicle)
    {
        Transmission[] script = [.. _script.Select((make, i) => make(study.Scenario) with { Source = vehicle, Sequence = i })];
        return ActorRecipe.Of(() => new ScriptedVehicle(study, vehicle, script, Inbox));
    }

    private VehicleProbe Add(Func<Scenario, Transmission> step)
    {
        _road.Change(() => _script.Add(step));
        return this;
    }

    private sealed class ScriptedVehicle(Study study, int vehicle, Transmission[] script, IActorRef inbox) : UntypedActor
    {
        private readonly IActorRef _receivers = Context.ActorOf(ActorRecipe.Of(() => new VehicleActor(vehicle, new(study.Scenario, study.Access))));
        private readonly HashSet<Band> _busy = [];

        protected override void OnReceive(object message)
        {
            switch (message)
            {
                case Begin:
                    _receivers.Tell(message, Self);
                    Sender.Tell(Answer(script));
                    break;
                case Step step:
                    Array.ForEach(step.Events, Tell);
                    Sender.Tell(Answer([]));
                    break;
                case ReportAt:
                    Sender.Tell(new VehicleReport(vehicle, MacState.Idle, null, Units.Never, Units.Never, new()));
                    break;
                case IAntennaRequest:
                    _receivers.Forward(message);
                    break;
            }
        }

        private Stepped Answer(Transmission[] sent) => new(vehicle, sent, Units.Never, Units.Never, SenseServiceFromNs: 0, SenseControlFromNs: 0);

        private void Tell(RadioEvent heard)
        {
            double atMs = Units.NsToMs(heard.AtNs);
            if (heard.Band == Band.Ism)
            {
                inbox.Tell(new InterruptDetected(atMs, heard.Interrupt));
            }
            else if (heard.Kind == RadioEventKind.Busy ? _busy.Add(heard.Band) : _busy.Remove(heard.Band))
            {
                inbox.Tell(new MediumChanged(atMs, heard.Band, heard.Kind == RadioEventKind.Busy));
            }
        }
    }
}
