using System.Globalization;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Studies;

/// <summary>
/// A small scenario with random radios, propagation and disturbances, as overrides of the defaults. The comparison
/// sets the two transmit powers afterwards.
/// </summary>
internal sealed class RandomScenario
{
    public const string WarningPowerKey = "radio.tx_power_dbm";
    public const string InterruptPowerKey = "interrupt.tx_power_dbm";

    // For what always draws a caution. Such a scenario cannot fail, so it tests little.
    private const double SeldomChance = 0.08;

    // The other schemes are scored at packet level whatever the fidelity.
    private static readonly string[] ModemSchemes =
        Array.FindAll(KnownParts.BuiltIn.NamesOf(PartKind.Scheme), UsesModem);

    private readonly List<string> _sets = [];
    private readonly double _lengthM;
    private RandomStream _random;

    /// <param name="seed">With the number, it decides everything.</param>
    /// <param name="number">From 0.</param>
    public RandomScenario(long seed, int number)
    {
        _random = RandomStream.For(seed, number, 0, Purpose.MonteCarlo);
        _lengthM = Math.Round(LogBetween(40, 600));
        Set("seed", _random.NextBelow(1_000_000_000));
        DrawTraffic();
        DrawPathLoss();
        DrawFading();
        DrawRadios();
        DrawInterrupt();
        DrawJammer();
        TargetLossRate = LogBetween(2e-3, 0.15);
        TargetShareDetected = Between(0.3, 0.95);
    }

    /// <summary>The keys under radio and propagation that are never drawn, each with the reason.</summary>
    public static IReadOnlyDictionary<string, string> Excused { get; } = new Dictionary<string, string>
    {
        ["radio.reaction_us"] = "It only delays protocols and applications that listen, alike at every fidelity.",
        ["radio.sensitivity_dbm"] = "Only 802.11 frames feel it, and they are scored alike at every fidelity.",
        ["propagation.effects"] = "It names a user's code, which changes a link's mean power alike at every fidelity.",
    };

    /// <summary>As <c>--set</c> takes them.</summary>
    public IReadOnlyList<string> Sets => _sets;

    /// <summary>A SUMO polygon file for <c>propagation.buildings</c>, if the scenario has any.</summary>
    public string? Buildings { get; private set; }

    public double TargetLossRate { get; }

    public double TargetShareDetected { get; }

    public static string Assignment(string key, object value) =>
        string.Create(CultureInfo.InvariantCulture, $"{key}={value}");

    private static bool UsesModem(string scheme) =>
        ScenarioLoader.Parse("", "scenario", [$"access.scheme={scheme}"], KnownParts.BuiltIn).Scenario.UsesModem();

    private void Set(string key, object value) => _sets.Add(Assignment(key, value));

    private bool Sometimes(double chance) => _random.NextDouble() < chance;

    private T OneOf<T>(params T[] choices) => choices[_random.NextBelow(choices.Length)];

    private int Whole(int least, int most) => least + (int)_random.NextBelow(most - least + 1);

    private double Between(double least, double most) => Math.Round(double.Lerp(least, most, _random.NextDouble()), 2);

    private double LogBetween(double least, double most) => least * Math.Pow(most / least, _random.NextDouble());

    // A short window crowds a few senders as a long one does many, at a fraction of the work.
    private void DrawTraffic()
    {
        int vehicles = Whole(4, 9);
        int senders = Whole(1, Math.Min(6, vehicles - 1));
        int degree = Whole(senders == 1 ? 1 : 2, 4);
        double deadlineMs = Math.Round(0.6 + (senders * Between(0.25, 0.8)), 2);
        Set("vehicles.highway.count", vehicles);
        Set("vehicles.highway.length_m", _lengthM);
        Set("vehicles.highway.speed_kmh", OneOf(0, 50, 130, 200));
        Set("emergencies.0.count", senders);
        Set("emergencies.0.at_ms", 1);
        Set("warnings.range_m", _lengthM + 50);
        Set("warnings.deadline_ms", deadlineMs);
        Set("duration_ms", Math.Round(deadlineMs + 1.5, 2));
        Set("access.scheme", OneOf(ModemSchemes));
        Set("access.degree", degree);
        Set("access.bandwidth_mhz", OneOf(20, 20, 20, 40));
        Set("background.rate_hz", Sometimes(0.4) ? Whole(10, 150) : 0);
        Set("background.bytes", Whole(100, 600));
    }

    private void DrawPathLoss()
    {
        string model =
            OneOf("log-distance", "log-distance", "fixed", "free-space", "two-ray", "tr37885-highway", "tr37885-urban");
        Set("propagation.model", model);
        Set("propagation.antenna_height_m", Between(1, 3));
        if (model == "log-distance")
        {
            Set("propagation.exponent", Between(1.8, 3.5));
            Set("propagation.reference_loss_db", Between(40, 55));
        }

        if (model == "fixed")
        {
            Set("propagation.loss_db", Between(70, 100));
        }

        if (Sometimes(0.3))
        {
            Set("propagation.shadowing_db", Between(0, 6));
        }

        if (Sometimes(0.3))
        {
            Set("propagation.blockage", OneOf("true", "false"));
        }

        if (Sometimes(0.15))
        {
            // A narrow house across the lanes of one direction.
            int west = (int)(_lengthM * Between(0.2, 0.7));
            int east = west + Whole(2, 10);
            string shape = $"{west},-5 {east},-5 {east},10 {west},10 {west},-5";
            Buildings = $"""<additional><poly id="house" type="building" fill="1" shape="{shape}"/></additional>""";
        }
    }

    private void DrawFading()
    {
        if (Sometimes(SeldomChance))
        {
            Set("propagation.profile", OneOf("rural-los", "urban-los", "urban-nlos", "highway-los", "highway-nlos"));
            return;
        }

        string fading = OneOf("none", "rayleigh", "rician", "nakagami");
        Set("propagation.fading", fading);
        if (fading == "rician")
        {
            Set("propagation.rician_k_db", Between(0, 12));
        }

        if (fading == "nakagami" && Sometimes(0.5))
        {
            Set("propagation.nakagami_m", Between(0.6, 4));
        }

        int taps = Sometimes(0.55) ? Whole(2, 6) : 0;
        double latestNs = LogBetween(30, 2000);
        for (int tap = 0; tap < taps; tap++)
        {
            Set($"propagation.taps.{tap}.delay_ns", tap == 0 ? 0 : Math.Round(Between(0, latestNs)));
            Set($"propagation.taps.{tap}.power_db", tap == 0 ? 0 : Between(-18, 2));
        }
    }

    private void DrawRadios()
    {
        Set("radio.noise_figure_db", Between(4, 12));
        Set("radio.carrier_sense_dbm", Between(-95, -75));
        if (Sometimes(0.5))
        {
            Set("radio.oscillator_ppm", Between(1, 25));
        }

        if (Sometimes(0.3))
        {
            Set("radio.phase_noise_hz", Math.Round(LogBetween(30, 10_000)));
        }

        if (Sometimes(0.25))
        {
            Set("radio.adc_bits", Whole(3, 10));
        }

        if (Sometimes(0.15))
        {
            Set("radio.preamble_sinr_db", Between(0, 8));
        }
    }

    // Short interrupts come up most often, because samples of the ISM band are by far the dearest.
    private void DrawInterrupt()
    {
        if (Sometimes(0.4))
        {
            Set("interrupt.enabled", "false");
            return;
        }

        Set("interrupt.detector", Sometimes(SeldomChance) ? "paper" : "robust");
        Set("interrupt.n", OneOf(64, 64, 128, 128, 256, 256, 512, 1024));
        Set("interrupt.q", OneOf(31, 63, 63, 127));
        Set("interrupt.false_alarm_rate", OneOf("1e-6", "1e-7", "1e-9"));
        Set("interrupt.processing_us", Whole(20, 100));
        Set("interrupt.relay_jitter_us", Whole(5, 100));
        Set("interrupt.silence_ms", Between(2, 10));
        if (Sometimes(0.1))
        {
            Set("interrupt.search_hz", Whole(20, 200) * 1000);
        }

        int accessPoints = Sometimes(0.25) ? Whole(1, 2) : 0;
        for (int point = 0; point < accessPoints; point++)
        {
            Set($"wifi.{point}.x_m", Between(0, _lengthM));
            Set($"wifi.{point}.y_m", Between(50, 300));
            Set($"wifi.{point}.tx_power_dbm", Between(5, 23));
            Set($"wifi.{point}.centre_mhz", Whole(5735, 5865));
        }
    }

    private void DrawJammer()
    {
        if (!Sometimes(0.2))
        {
            return;
        }

        string waveform = Sometimes(SeldomChance) ? "tone" : OneOf("noise", "pulses");
        Set("faults.0.kind", "jammer");
        Set("faults.0.band", OneOf("service", "service", "ism"));
        Set("faults.0.waveform", waveform);
        Set("faults.0.x_m", Between(0, _lengthM));
        Set("faults.0.y_m", Between(50, 300));
        Set("faults.0.power_dbm", Between(5, 30));
        if (waveform == "pulses")
        {
            Set("faults.0.period_us", Math.Round(LogBetween(20, 500)));
            Set("faults.0.duty", Between(0.05, 0.6));
        }
    }
}
