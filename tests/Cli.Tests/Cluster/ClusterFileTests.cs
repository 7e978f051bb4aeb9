using System.Net;
using System.Security.Cryptography.X509Certificates;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

public sealed class ClusterFileTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("version: 1\nmin_worker: 2", "c.yaml:2: unknown key 'min_worker' in a cluster file. The nearest valid key is 'min_workers'")]
    [InlineData("coordinator: {port: 70000}", "c.yaml:1: port must be a whole number from 1 to 65535")]
    [InlineData("coordinator: {host: 'a\" b'}", "host must be an IP address")]
    [InlineData("coordinator: 127.0.0.1", "coordinator must be a mapping")]
    [InlineData("wait_s: .inf", "wait_s must be a number")]
    [InlineData("version: 2", "version must be 1")]
    [InlineData("tls:", "tls must be a mapping")]
    [InlineData("tls: {authority: none.pem}", "tls needs 'certificate'")]
    [InlineData("tls: {authority: c.yaml, certificate: c.yaml, key: c.yaml}", "holds no certificate")]
    [InlineData("tls: {}\ninsecure: true", "contradict")]
    public void A_mistake_is_named(string yaml, string cause)
    {
        _tool.Write("c.yaml", yaml);

        Assert.Contains(cause, Assert.Throws<BadInputException>(() => ClusterFile.Read(_tool.PathOf("c.yaml"))).Message, StringComparison.Ordinal);
    }

    // Literal addresses are only parsed: nothing is looked up or sent.
    [Fact]
    public void Only_loopback_goes_without_TLS_unless_the_user_opts_out()
    {
        var plain = new ClusterSettings();

        Assert.Equal(IPAddress.Loopback, plain.Resolve(plain.CoordinatorHost));
        Assert.Equal(IPAddress.Loopback, plain.Resolve("localhost"));
        Assert.Contains("needs 'tls'", Assert.Throws<BadInputException>(() => plain.Resolve("192.0.2.1")).Message, StringComparison.Ordinal);
        Assert.Equal(IPAddress.Parse("192.0.2.1"), (plain with { Insecure = true }).Resolve("192.0.2.1"));
        Assert.Throws<BadInputException>(() => (plain with { Insecure = true }).Resolve("0.0.0.0"));
    }

    [Fact]
    public void An_authority_admits_its_own_hosts_also_later_ones_and_no_others()
    {
        CertificateMaker.Make(_tool.PathOf("ours"), ["a"], 30);
        CertificateMaker.Make(_tool.PathOf("ours"), ["later"], 30);
        CertificateMaker.Make(_tool.PathOf("theirs"), ["a"], 30);
        ClusterTls Load(string host) => ClusterTls.Load(_tool.PathOf("ours/a/ca.pem"), _tool.PathOf($"{host}/node.pem"), _tool.PathOf($"{host}/node.key"));
        string? Objection(string host) => Load("ours/a").Objection(X509Certificate2.CreateFromPem(_tool.Read($"{host}/node.pem")));

        Assert.Null(Objection("ours/later"));
        Assert.Contains("not signed", Objection("theirs/a"), StringComparison.Ordinal);
        Assert.NotNull(Load("ours/a").Objection(null));
        Assert.Throws<BadInputException>(() => Load("theirs/a"));
        Assert.Throws<BadInputException>(() => CertificateMaker.Make(_tool.PathOf("ours"), ["a"], 30));
        Assert.Throws<BadInputException>(() => CertificateMaker.Make(_tool.PathOf("ours"), ["../b"], 30));
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(_tool.PathOf("ours/a/node.key")) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }
}
