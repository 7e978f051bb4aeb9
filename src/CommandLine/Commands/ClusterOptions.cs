using System.CommandLine;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Cli.Commands;

/// <summary>
/// The options that say where a cluster meets, for the coordinator and workers alike. They override its file.
/// </summary>
internal sealed class ClusterOptions
{
    private readonly Option<string> _file = new("--cluster")
    {
        Description = "The cluster file, which the coordinator and its workers share.",
        HelpName = "FILE",
    };

    private readonly Option<string> _coordinator = new("--coordinator")
    {
        Description = $"Where workers find the coordinator. [default port: the file's, or {ClusterFile.DefaultPort}]",
        HelpName = "HOST:PORT",
    };

    private readonly Option<string> _bind = new("--bind")
    {
        Description = "Where this process listens, such as 0.0.0.0:25521 in a container.",
        HelpName = "HOST[:PORT]",
    };

    private readonly Option<string> _advertise = new("--advertise")
    {
        Description = "Where the others reach this process, if its address is translated.",
        HelpName = "HOST[:PORT]",
    };

    private readonly Option<bool> _insecure = new("--insecure")
    {
        Description = "Allow addresses off loopback without TLS, on a network that you trust entirely.",
    };

    public Option[] All => [_file, _coordinator, _bind, _advertise, _insecure];

    /// <summary>Whether any option names a place to meet.</summary>
    public bool AnyGiven(ParseResult parsed) =>
        NamesCoordinator(parsed) || parsed.GetValue(_bind) is not null || parsed.GetValue(_advertise) is not null;

    public ClusterSettings ForCoordinator(ParseResult parsed)
    {
        ClusterSettings settings = Read(parsed);
        if (settings.Bind?.Port == 0)
        {
            throw new BadInputException("--bind: the coordinator needs a port that its workers know, not 0.");
        }

        if (NamesCoordinator(parsed) || (settings.Advertise ?? settings.Bind) is not { } own)
        {
            return settings;
        }

        return MeetingAt(settings, own with { Port = own.Port ?? settings.Bind?.Port });
    }

    public ClusterSettings ForWorker(ParseResult parsed) => NamesCoordinator(parsed)
        ? Read(parsed)
        : throw new BadInputException("A worker needs --cluster FILE or --coordinator HOST:PORT.");

    /// <summary>What a worker that the coordinator starts must share with it, apart from its address.</summary>
    public IEnumerable<string> ForLocalWorker(ParseResult parsed)
    {
        if (parsed.GetValue(_file) is { } file)
        {
            yield return _file.Name;
            yield return Path.GetFullPath(file);
        }

        if (parsed.GetValue(_insecure))
        {
            yield return _insecure.Name;
        }
    }

    private static HostAndPort? Address(ParseResult parsed, Option<string> option, int lowestPort = 1) =>
        parsed.GetValue(option) is { } text ? HostAndPort.Parse(option.Name, text, lowestPort) : null;

    private static ClusterSettings MeetingAt(ClusterSettings settings, HostAndPort place)
    {
        int usualPort = settings.CoordinatorPort == 0 ? ClusterFile.DefaultPort : settings.CoordinatorPort;
        int port = place.Port ?? usualPort;
        return settings with { Source = place.Flag, CoordinatorHost = place.Host!, CoordinatorPort = port };
    }

    private bool NamesCoordinator(ParseResult parsed) =>
        parsed.GetValue(_file) is not null || parsed.GetValue(_coordinator) is not null;

    private ClusterSettings Read(ParseResult parsed)
    {
        ClusterSettings settings = parsed.GetValue(_file) is { } file ? ClusterFile.Read(file) : new();
        bool insecure = parsed.GetValue(_insecure);
        if (insecure && settings.Tls is not null)
        {
            throw new BadInputException($"{settings.Source}: 'tls' and --insecure contradict each other. Remove one.");
        }

        settings = settings with
        {
            Insecure = settings.Insecure || insecure,
            Bind = Address(parsed, _bind, lowestPort: 0),
            Advertise = Address(parsed, _advertise),
        };
        return Address(parsed, _coordinator) is { } place ? MeetingAt(settings, place) : settings;
    }
}
