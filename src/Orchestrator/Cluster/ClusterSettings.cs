using System.Net;
using System.Net.Sockets;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Where a cluster meets, and how patient it is. The defaults are those of <c>--workers</c>.</summary>
internal sealed record ClusterSettings
{
    /// <summary>What messages call these settings. It is safe to print.</summary>
    public string Source { get; init; } = "--workers";

    public string CoordinatorHost { get; init; } = "127.0.0.1";

    /// <summary>0 takes any free port.</summary>
    public int CoordinatorPort { get; init; }

    /// <summary>The workers that a run waits for before its first trial.</summary>
    public int MinWorkers { get; init; } = 1;

    /// <summary>How long a run waits for workers.</summary>
    public TimeSpan Wait { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>The silence after which a node counts as lost.</summary>
    public TimeSpan LostAfter { get; init; } = TimeSpan.FromSeconds(6);

    /// <summary>How long a worker may have work without finishing one window of virtual time.</summary>
    public TimeSpan StalledAfter { get; init; } = TimeSpan.FromMinutes(10);

    public ClusterTls? Tls { get; init; }

    /// <summary>The explicit consent to leave loopback without TLS.</summary>
    public bool Insecure { get; init; }

    public static bool IsHost(string host) => Uri.CheckHostName(host) != UriHostNameType.Unknown;

    /// <summary>The address that a host's name stands for, IPv4 if it has one. Nodes are known by address, so that they agree however they spell it.</summary>
    public IPAddress Resolve(string host)
    {
        // Checked before the name is even looked up.
        bool literal = IPAddress.TryParse(host, out IPAddress? address);
        if (!(literal ? IPAddress.IsLoopback(address!) : host == "localhost") && Tls is null && !Insecure)
        {
            throw new BadInputException($"{Source}: {TerminalText.Quote(host)} is not a loopback address, so the cluster needs 'tls' "
                + "(see 'v2xemu certificates --help'). On a network that you trust entirely, 'insecure: true' does without.");
        }

        if (IPAddress.Any.Equals(address) || IPAddress.IPv6Any.Equals(address))
        {
            throw new BadInputException($"{Source}: {TerminalText.Quote(host)} is no address that other nodes can reach. Name one of the host's own.");
        }

        try
        {
            return address ?? (host == "localhost" ? IPAddress.Loopback : Dns.GetHostAddresses(host).OrderBy(found => found.AddressFamily).First());
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new BadInputException($"{Source}: cannot find the host {TerminalText.Quote(host)}: {error.Message}");
        }
    }
}
