using System.Text.Json.Nodes;
using Emulation.Cli.Commands;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Studies;

namespace Emulation.Cli.Tests;

public sealed class ComparisonTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void Every_key_of_radio_and_propagation_is_drawn_or_excused()
    {
        RandomScenario[] scenarios = [.. Enumerable.Range(0, 200).Select(number => new RandomScenario(1, number))];
        HashSet<string> drawn = [RandomScenario.WarningPowerKey];
        drawn.UnionWith(scenarios.SelectMany(scenario => scenario.Sets).Select(SectionAndKey));
        if (scenarios.Any(scenario => scenario.Buildings is not null))
        {
            drawn.Add("propagation.buildings");
        }

        IEnumerable<string> radio = ScenarioKey.Of(typeof(RadioSpec)).Select(key => $"radio.{key.Name}");
        IEnumerable<string> propagation =
            ScenarioKey.Of(typeof(PropagationSpec)).Select(key => $"propagation.{key.Name}");
        string[] left = [.. radio.Concat(propagation).Except(drawn).Except(RandomScenario.Excused.Keys)];

        Assert.True(left.Length == 0, $"Draw {string.Join(", ", left)} in RandomScenario, or excuse it there.");
        Assert.Empty(drawn.Intersect(RandomScenario.Excused.Keys));

        static string SectionAndKey(string assignment) => string.Join('.', assignment.Split('.', '=').Take(2));
    }

    [Fact]
    public void Every_drawn_scenario_is_valid() => Assert.All(Enumerable.Range(0, 200), number =>
        ScenarioLoader.Parse("", "drawn.yaml", new RandomScenario(2, number).Sets, KnownParts.BuiltIn));

    [Fact]
    public async Task A_quick_slice_agrees_and_its_scenarios_run_again()
    {
        string[] options =
            ["--scenarios", "4", "--losses", "15", "--max-trials", "120", "--json", "--out", _tool.PathOf("drawn")];
        JsonNode result = (await FidelitiesCommand.Create().Invoke(options)).Json;

        Assert.Equal(0, (int)result["failing"]!);
        JsonNode lossiest = result["scenarios"]!.AsArray().MaxBy(scenario => (int)scenario!["lossy_trials"]!)!;
        Assert.True((int)lossiest["lossy_trials"]! >= 15);
        JsonNode again = _tool.Run("run", $"drawn/scenario-{lossiest["number"]}.yaml", "--json").Expect(0).Json;
        Assert.Equal((double)lossiest["loss_rate"]!["sample"]!, (double)again["warnings"]!["loss_rate"]!, 1e-12);
        await FidelitiesCommand.Create().Invoke(options).AssertRefused("is not empty");
        await FidelitiesCommand.Create().Invoke("--losses", "0").AssertRefused("--losses must be from 1");
        _tool.Run("fidelities", "--scenarios", "1", "--max-trials", "1").Expect(3);
    }

    // Each trial loses one delivery at one fidelity alone, so the standard error is the root of the two counts' sum.
    [Theory]
    [InlineData(60, 80, false, false)]
    [InlineData(2, 7, false, false)]
    [InlineData(400, 600, true, false)]
    [InlineData(60, 20, true, true)]
    [InlineData(0, 20, true, true)]
    public void A_scenario_fails_if_it_is_far_off_beyond_chance_and_unwarned(
        int sample, int packet, bool differs, bool fails)
    {
        var loss = new FidelityTally();
        for (int trial = 0; trial < sample + packet; trial++)
        {
            loss.Add(new Occasions(trial < sample ? 1 : 0, 10), new Occasions(trial < sample ? 0 : 1, 10));
        }

        var compared = new ComparedScenario(0, sample + packet, loss, Detection: null, Cautions: []);
        Assert.Equal((differs, fails), (compared.DiffersBeyondChance, compared.Fails));
        Assert.False((compared with { Cautions = ["A tone."] }).Fails);
    }

    [Theory]
    [InlineData("packet", "faults=[{kind: jammer, x_m: 0, y_m: 0, waveform: tone}]", "fares otherwise under a tone")]
    [InlineData("packet", "faults=[{kind: jammer, x_m: 0, y_m: 0, waveform: tone, band: ism}]", "on the ISM band")]
    [InlineData("packet", "interrupt.band=guard", "three times too high")]
    [InlineData("hybrid", "interrupt.band=guard", null)]
    [InlineData("packet", "interrupt.detector=paper", "paper detector")]
    [InlineData("packet", "interrupt.relay_jitter_us=0", "fall on one lag")]
    [InlineData("packet", "radio.agc_us=7", "clips most of a preamble")]
    [InlineData("packet", "radio.oscillator_ppm=50", "slide 6.5 samples")]
    [InlineData("packet", "radio={oscillator_ppm: 20, phase_noise_hz: 2000}", "Phase noise limits")]
    [InlineData("packet", "propagation.taps=[{delay_ns: 0}, {delay_ns: 2000, power_db: -3}]", "prefix of 1,600 ns")]
    [InlineData("packet", "propagation.taps=[{delay_ns: 0}, {delay_ns: 2000, power_db: -15}]", null)]
    [InlineData("packet", "faults=[{kind: clock-offset, ppm: 100}]", "slide 6.5 samples")]
    [InlineData("collision", "propagation.taps=[{delay_ns: 0}, {delay_ns: 100}]", "echoes")]
    [InlineData("collision", "propagation.profile=rural-los", "propagation.profile")]
    [InlineData("packet", "propagation.profile=highway-nlos", "factor of about two")]
    [InlineData("packet", "faults=[{kind: jammer, x_m: 0, y_m: 0}]", null)]
    [InlineData("packet", "radio={oscillator_ppm: 20, phase_noise_hz: 100, adc_bits: 8}", null)]
    [InlineData("sample", "faults=[{kind: jammer, x_m: 0, y_m: 0, waveform: tone}]", null)]
    public void What_a_fidelity_cannot_model_is_said(string fidelity, string setting, string? expected)
    {
        Scenario scenario =
            ScenarioLoader.Parse("", "a.yaml", [$"fidelity={fidelity}", setting], KnownParts.BuiltIn).Scenario;
        string[] cautions = [.. FidelityCautions.Of(scenario)];

        Assert.Equal(expected is null ? 0 : 1, cautions.Length);
        Assert.All(cautions, caution => Assert.Contains(expected!, caution));
    }
}
