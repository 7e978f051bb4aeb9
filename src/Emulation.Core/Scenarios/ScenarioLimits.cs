namespace Emulation.Core.Scenarios;

/// <summary>The stated limits of a scenario. All lie well above real use.</summary>
internal static class ScenarioLimits
{
    /// <summary>The newest format that this release reads.</summary>
    public const int Version = 1;

    public const int Vehicles = 1_000_000;
    public const int Trials = 100_000_000;
    public const double DurationMs = 24 * 3600 * 1000;

    /// <summary>Vehicles drive straight through a warm-up, which suits no road for long.</summary>
    public const double WarmUpMs = 60_000;

    /// <summary>Wide enough for UTM coordinates.</summary>
    public const double DistanceM = 1e8;

    public const int IdLength = 256;
    public const int FileBytes = 64 << 20;
    public const int LineLength = 1_000_000;
    public const int Nesting = 32;
    public const int Aliases = 10_000;
    public const int ListItems = 100_000;

    /// <summary>Values in a document, counting those behind an alias each time that it is used.</summary>
    public const int Values = 2_000_000;
}
