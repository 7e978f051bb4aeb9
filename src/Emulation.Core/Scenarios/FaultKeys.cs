namespace Emulation.Core.Scenarios;

/// <summary>Which keys of a <see cref="FaultSpec"/> belong to which kind.</summary>
internal static class FaultKeys
{
    /// <summary>A crash's other spelling of <c>until_ms</c>.</summary>
    public const string Restart = "restart_ms";

    /// <summary>The keys that choose vehicles.</summary>
    public static readonly string[] Selectors = ["vehicles", "share", "area"];

    /// <summary>The keys that every kind takes.</summary>
    public static readonly string[] Common = ["kind", .. Selectors, "at_ms", "until_ms"];

    /// <summary>The keys that a kind takes beside the common ones.</summary>
    public static string[] Own(FaultKind kind) => kind switch
    {
        FaultKind.Crash => [Restart],
        FaultKind.Deaf or FaultKind.StuckTransmitter => ["band"],
        FaultKind.SlowProcessing => ["delay_us"],
        FaultKind.ClockOffset => ["ppm"],
        FaultKind.PowerLoss => ["band", "loss_db"],
        FaultKind.Jammer => ["band", "x_m", "y_m", "power_dbm", "waveform", "offset_hz", "period_us", "duty"],
        FaultKind.FalseInterrupt => ["x_m", "y_m", "power_dbm", "rate_hz"],
        FaultKind.BlockLink => ["band", "loss_db", "peers"],
        FaultKind.PoorCancellation => ["residual"],
        _ => [],
    };

    public static bool Belongs(FaultKind kind, string key) => Common.Contains(key) || Own(kind).Contains(key);
}
