using CsCheck;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Core.Tests;

public sealed class ScenarioWriterTests
{
    internal const string Everything = """
        seed: -9007199254740993
        duration_ms: 50.25
        vehicles: {list: [{id: 007, x_m: 0.1}, {id: "null", y_m: -1e-9}, {id: 'a: "b" #\', speed_kmh: 3}]}
        propagation:
          {model: tr37885-urban, blockage: no, nakagami_m: 2, buildings: a b.xml, taps: [{}, {delay_ns: 50, power_db: -3}]}
        interrupt: {enabled: false, search_hz: 0, false_alarm_rate: 1.5e-9}
        access: {degree: {2: 0.333, 3: 0.333, 7: 0.333}, repetition: contention}
        emergencies: [{count: 2}, {vehicles: [007, "null"], spread_ms: 1}]
        wifi: [{x_m: 4}]
        faults:
          - {kind: crash, vehicles: [007], restart_ms: 9}
          - {kind: jammer, x_m: 1, y_m: 2, band: ism, waveform: tone}
          - {kind: false-interrupt, share: 1}
          - {kind: block-link, peers: [], area: {radius_m: 5}, loss_db: 3}
        expect: {max_loss_rate: 1e-4}
        """;

    [Theory]
    [InlineData("")]
    [InlineData("{access: {degree: auto}, vehicles: {trace: {file: a.xml}}, fidelity: collision}")]
    [InlineData(Everything)]
    public void What_is_written_reads_back_the_same(string yaml)
    {
        Scenario scenario = Yaml.Parse(yaml);
        string written = ScenarioWriter.ToYaml(scenario);

        Assert.Equivalent(scenario, Yaml.Parse(written), strict: true);
        Assert.Equal(scenario.Access.Degree?.Terms, Yaml.Parse(written).Access.Degree?.Terms);
        Assert.Equal(written, ScenarioWriter.ToYaml(Yaml.Parse(written)));
    }

    [Fact]
    public void Defaults_are_filled_in_and_a_fault_shows_the_keys_of_its_kind()
    {
        string written = ScenarioWriter.ToYaml(Yaml.Parse("faults: [{kind: clock-offset}]"));

        Assert.Contains("\nduration_ms: auto\n", written);
        Assert.Contains("\n  false_alarm_rate: 1.0e-07\n", written);
        Assert.EndsWith("\nfaults:\n  - kind: clock-offset\n    share: 1\n    at_ms: 0\n    ppm: 50\nexpect: {}\n", written);
    }

    [Fact]
    public void Any_id_and_position_survive_exactly()
    {
        Gen<string> ids = Gen.OneOf(
                Gen.String[Gen.Char['\0', '\u2100'], 1, 12],
                Gen.String[Gen.Char["\\\"' #:,[]{}&*!~-0.e\n"], 1, 6],
                Gen.OneOf("auto", "MIDDLE", "🚗", "\ufeff", "\uffff"))
            .Where(id => !string.IsNullOrWhiteSpace(id));
        var random = new PCG(1, 2);
        for (int i = 0; i < 1000; i++)
        {
            (string id, double x) = Gen.Select(ids, Gen.Double[-1e8, 1e8]).Generate(random, null, out _);
            var vehicle = new ListedVehicle { Id = id, XM = x, YM = x * 1e-20 };
            Scenario scenario =
                Yaml.Parse("") with { Vehicles = new() { List = [vehicle] }, Emergencies = [new() { Around = id }] };

            string written = ScenarioWriter.ToYaml(scenario);

            Assert.Equal((vehicle, id), (Yaml.Parse(written).Vehicles.List![0], Yaml.Parse(written).Emergencies[0].Around));
            Assert.Equal(TerminalText.SafeLines(written), written);
        }
    }

    [Fact]
    public void A_long_list_of_ids_stays_within_the_line_limit()
    {
        string[] ids = [.. Enumerable.Range(0, 5000).Select(i => $"{i}".PadLeft(250, 'v'))];

        Assert.Equal(
            ids,
            Yaml.Parse(
                ScenarioWriter.ToYaml(Yaml.Parse("") with { Faults = [new() { Vehicles = ids }] })).Faults[0].Vehicles);
    }
}
