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

    /// <summary>Where this node listens, if the user said so.</summary>
    public HostAndPort? Bind { get; init; }

    /// <summary>Where the others reach this node, if the user said so.</summary>
    public HostAndPort? Advertise { get; init; }

    /// <summary>The addresses of a name. Tests put their own names here.</summary>
    public Func<string, IPAddress[]> LookUp { get; init; } = Dns.GetHostAddresses;

    /// <summary>The workers that a run waits for before its first trial.</summary>
    public int MinWorkers { get; init; } = 1;

    /// <summary>How long a run waits for workers, and a worker for its one run.</summary>
    public TimeSpan Wait { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>The silence after which a node counts as lost.</summary>
    public TimeSpan LostAfter { get; init; } = TimeSpan.FromSeconds(6);

    /// <summary>How long a worker may have work without finishing one window of virtual time.</summary>
    public TimeSpan StalledAfter { get; init; } = TimeSpan.FromMinutes(10);

    public ClusterTls? Tls { get; init; }

    /// <summary>The explicit consent to leave loopback without TLS.</summary>
    public bool Insecure { get; init; }

    public static bool IsHost(string host) => Uri.CheckHostName(host) != UriHostNameType.Unknown;

    public static bool IsWildcard(IPAddress? address) =>
        IPAddress.Any.Equals(address) || IPAddress.IPv6Any.Equals(address);

    /// <summary>Whether a host is loopback by its spelling alone, whatever a name server says.</summary>
    public static bool SaysLoopback(string host) =>
        IPAddress.TryParse(host, out IPAddress? address) ? IPAddress.IsLoopback(address) : host == "localhost";

    /// <summary>Throws unless a node may listen at this host or connect to it. Nothing is looked up.</summary>
    public void RequireAllowed(string host, bool mayBeWildcard = false)
    {
        if (!SaysLoopback(host) && Tls is null && !Insecure)
        {
            throw new BadInputException(
                $"{Source}: {TerminalText.Quote(host)} is not a loopback address, so the cluster needs 'tls' "
                + "in its file (see 'v2xemu certificates --help'). On a network that you trust entirely, "
                + "'insecure: true' or --insecure does without.");
        }

        if (!mayBeWildcard && IPAddress.TryParse(host, out IPAddress? address) && IsWildcard(address))
        {
            throw new BadInputException(
                $"{Source}: {TerminalText.Quote(host)} is no address that other nodes can reach. "
                + "Name one of the host's own, with --coordinator or --advertise.");
        }
    }

    /// <summary>Nodes are known by address, so that they agree however they spell it.</summary>
    public IPAddress Resolve(string host, bool mayBeWildcard = false)
    {
        RequireAllowed(host, mayBeWildcard);
        return AddressesOf(host).FirstOrDefault()
            ?? throw new BadInputException($"{Source}: cannot find the host {TerminalText.Quote(host)}.");
    }

    /// <summary>
    /// What a host stands for just now, with the address to use first. Empty if its name is not known.
    /// </summary>
    public IPAddress[] AddressesOf(string host)
    {
        if (IPAddress.TryParse(host, out IPAddress? literal) || host == "localhost")
        {
            return [literal ?? IPAddress.Loopback];
        }

        try
        {
            // A host's own name may give loopback beside its real address. Of several real ones, only the user can
            // choose.
            IPAddress[] found = [.. LookUp(host).Distinct().OrderBy(address => address.AddressFamily)];
            IPAddress[] real = Array.FindAll(
                found, address => !IPAddress.IsLoopback(address) && address.AddressFamily == found[0].AddressFamily);
            return real.Length == 1 ? real : found;
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return [];
        }
    }
}
