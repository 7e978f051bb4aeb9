namespace Emulation.Core.Scenarios;

internal enum FaultKind
{
    Crash,
    Deaf,
    IgnoreInterrupt,
    NoRelay,
    SlowProcessing,
    ClockOffset,
    PowerLoss,
    StuckTransmitter,
    Jammer,
    FalseInterrupt,
    BlockLink,
    PoorCancellation,
}

internal enum JammerWaveform
{
    Noise,
    Tone,
    Pulses,
}

/// <summary>
/// One fault. It acts on the vehicles that meet all of <see cref="Vehicles"/>, <see cref="Area"/> and
/// <see cref="Share"/>, so on every vehicle when none is given. Each further key belongs to the kinds it names.
/// </summary>
internal sealed record FaultSpec
{
    [Key("What goes wrong.", Required = true)]
    public FaultKind Kind { get; init; }

    [Key("Only the vehicles with these ids.")]
    public IReadOnlyList<string>? Vehicles { get; init; }

    [Key("Only this random share of the vehicles.", 0, 1)]
    public double Share { get; init; } = 1;

    [Key("Only the vehicles in this disc when the fault begins.")]
    public AreaSpec? Area { get; init; }

    [Key("When the fault begins.", 0, ScenarioLimits.DurationMs)]
    public double AtMs { get; init; }

    [Key("When the fault ends, which for a crash is the restart. Never if absent.",
        0, ScenarioLimits.DurationMs, Alias = FaultKeys.Restart)]
    public double? UntilMs { get; init; }

    [Key("auto is service for deaf, stuck-transmitter and jammer, and every band for power-loss and block-link.", Auto = true)]
    public Band? Band { get; init; }

    [Key("slow-processing: the added reaction time.", 0, 100_000)]
    public double DelayUs { get; init; } = 500;

    [Key("clock-offset: the oscillator error.", -200, 200)]
    public double Ppm { get; init; } = 50;

    [Key("The added loss. auto is 20 for power-loss and total for block-link.", 0, 300, Auto = true)]
    public double? LossDb { get; init; }

    [Key("block-link: the ids of the other ends. Everyone if absent.")]
    public IReadOnlyList<string>? Peers { get; init; }

    [Key("poor-cancellation: the share of a cancelled replica's power that stays.", 0, 1)]
    public double Residual { get; init; } = 0.1;

    [Key("jammer and false-interrupt: a fixed position east, instead of riding on vehicles.",
        -ScenarioLimits.DistanceM, ScenarioLimits.DistanceM)]
    public double? XM { get; init; }

    [Key("The position north that goes with x_m.", -ScenarioLimits.DistanceM, ScenarioLimits.DistanceM)]
    public double? YM { get; init; }

    [Key("auto is radio.tx_power_dbm for jammer and interrupt.tx_power_dbm for false-interrupt.", -300, 100, Auto = true)]
    public double? PowerDbm { get; init; }

    [Key("jammer: what it sends.")]
    public JammerWaveform Waveform { get; init; } = JammerWaveform.Noise;

    [Key("jammer: a tone's distance from the band's centre.", -75e6, 75e6)]
    public double OffsetHz { get; init; } = 1e6;

    [Key("jammer: the period of pulses.", 1, 1e9)]
    public double PeriodUs { get; init; } = 100;

    [Key("jammer: the share of each period that a pulse fills.", 0, 1)]
    public double Duty { get; init; } = 0.5;

    [Key("false-interrupt: PISs a second.", 0, 1000)]
    public double RateHz { get; init; } = 100;
}

/// <summary>A disc. A vehicle is in it if it is there when the fault begins.</summary>
internal sealed record AreaSpec
{
    [Key("The centre's position east.", -ScenarioLimits.DistanceM, ScenarioLimits.DistanceM)]
    public double XM { get; init; }

    [Key("The centre's position north.", -ScenarioLimits.DistanceM, ScenarioLimits.DistanceM)]
    public double YM { get; init; }

    [Key("The radius.", 0, ScenarioLimits.DistanceM)]
    public double RadiusM { get; init; } = 100;
}
