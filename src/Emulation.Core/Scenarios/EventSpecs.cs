namespace Emulation.Core.Scenarios;

/// <summary>Either the <see cref="Count"/> vehicles nearest to <see cref="Around"/>, or the named <see cref="Vehicles"/>.</summary>
internal sealed record EmergencySpec
{
    public const string Middle = "middle";

    private const int MostTimes = 1000;
    private const double UsualEveryMs = 100;

    [Key("When the warnings are generated.", 0, ScenarioLimits.DurationMs)]
    public double AtMs { get; init; } = 5;

    [Key("The number of senders: the vehicles nearest to around, itself included.", 1, ScenarioLimits.Vehicles)]
    public int Count { get; init; } = 1;

    [Key("A vehicle id, or middle, which is the default.")]
    public string? Around { get; init; }

    [Key("The senders by id, instead of count and around.")]
    public IReadOnlyList<string>? Vehicles { get; init; }

    [Key("Each sender generates its warning a uniform time of up to this after at_ms.", 0, ScenarioLimits.DurationMs)]
    public double SpreadMs { get; init; }

    [Key("How often the emergency happens, so that several share one warm-up.", 1, MostTimes)]
    public int Times { get; init; } = 1;

    [Key("The time from one of those to the next.", 0.001, ScenarioLimits.DurationMs)]
    public double EveryMs { get; init; } = UsualEveryMs;

    /// <summary>When it happens for the last time.</summary>
    public double LastAtMs() => AtMs + ((Times - 1) * EveryMs);

    /// <summary>Each time that it happens, as an emergency of its own.</summary>
    public IEnumerable<EmergencySpec> Happenings() => Enumerable.Range(0, Times)
        .Select(time => this with { AtMs = AtMs + (time * EveryMs), Times = 1, EveryMs = UsualEveryMs });
}

/// <summary>Emergencies that arrive as a Poisson process, each around a vehicle chosen at random.</summary>
internal sealed record RandomEmergenciesSpec
{
    [Key("Emergencies a second on the whole road.", 0, 1000)]
    public double RateHz { get; init; }

    [Key("Senders in each emergency.", 1, ScenarioLimits.Vehicles)]
    public int Count { get; init; } = 10;
}

/// <summary>A Wi-Fi access point that sends 20 MHz OFDM without pause in the ISM band.</summary>
internal sealed record WifiSpec
{
    [Key("The position east.", -ScenarioLimits.DistanceM, ScenarioLimits.DistanceM)]
    public double XM { get; init; }

    [Key("The position north.", -ScenarioLimits.DistanceM, ScenarioLimits.DistanceM)]
    public double YM { get; init; }

    [Key("The access point's power.", -100, 100)]
    public double TxPowerDbm { get; init; } = 20;

    [Key("The centre of its 20 MHz channel.", 5735, 5865)]
    public double CentreMhz { get; init; } = 5765;
}

internal sealed record ExpectSpec
{
    [Key("The largest share of due deliveries that may be lost.", 0, 1)]
    public double? MaxLossRate { get; init; }

    [Key("The longest latency allowed.", 0, 1000)]
    public double? MaxLatencyMs { get; init; }

    [Key("The longest 99th percentile of latency allowed.", 0, 1000)]
    public double? MaxP99LatencyMs { get; init; }

    [Key("The largest share of vehicle time in which ordinary traffic may be silenced.", 0, 1)]
    public double? MaxAirtimeLost { get; init; }
}
