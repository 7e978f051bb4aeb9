using System.Net;
using System.Net.Sockets;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Finds a worker's way to its coordinator, whose name may be unknown at first and may move.</summary>
internal sealed class CoordinatorFinder
{
    private readonly ClusterSettings _settings;
    private readonly IPAddress? _bind;
    private readonly IPAddress? _advertise;
    private string? _obstacle;
    private bool _hasWarnedOfLoopback;

    /// <summary>Throws for what waiting cannot mend, such as an address off loopback without TLS.</summary>
    public CoordinatorFinder(ClusterSettings settings)
    {
        settings.RequireAllowed(settings.CoordinatorHost);
        _settings = settings;
        (_bind, _advertise) = NodeAddresses.Given(settings);
    }

    /// <summary>The coordinator's address and the worker's own, or null if there is no way just now.</summary>
    public (IPEndPoint Coordinator, NodeAddresses Own)? Find()
    {
        string name = TerminalText.Quote(_settings.CoordinatorHost);
        if (_settings.AddressesOf(_settings.CoordinatorHost) is not [var coordinator, ..])
        {
            Report($"Cannot find the coordinator's host {name}");
            return null;
        }

        bool isMisleading =
            IPAddress.IsLoopback(coordinator) && !ClusterSettings.SaysLoopback(_settings.CoordinatorHost);
        if (isMisleading && !_hasWarnedOfLoopback)
        {
            _hasWarnedOfLoopback = true;
            PlainLog.Warning(
                $"{name} is {coordinator} on this host. If the coordinator has another address, give that");
        }

        try
        {
            NodeAddresses own = OwnAddresses(AddressFacing(coordinator));
            _obstacle = null;
            return (new IPEndPoint(coordinator, _settings.CoordinatorPort), own);
        }
        catch (SocketException error)
        {
            Report($"Cannot reach the coordinator at {coordinator}: {error.Message}");
            return null;
        }
    }

    /// <summary>Whether the name now stands for other addresses. A name server that fails has not moved it.</summary>
    public bool HasMovedFrom(IPAddress address) =>
        _settings.AddressesOf(_settings.CoordinatorHost) is { Length: > 0 } found && !found.Contains(address);

    // Connecting a datagram socket sends nothing. It only asks the routing table.
    private static IPAddress AddressFacing(IPAddress coordinator)
    {
        using var probe = new Socket(coordinator.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        probe.Connect(coordinator, ClusterFile.DefaultPort);
        return ((IPEndPoint)probe.LocalEndPoint!).Address;
    }

    private NodeAddresses OwnAddresses(IPAddress facing)
    {
        var bound = new IPEndPoint(_bind ?? facing, _settings.Bind?.Port ?? _settings.Advertise?.Port ?? 0);
        IPAddress listening = ClusterSettings.IsWildcard(bound.Address) ? facing : bound.Address;
        var advertised = new IPEndPoint(_advertise ?? listening, _settings.Advertise?.Port ?? 0);
        if (IPAddress.IsLoopback(advertised.Address) && !IPAddress.IsLoopback(facing))
        {
            PlainLog.Warning($"This worker calls itself {advertised.Address}, which no other host can reach");
        }

        return new(bound, advertised);
    }

    // A worker may wait for days, and once is enough to hear why.
    private void Report(string obstacle)
    {
        if (obstacle != _obstacle)
        {
            _obstacle = obstacle;
            PlainLog.Warning($"{obstacle}. Trying again until that changes");
        }
    }
}
