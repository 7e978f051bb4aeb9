using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>
/// A vehicle's protocol and applications from one start to the next. It tells each what it asked to be told.
/// </summary>
internal sealed class PartStack
{
    private readonly VehicleMac _mac;
    private readonly SchemeTraits _traits;
    private readonly RecentWarnings _known = new();
    private readonly Transceiver _radio;
    private readonly PartHost<VehicleProtocol> _protocol;
    private readonly PartHost<Application>[] _applications;
    private readonly Forwarder? _forwarder;
    private bool _toldBusy;

    public PartStack(VehicleMac mac)
    {
        ScenarioParts parts = mac.Plan.Scenario.Parts;
        _mac = mac;
        _traits = parts.Traits;
        _radio = new(mac, _known);
        _protocol = new(mac, parts.Scheme, _radio);
        _applications = parts.Applications.Count == 0 ? [] : new PartHost<Application>[parts.Applications.Count];
        for (int i = 0; i < _applications.Length; i++)
        {
            _applications[i] = new(mac, parts.Applications[i], _radio);
        }

        if (mac.Plan.Scenario.Forwarding.Hops > 0)
        {
            _forwarder =
                new(mac, (warning, dueAtNs) => _protocol.Call(protocol => protocol.OnForward(warning, dueAtNs)));
        }
    }

    public void Start() => TellAll(static part => part.OnStart());

    public void Crash() => TellAll(static part => part.OnCrash());

    public void Warn(WarningMessage warning, bool planned)
    {
        _known.Add(warning, _mac.NowNs);
        _radio.MediumIsKnown = planned;
        _protocol.Call(static (protocol, message) => protocol.OnWarning(message), warning);
        _radio.MediumIsKnown = false;
    }

    public void Heartbeat(Packet heartbeat) =>
        _protocol.Call(static (protocol, packet) => protocol.OnHeartbeat(packet), heartbeat);

    public void Sent(Packet packet) => _protocol.Call(static (protocol, sent) => protocol.OnSent(sent), packet);

    public void Interrupt(InterruptKind kind, bool spurious)
    {
        _radio.InterruptWasSpurious = spurious;
        _protocol.Call(static (protocol, detected) => protocol.OnInterrupt(detected), kind);
    }

    public void Medium(bool busy)
    {
        if (busy != _toldBusy)
        {
            _toldBusy = busy;
            _protocol.Call(static (protocol, state) => protocol.OnMedium(state), busy);
        }
    }

    public void Hear(Hearing heard)
    {
        if (heard.Reception is not { } reception)
        {
            _protocol.Call(static (protocol, reading) => protocol.OnPower(reading), heard.Reading!);
            return;
        }

        bool isNew = reception.Warning is { } warning && _known.Add(warning, _mac.NowNs);
        Tell(_protocol, _traits.Listens, reception);
        _forwarder?.Hear(reception, isNew);

        // An application hears of each warning once, by whichever copy came first.
        Reception once = isNew || reception.Warning is null ? reception : reception with { Warning = null };
        foreach (PartHost<Application> application in _applications)
        {
            Tell(application, application.Listens, once);
        }
    }

    // A channel works out what any part listens for, so each gets only its share of that.
    private static void Tell<TPart>(PartHost<TPart> host, Receptions listens, Reception reception)
        where TPart : VehiclePart
    {
        bool wantsWarning = reception.Warning is not null && listens.HasFlag(Receptions.Warnings);
        bool wantsPacket = (reception.IsHeartbeat || !reception.Header.IsEmpty) && listens.HasFlag(Receptions.Packets);
        if (wantsWarning || wantsPacket)
        {
            host.Call(static (part, received) => part.OnReception(received), reception);
        }
    }

    private void TellAll(Action<VehiclePart> handler)
    {
        _protocol.Call(handler);
        foreach (PartHost<Application> application in _applications)
        {
            application.Call(handler);
        }
    }
}
