namespace Emulation.Core.Scenarios;

internal enum DetectorKind
{
    Robust,
    Paper,
}

/// <summary>How 802.11bd spaces its repetitions.</summary>
internal enum RepetitionMode
{
    Sifs,
    Contention,
}

internal sealed record RadioSpec
{
    public double TxPowerDbm { get; init; } = 23;

    public double NoiseFigureDb { get; init; } = 9;

    /// <summary>Each vehicle's oscillator error is uniform within plus and minus this.</summary>
    public double OscillatorPpm { get; init; }

    /// <summary>The 3 dB linewidth of each oscillator.</summary>
    public double PhaseNoiseHz { get; init; }

    /// <summary>Converter resolution for each of I and Q; 0 is an ideal converter.</summary>
    public int AdcBits { get; init; }
}

internal sealed record InterruptSpec
{
    public bool Enabled { get; init; } = true;

    public DetectorKind Detector { get; init; } = DetectorKind.Robust;

    public double TxPowerDbm { get; init; }

    public int N { get; init; } = 1024;

    public int Q { get; init; } = 63;

    public double FalseAlarmRate { get; init; } = 1e-7;

    public double ProcessingUs { get; init; } = 70;

    public double RelayJitterUs { get; init; } = 50;

    public double SilenceMs { get; init; } = 10;

    public double? SearchHz { get; init; }
}

internal sealed record AccessSpec
{
    public const string CodedAloha = "coded-aloha";
    public const string MultiReplica = "multi-replica";
    public const string Dot11p = "802.11p";
    public const string Dot11bd = "802.11bd";

    public string Scheme { get; init; } = CodedAloha;

    /// <summary>Null is <c>auto</c>.</summary>
    public DegreeDistribution? Degree { get; init; } = DegreeDistribution.Regular(4);

    public int DesignK { get; init; } = 30;

    public double StartMs { get; init; } = 0.5;

    /// <summary>20 or 40. At 40 the same modem runs twice as fast.</summary>
    public int BandwidthMhz { get; init; } = 20;

    /// <summary>802.11bd: copies after the first.</summary>
    public int Repetitions { get; init; } = 3;

    public RepetitionMode Repetition { get; init; } = RepetitionMode.Sifs;

    /// <summary>Whether warnings go out as 802.11 broadcasts on the control channel, with no interrupt.</summary>
    public bool IsDot11() => Scheme is Dot11p or Dot11bd;

    /// <summary>480 samples: 24 µs at 20 MHz.</summary>
    public long PacketNs() => 480_000 / BandwidthMhz;
}

internal sealed record WarningsSpec
{
    public double RangeM { get; init; } = 300;

    public double DeadlineMs { get; init; } = 10;
}

internal sealed record BackgroundSpec
{
    public double RateHz { get; init; } = 10;

    public int Bytes { get; init; } = 1000;
}

internal sealed record HeartbeatsSpec
{
    public double RateHz { get; init; }

    public int Bytes { get; init; } = 300;
}
