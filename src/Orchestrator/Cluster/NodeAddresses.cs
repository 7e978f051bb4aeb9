using System.Net;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Where a node listens, and where the others reach it. Address translation makes the two differ.</summary>
/// <param name="Bound">Port 0 takes any free one.</param>
/// <param name="Advertised">Port 0 is the bound one. Akka drops what is sent to a node under any other address.</param>
internal sealed record NodeAddresses(IPEndPoint Bound, IPEndPoint Advertised)
{
    /// <summary>What the user should hear about these addresses, if anything.</summary>
    public string? Warning { get; private init; }

    /// <summary>Unless told otherwise, the coordinator listens where workers look for it.</summary>
    public static NodeAddresses OfCoordinator(ClusterSettings settings)
    {
        (IPAddress? bind, IPAddress? advertise) = Given(settings);
        IPAddress meeting = settings.Resolve(settings.CoordinatorHost);
        string? warning = null;

        // Debian gives a host's own name the address 127.0.1.1, which is not what other hosts find for it.
        if (IPAddress.IsLoopback(meeting) && !ClusterSettings.SaysLoopback(settings.CoordinatorHost))
        {
            string cause = $"{TerminalText.Quote(settings.CoordinatorHost)} is {meeting} on this host";
            if (advertise is null && ClusterSettings.IsWildcard(bind))
            {
                throw new BadInputException(
                    $"{cause}, which no other can reach. Add --advertise with its real address.");
            }

            meeting = advertise ?? bind ?? meeting;
            if (IPAddress.IsLoopback(meeting))
            {
                warning = $"{cause}, so the coordinator listens on loopback and no other host can join. "
                    + "Add --bind with its real address, or mend /etc/hosts";
            }
        }

        var bound = new IPEndPoint(bind ?? meeting, settings.Bind?.Port ?? settings.CoordinatorPort);
        var advertised = new IPEndPoint(advertise ?? meeting, settings.Advertise?.Port ?? settings.CoordinatorPort);
        if (IPAddress.IsLoopback(bound.Address) && !IPAddress.IsLoopback(advertised.Address))
        {
            warning ??= $"The coordinator calls itself {advertised.Address}, but --bind makes it listen on "
                + $"{bound.Address}, which no other host can reach";
        }

        return new(bound, advertised) { Warning = warning };
    }

    /// <summary>The addresses of <c>--bind</c> and <c>--advertise</c>, where they are given.</summary>
    public static (IPAddress? Bind, IPAddress? Advertise) Given(ClusterSettings settings)
    {
        IPAddress? Find(HostAndPort? given, bool mayBeWildcard) =>
            given?.Host is null ? null : (settings with { Source = given.Flag }).Resolve(given.Host, mayBeWildcard);

        return (Find(settings.Bind, mayBeWildcard: true), Find(settings.Advertise, mayBeWildcard: false));
    }
}
