using System.Text.Json.Nodes;

namespace Emulation.Cli.Tests;

public sealed class ForwardedDeliveryTests : IDisposable
{
    private const string Corner = """
        vehicles: {list: [{id: A}, {id: B, x_m: 100}, {id: C, x_m: 100, y_m: 100}]}
        background: {rate_hz: 0}
        forwarding: {hops: 1}
        emergencies: [{at_ms: 1, vehicles: [A]}]
        faults: [{kind: block-link, vehicles: [A], peers: [C]}]
        """;

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void The_table_and_the_story_show_the_way_of_a_copy()
    {
        _tool.Write("corner.yaml", Corner);
        _tool.Run("run", "corner.yaml", "--out", "out", "--workers", "2").Expect(0);

        JsonNode story = _tool.Run("explain", "out", "--sender", "A", "--receiver", "C", "--json").Expect(0).Json;

        Assert.Matches(@"\n0,A,B,100,1,[\d.]+,,1,\n0,A,C,141.42,1,[\d.]+,,1,B\n", _tool.Read("out/deliveries.csv"));
        Assert.Equal(("B", true), ((string)story["via"]!, (bool)story["replay_matches"]!));
        Assert.EndsWith("by way of B.", (string)story["conclusion"]!, StringComparison.Ordinal);
        string[] told = [.. story["events"]!.AsArray().Select(step => (string)step!["text"]!)];
        Assert.Contains(
            told,
            text =>
                text.StartsWith(
                    "B forwards a copy, 100 m from A and 100 m from C. It has had", StringComparison.Ordinal));
        Assert.Contains("C decodes the warning from B's copy.", told);
    }
}
