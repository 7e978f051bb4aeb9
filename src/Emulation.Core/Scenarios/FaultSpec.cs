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
    public FaultKind Kind { get; init; }

    public IReadOnlyList<string>? Vehicles { get; init; }

    public double Share { get; init; } = 1;

    public AreaSpec? Area { get; init; }

    public double AtMs { get; init; }

    /// <summary>When the fault ends, which for a crash is the restart. Null is never.</summary>
    public double? UntilMs { get; init; }

    /// <summary>deaf, stuck-transmitter and jammer: service when absent. power-loss and block-link: every band when absent.</summary>
    public Band? Band { get; init; }

    /// <summary>slow-processing.</summary>
    public double DelayUs { get; init; } = 500;

    /// <summary>clock-offset.</summary>
    public double Ppm { get; init; } = 50;

    /// <summary>power-loss: 20 when absent. block-link: total when absent.</summary>
    public double? LossDb { get; init; }

    /// <summary>block-link: the other ends. Null is everyone.</summary>
    public IReadOnlyList<string>? Peers { get; init; }

    /// <summary>poor-cancellation: the share of a cancelled replica's power that stays.</summary>
    public double Residual { get; init; } = 0.1;

    /// <summary>jammer and false-interrupt: a fixed place, instead of riding on vehicles.</summary>
    public double? XM { get; init; }

    public double? YM { get; init; }

    /// <summary>jammer: the radio's power when absent. false-interrupt: the interrupt's.</summary>
    public double? PowerDbm { get; init; }

    /// <summary>jammer.</summary>
    public JammerWaveform Waveform { get; init; } = JammerWaveform.Noise;

    /// <summary>jammer: a tone's distance from the band's centre.</summary>
    public double OffsetHz { get; init; } = 1e6;

    /// <summary>jammer: the period of pulses.</summary>
    public double PeriodUs { get; init; } = 100;

    /// <summary>jammer: the share of each period that a pulse fills.</summary>
    public double Duty { get; init; } = 0.5;

    /// <summary>false-interrupt: PISs a second.</summary>
    public double RateHz { get; init; } = 100;
}

/// <summary>A disc. A vehicle is in it if it is there when the fault begins.</summary>
internal sealed record AreaSpec
{
    public double XM { get; init; }

    public double YM { get; init; }

    public double RadiusM { get; init; } = 100;
}
