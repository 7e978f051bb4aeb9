using System.CommandLine;
using System.Net;
using Emulation.Cli.Commands;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

/// <summary>Addresses are only worked out here: nothing is looked up, bound or sent.</summary>
public sealed class AddressTests
{
    private static readonly Dictionary<string, IPAddress[]> Names = new()
    {
        ["debian"] = [IPAddress.Parse("127.0.1.1")],
        ["both"] = [IPAddress.Parse("127.0.1.1"), IPAddress.Parse("192.0.2.1")],
        ["alpha"] = [IPAddress.Parse("2001:db8::1"), IPAddress.Parse("192.0.2.1")],
    };

    [Theory]
    [InlineData("--coordinator localhost:7000", "127.0.0.1:7000", "127.0.0.1:7000")]
    [InlineData("--coordinator [::1]:7000", "[::1]:7000", "[::1]:7000")]
    [InlineData("--coordinator ::1", "[::1]:25520", "[::1]:25520")]
    [InlineData("--bind 127.0.0.2:7000", "127.0.0.2:7000", "127.0.0.2:7000")]
    [InlineData("--insecure --coordinator alpha", "192.0.2.1:25520", "192.0.2.1:25520")]
    [InlineData("--insecure --coordinator alpha:7000 --bind 0.0.0.0:8000", "0.0.0.0:8000", "192.0.2.1:7000")]
    [InlineData("--insecure --bind 0.0.0.0:8000 --advertise alpha", "0.0.0.0:8000", "192.0.2.1:8000")]
    [InlineData("--insecure --coordinator both:7000", "192.0.2.1:7000", "192.0.2.1:7000")]
    [InlineData("--insecure --coordinator debian:7000 --bind 192.0.2.1", "192.0.2.1:7000", "192.0.2.1:7000")]
    [InlineData("--insecure --coordinator debian:7000 --advertise 192.0.2.1", "192.0.2.1:7000", "192.0.2.1:7000")]
    public void The_coordinator_listens_and_is_known_where_its_options_say(
        string options, string bound, string advertised)
    {
        NodeAddresses own = Coordinator(options);

        Assert.Equal((bound, advertised, null), ($"{own.Bound}", $"{own.Advertised}", own.Warning));
    }

    [Fact]
    public void A_name_that_leads_to_loopback_is_warned_of() => Assert.Contains(
        "'debian' is 127.0.1.1 on this host", Coordinator("--insecure --coordinator debian").Warning,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("--coordinator alpha:7000", "--coordinator: 'alpha' is not a loopback address")]
    [InlineData("--coordinator localhost --bind 0.0.0.0", "--bind: '0.0.0.0' is not a loopback address")]
    [InlineData("--coordinator localhost --advertise 192.0.2.1", "--advertise: '192.0.2.1' is not a loopback address")]
    [InlineData("--insecure --bind 0.0.0.0", "no address that other nodes can reach")]
    [InlineData("--insecure --coordinator debian --bind 0.0.0.0", "Add --advertise")]
    [InlineData("--insecure --coordinator nobody", "cannot find the host 'nobody'")]
    [InlineData("--coordinator localhost:70000", "the port must be from 1 to 65535")]
    [InlineData("--coordinator :7000", "must be HOST or HOST:PORT")]
    [InlineData("--bind localhost:0", "a port that its workers know")]
    public void A_mistake_is_named(string options, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<BadInputException>(() => Coordinator(options)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("", "127.0.0.1:0", "127.0.0.1:0")]
    [InlineData("--bind 127.0.0.2:8000", "127.0.0.2:8000", "127.0.0.2:0")]
    [InlineData("--insecure --bind 0.0.0.0", "0.0.0.0:0", "127.0.0.1:0")]
    [InlineData("--insecure --advertise alpha:9000", "127.0.0.1:9000", "192.0.2.1:9000")]
    [InlineData("--insecure --bind 0.0.0.0:8000 --advertise alpha:9000", "0.0.0.0:8000", "192.0.2.1:9000")]
    public void A_worker_listens_and_is_known_where_its_options_say(string options, string bound, string advertised)
    {
        NodeAddresses own = Worker($"--coordinator localhost {options}").Find()!.Value.Own;

        Assert.Equal((bound, advertised), ($"{own.Bound}", $"{own.Advertised}"));
    }

    [Theory]
    [InlineData("--coordinator nobody")]
    [InlineData("--coordinator localhost --bind 0.0.0.0")]
    [InlineData("--coordinator localhost --advertise alpha")]
    public void A_worker_leaves_loopback_only_with_TLS_or_consent(string options) =>
        Assert.Contains(
            "needs 'tls'", Assert.Throws<BadInputException>(() => Worker(options)).Message, StringComparison.Ordinal);

    private static NodeAddresses Coordinator(string line) =>
        NodeAddresses.OfCoordinator(Settings(line, options => options.ForCoordinator));

    private static CoordinatorFinder Worker(string line) => new(Settings(line, options => options.ForWorker));

    private static ClusterSettings Settings(string line, Func<ClusterOptions, Func<ParseResult, ClusterSettings>> role)
    {
        var options = new ClusterOptions();
        var command = new Command("node");
        Array.ForEach(options.All, command.Add);
        ParseResult parsed = command.Parse(line);
        Assert.Empty(parsed.Errors);
        return role(options)(parsed) with { LookUp = name => Names.GetValueOrDefault(name, []) };
    }
}
