using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Emulation.Cli.Commands;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Radio;
using Xunit.Abstractions;

namespace Emulation.Cli.Tests;

/// <summary>A's transmitter on the control channel is stuck, so it leaks without a pause.</summary>
public sealed class LeakageTests(ITestOutputHelper output) : IDisposable
{
    // 23 dBm on 52 subcarriers, against thermal noise at a figure of 9 dB: 13.9 and −105 dBm/MHz.
    private const double InBandOverNoiseDb = 118.88;

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    // 800 transforms give each bin to 0.15 dB.
    [Fact]
    public async Task Leakage_in_a_capture_follows_the_class_C_mask()
    {
        await Run("leakage: class-c", lossDb: 50);
        float[] samples = await Capture("B", "service", untilMs: 10.24);
        Assert.Equal(5905e6, (double)JsonNode.Parse(_tool.Read("x.sigmf-meta"))!["captures"]![0]!["core:frequency"]!);

        double[] spectrum = Spectrum(samples, 256);
        double worstDb = 0;
        for (int bin = 3; bin < 254; bin++)
        {
            double offsetMhz = 5 + (bin * 20.0 / 256);
            double maskDb = offsetMhz switch
            {
                < 5.5 => -26 - (12 * (offsetMhz - 5)),
                < 10 => -32 - (8 * (offsetMhz - 5.5) / 4.5),
                < 15 => -40 - (2 * (offsetMhz - 10)),
                _ => -50,
            };
            worstDb = Math.Max(worstDb, Math.Abs(Units.ToDb(spectrum[bin] - 1) - (InBandOverNoiseDb - 50 + maskDb)));
        }

        output.WriteLine($"The worst bin is {worstDb:0.00} dB off.");
        Assert.InRange(worstDb, 0, 1);
    }

    // The ISM band gets the mask's floor of −50 dB. The service channel gets −35.5 dB of 23 dBm, over −92 dBm
    // of noise. The guard lies 20 MHz away, on the floor too.
    [Theory]
    [InlineData("ism", "ism", InBandOverNoiseDb - 50, 0.5)]
    [InlineData("service", "ism", 79.44, 4)]
    [InlineData("ism", "guard", InBandOverNoiseDb - 50, 11)]
    public async Task A_senders_noise_doubles_at_the_isolation_worked_out_by_hand(
        string band, string interruptBand, double isolationDb, double untilMs)
    {
        await Run($"isolation_db: {isolationDb}", lossDb: 50, $"interrupt: {{band: {interruptBand}}}");
        double power = 2 * (await Capture("A", band, untilMs)).Average(value => value * value);
        double doublesAtDb = isolationDb + Units.ToDb(power - 1);
        output.WriteLine($"It doubles at {doublesAtDb:0.00} dB.");

        // Four standard errors of the fewest samples, 19,000. Without radio.leakage, nobody else feels it.
        Assert.Equal(isolationDb, doublesAtDb, 0.3);
        Assert.Equal(1, 2 * (await Capture("B", band, untilMs)).Average(value => value * value), 0.03);
    }

    [Theory]
    [InlineData("sample", "leakage: class-c", "leakage", "leakage from another band, sent by A")]
    [InlineData("packet", "leakage: class-c", "leakage", "leakage from another band, sent by A")]
    [InlineData("hybrid", "isolation_db: 50", "own_leakage", "A's own transmitter on another band")]
    [InlineData("packet", "isolation_db: 50", "own_leakage", "A's own transmitter on another band")]
    public async Task Explain_names_the_leak(string fidelity, string radio, string cause, string words)
    {
        await _tool.RunScenario($$"""
            {vehicles: {list: [{id: A}, {id: B, x_m: 3}, {id: S, x_m: 280}]}, emergencies: [{vehicles: [S]}],
             background: {rate_hz: 0}, interrupt: {enabled: false}, radio: { {{radio}} }, fidelity: {{fidelity}},
             faults: [{kind: stuck-transmitter, vehicles: [A], band: control}]}
            """);
        string receiver = cause == "leakage" ? "B" : "A";
        JsonNode story = (await ExplainCommand.Create(KnownParts.BuiltIn)
            .Invoke(_tool.PathOf("out"), "--json", "--sender", "S", "--receiver", receiver)).Json;

        Assert.Equal(cause, (string)story["cause"]!);
        Assert.Contains(words, (string)story["conclusion"]!);
        JsonNode replica = story["events"]!.AsArray().First(step => $"{step!["kind"]}" == "replica")!;
        Assert.Equal("control", (string)replica["overlaps"]![0]!["leaked_from"]!);
    }

    // From the lowest frequency, with thermal noise at 1.
    private static double[] Spectrum(float[] samples, int size)
    {
        Fft fft = Fft.OfSize(size);
        var block = new IqBuffer(size);
        double[] power = new double[size];
        int blocks = samples.Length / 2 / size;
        for (int first = 0; first < blocks * size; first += size)
        {
            for (int n = 0; n < size; n++)
            {
                double hann = 1 - double.CosPi(2.0 * n / size);
                block[n] = new(hann * samples[2 * (first + n)], hann * samples[(2 * (first + n)) + 1]);
            }

            fft.Forward(block.All);
            for (int bin = 0; bin < size; bin++)
            {
                power[bin] += block[fft.PositionOf(bin - (size / 2))].Norm() / (1.5 * size * blocks);
            }
        }

        return power;
    }

    private Task<JsonNode> Run(string radio, double lossDb, string more = "seed: 1") => _tool.RunScenario($$"""
        {vehicles: {list: [{id: A}, {id: B, x_m: 10}]}, background: {rate_hz: 0}, radio: { {{radio}} }, {{more}},
         propagation: {model: fixed, loss_db: {{lossDb}} }, fidelity: packet,
         faults: [{kind: stuck-transmitter, vehicles: [A], band: control}]}
        """);

    private async Task<float[]> Capture(string vehicle, string band, double untilMs)
    {
        await CaptureCommand.Create(KnownParts.BuiltIn).Invoke(
            _tool.PathOf("out"), "--vehicle", vehicle, "--band", band, "--out", _tool.PathOf("x"), "--overwrite",
            "--from-ms", "0", "--until-ms", $"{untilMs}");
        return MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(_tool.PathOf("x.sigmf-data"))).ToArray();
    }
}
