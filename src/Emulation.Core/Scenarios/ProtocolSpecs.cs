namespace Emulation.Core.Scenarios;

internal enum DetectorKind
{
    Robust,
    Paper,
}

internal enum LeakageMask
{
    None,
    ClassC,
}

internal enum InterruptBand
{
    Ism,
    Guard,
}

internal enum CongestionControl
{
    None,
    Reactive,
    Adaptive,
}

internal sealed record RadioSpec
{
    [Key("The power of warnings and ordinary frames.", -100, 100)]
    public double TxPowerDbm { get; init; } = 23;

    [Key("The receiver's noise above thermal noise.", 0, 100)]
    public double NoiseFigureDb { get; init; } = 9;

    [Key("Each vehicle's oscillator error is uniform within plus and minus this.", 0, 50)]
    public double OscillatorPpm { get; init; }

    [Key("The 3 dB linewidth of each oscillator.", 0, 1e6)]
    public double PhaseNoiseHz { get; init; }

    [Key("Converter resolution for each of I and Q: 2 to 24, or 0 for an ideal converter.", 0, 24)]
    public int AdcBits { get; init; }

    [Key("The power from which an 802.11p frame makes the medium busy. The standard asks for -85 or better.", -110, -40)]
    public double CarrierSenseDbm { get; init; } = -88;

    [Key("The power from which an 802.11 receiver locks onto a frame.", -120, -40)]
    public double SensitivityDbm { get; init; } = -85;

    [Key("The preamble SINR below which a warning is not even tried. auto tries every preamble that is found.", -10, 30, Auto = true)]
    public double? PreambleSinrDb { get; init; }

    [Key("The time from when a packet can be decoded until a protocol or an application acts on it.", 50, 100_000)]
    public double ReactionUs { get; init; } = 100;

    [Key("class-c makes every transmitter leak into the other channels by that spectrum mask.")]
    public LeakageMask Leakage { get; init; }

    [Key("The loss from a vehicle's transmitters to its other receivers. auto is perfect.", 0, 200, Auto = true)]
    public double? IsolationDb { get; init; }

    [Key("Receive antennas for interrupts and for the warning modem. Each has its own fading.", Choices = [1, 2])]
    public int Antennas { get; init; } = 1;

    [Key("The error vector magnitude: a transmitter's noise against its signal. auto is none.", -80, -5, Auto = true)]
    public double? EvmDb { get; init; }

    [Key("How late the gain control follows the power. It clips until then. auto is ideal.", 0.1, 20, Auto = true)]
    public double? AgcUs { get; init; }

    [Key("The time from a packet's last sample until it is decoded.", 0, 10_000)]
    public double DecodeUs { get; init; }

    [Key("A radio is deaf this long after it has sent, and starts an interrupt this much later.", 0, 90)]
    public double TurnaroundUs { get; init; }

    /// <summary>The power of the error vector as a share of the signal's.</summary>
    public double EvmShare() => EvmDb is { } db ? Units.FromDb(db) : 0;
}

internal sealed record InterruptSpec
{
    [Key("Whether senders interrupt ordinary traffic before their warnings.")]
    public bool Enabled { get; init; } = true;

    [Key("robust tells a PIS from a SIS at any level and searches carrier offsets. paper has a fixed threshold.")]
    public DetectorKind Detector { get; init; } = DetectorKind.Robust;

    [Key("The power of a PIS or SIS.", -100, 100)]
    public double TxPowerDbm { get; init; }

    [Key("Where interrupts are sent: in the ISM band, or on the guard subcarriers of the service channel.")]
    public InterruptBand Band { get; init; }

    [Key("The length of the Zadoff-Chu sequence in the ISM band.", Choices = [64, 128, 256, 512, 1024, 2048, 4096])]
    public int N { get; init; } = 1024;

    [Key("The length of the Zadoff-Chu sequence on the guard subcarriers.", Choices = [16, 32])]
    public int GuardN { get; init; } = 16;

    [Key("The length of the m-sequence.", Choices = [31, 63, 127, 255])]
    public int Q { get; init; } = 63;

    [Key("The chance of a false alarm in a window of n × q samples, over all lags and offsets.", 0, 0.5, AboveMin = true)]
    public double FalseAlarmRate { get; init; } = 1e-7;

    [Key("The time from the end of a correlation window to the reaction.", 10, 100_000)]
    public double ProcessingUs { get; init; } = 70;

    [Key("The longest random wait before a SIS. 0 is the paper's.", 0, 100_000)]
    public double RelayJitterUs { get; init; } = 50;

    [Key("How long an interrupt silences ordinary traffic.", 0, 10_000)]
    public double SilenceMs { get; init; } = 10;

    [Key("The half-width of the carrier offsets searched. auto is 3000 + 2 × 5800 × radio.oscillator_ppm.", 0, 1e6, Auto = true)]
    public double? SearchHz { get; init; }

    /// <summary>The length of the Zadoff-Chu sequence in the band that is used.</summary>
    public int BlockSamples() => Band == InterruptBand.Guard ? GuardN : N;
}

internal sealed record AccessSpec
{
    [Key("The protocol that carries the warnings: one that is built in, or a part of your own.", Text = TextKind.Scheme)]
    public string Scheme { get; init; } = "coded-aloha";

    [Key("Replicas of each warning: a number, a distribution such as {2: 0.5, 4: 0.5}, or auto to choose from design_k.",
        1, DegreeDistribution.Limit, Auto = true)]
    public DegreeDistribution? Degree { get; init; } = DegreeDistribution.Regular(4);

    [Key("The number of senders for which degree: auto is chosen.", 1, ScenarioLimits.Vehicles)]
    public int DesignK { get; init; } = 30;

    [Key("The time from a warning's generation to its earliest replica.", 0, 1000)]
    public double StartMs { get; init; } = 0.5;

    [Key("The width of the warning channel. At 40 the same modem runs twice as fast.", Choices = [20, 40])]
    public int BandwidthMhz { get; init; } = 20;

    [Key("How many times a scheme without replicas sends a warning, at random times within its deadline.", 1, 64)]
    public int Copies { get; init; } = 1;

    /// <summary>480 samples: 24 µs at 20 MHz.</summary>
    public long PacketNs() => 480_000 / BandwidthMhz;
}

internal sealed record WarningsSpec
{
    [Key("A warning is due at every other vehicle this near its sender.", 0, ScenarioLimits.DistanceM)]
    public double RangeM { get; init; } = 300;

    [Key("A warning counts as delivered within this time of its generation.", 0, 1000, AboveMin = true)]
    public double DeadlineMs { get; init; } = 10;

    [Key("How many receivers count, drawn afresh in each trial.", 1, ScenarioLimits.Vehicles, Auto = true, AutoWord = "all")]
    public int? ScoredReceivers { get; init; }

    /// <summary>
    /// With a micrometre's grace, so that rounding does not decide for vehicles placed exactly at the range.
    /// </summary>
    public bool IsInRange(double distanceM) => distanceM <= RangeM + 1e-6;
}

internal sealed record ForwardingSpec
{
    [Key("1 makes some receivers pass a warning on, within its first deadline.", 0, 1)]
    public int Hops { get; init; }

    [Key("A receiver drops its own copy once it has heard this many from near neighbours.", 1, 1000)]
    public int EnoughCopies { get; init; } = 2;

    [Key("The received power from which a copy counts as a near neighbour's.", -150, 50)]
    public double NearDbm { get; init; } = -60;
}

internal sealed record BackgroundSpec
{
    [Key("Poisson arrivals a second at each vehicle.", 0, 1000)]
    public double RateHz { get; init; } = 10;

    [Key("The size of a frame.", 1, 4000)]
    public int Bytes { get; init; } = 1000;
}

internal sealed record HeartbeatsSpec
{
    [Key("Heartbeats a second from each vehicle.", 0, 1000)]
    public double RateHz { get; init; }

    [Key("The size of a heartbeat.", 1, 4000)]
    public int Bytes { get; init; } = 300;

    [Key("How a vehicle thins the heartbeats that it sends by EDCA when the control channel is busy.")]
    public CongestionControl CongestionControl { get; init; }

    [Key("Whether an interrupt also aborts and holds heartbeats, as it does ordinary frames.")]
    public bool HoldInSilence { get; init; }
}
