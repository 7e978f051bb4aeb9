namespace Emulation.Core.Scenarios;

/// <summary>Either the <see cref="Count"/> vehicles nearest to <see cref="Around"/>, or the named <see cref="Vehicles"/>.</summary>
internal sealed record EmergencySpec
{
    public const string Middle = "middle";

    public double AtMs { get; init; } = 5;

    public int Count { get; init; } = 1;

    /// <summary>An id or <c>middle</c>, which is also what null means when no vehicles are named.</summary>
    public string? Around { get; init; }

    public IReadOnlyList<string>? Vehicles { get; init; }

    /// <summary>Each sender generates its warning a uniform time of up to this after <see cref="AtMs"/>.</summary>
    public double SpreadMs { get; init; }
}

/// <summary>Emergencies that arrive as a Poisson process, each around a vehicle chosen at random.</summary>
internal sealed record RandomEmergenciesSpec
{
    public double RateHz { get; init; }

    public int Count { get; init; } = 10;
}

/// <summary>A Wi-Fi access point that sends 20 MHz OFDM without pause in the ISM band.</summary>
internal sealed record WifiSpec
{
    public double XM { get; init; }

    public double YM { get; init; }

    public double TxPowerDbm { get; init; } = 20;

    public double CentreMhz { get; init; } = 5765;
}

internal sealed record ExpectSpec
{
    public double? MaxLossRate { get; init; }

    public double? MaxLatencyMs { get; init; }

    public double? MaxP99LatencyMs { get; init; }

    /// <summary>The largest share of vehicle time in which ordinary traffic may be silenced.</summary>
    public double? MaxAirtimeLost { get; init; }
}
