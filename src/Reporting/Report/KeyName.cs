namespace Emulation.Reporting;

/// <summary>A scenario key as a chart names it: in words, with its unit if it has one.</summary>
internal sealed record KeyName(string Words, string? Unit)
{
    private static readonly Dictionary<string, string> UnitsBySuffix = new()
    {
        ["m"] = "m",
        ["s"] = "s",
        ["ms"] = "ms",
        ["us"] = "µs",
        ["ns"] = "ns",
        ["hz"] = "Hz",
        ["mhz"] = "MHz",
        ["db"] = "dB",
        ["dbm"] = "dBm",
        ["kmh"] = "km/h",
        ["deg"] = "degrees",
        ["ppm"] = "ppm",
        ["bits"] = "bits",
    };

    // Only keys whose own words would not do. A list's index is left out.
    private static readonly Dictionary<string, KeyName> Known = new()
    {
        ["access.degree"] = new("Replicas of each warning", null),
        ["access.design_k"] = new("Senders designed for", null),
        ["background.bytes"] = new("Ordinary frame size", "bytes"),
        ["background.rate_hz"] = new("Ordinary frame rate of a vehicle", "Hz"),
        ["emergencies.at_ms"] = new("Time of the emergency", "ms"),
        ["emergencies.count"] = new("Senders in the emergency", null),
        ["emergencies.spread_ms"] = new("Spread of the warnings", "ms"),
        ["faults.ppm"] = new("Clock offset", "ppm"),
        ["faults.share"] = new("Share of vehicles with the fault", null),
        ["heartbeats.bytes"] = new("Heartbeat size", "bytes"),
        ["heartbeats.rate_hz"] = new("Heartbeat rate of a vehicle", "Hz"),
        ["interrupt.n"] = new("Zadoff-Chu length N", "samples"),
        ["interrupt.q"] = new("m-sequence length Q", null),
        ["interrupt.tx_power_dbm"] = new("Interrupt transmit power", "dBm"),
        ["propagation.exponent"] = new("Path loss exponent", null),
        ["propagation.nakagami_m"] = new("Nakagami m", null),
        ["propagation.rician_k_db"] = new("Rician K factor", "dB"),
        ["radio.adc_bits"] = new("Converter resolution", "bits"),
        ["radio.oscillator_ppm"] = new("Oscillator tolerance", "ppm"),
        ["radio.preamble_sinr_db"] = new("SINR that a preamble needs", "dB"),
        ["radio.tx_power_dbm"] = new("Transmit power", "dBm"),
        ["random_emergencies.count"] = new("Senders in each emergency", null),
        ["vehicles.highway.count"] = new("Vehicles on the highway", null),
        ["vehicles.highway.lanes"] = new("Lanes", null),
        ["vehicles.highway.length_m"] = new("Length of the highway", "m"),
        ["vehicles.highway.speed_kmh"] = new("Speed", "km/h"),
        ["warnings.deadline_ms"] = new("Deadline", "ms"),
        ["warnings.range_m"] = new("Warning range", "m"),
    };

    public string AxisLabel => Unit is null ? Words : $"{Words} ({Unit})";

    public static KeyName Of(string key)
    {
        string[] steps = key.ToLowerInvariant().Split('.', StringSplitOptions.RemoveEmptyEntries);
        string path = string.Join('.', steps.Where(step => !step.All(char.IsAsciiDigit)));
        KeyName name = Known.GetValueOrDefault(path) ?? FromWords(path.Length > 0 ? path : key);

        // Two entries of one list must not get one name.
        int later = Array.FindIndex(steps, step => step != "0" && step.All(char.IsAsciiDigit));
        return later > 0 ? name with { Words = $"{name.Words}, {steps[later - 1]}.{steps[later]}" } : name;
    }

    /// <summary>For a legend, such as <c>Transmit power: 23 dBm</c>.</summary>
    public string With(string value) =>
        Unit is null || SweepPairs.NumberOf(value) is null ? $"{Words}: {value}" : $"{Words}: {value} {Unit}";

    private static KeyName FromWords(string path)
    {
        string[] words = path.Split('.', '_');
        string? unit = words.Length > 1 ? UnitsBySuffix.GetValueOrDefault(words[^1]) : null;
        return new KeyName(Figure.Capital(string.Join(' ', unit is null ? words : words[..^1])), unit);
    }
}
