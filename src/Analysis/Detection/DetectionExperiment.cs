using System.Globalization;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Analysis.Detecting;

internal enum Interference
{
    White,
    Wifi,
}

/// <summary>One interrupt, or none, on one link to a real detector. The defaults are the paper's.</summary>
/// <param name="Detector">Which detector listens.</param>
/// <param name="Sent">Null sends nothing.</param>
/// <param name="SinrDb">Equation (7): the signal over Wi-Fi and thermal noise, in one sample.</param>
internal sealed record DetectionExperiment(DetectorKind Detector, InterruptKind? Sent, double SinrDb)
{
    /// <summary>Channel 153, on which the paper measured its access point.</summary>
    public const double WifiCentreHz = 5765e6;

    public int N { get; init; } = 1024;

    public int Q { get; init; } = 63;

    public double FalseAlarmRate { get; init; } = 1e-7;

    /// <summary>Shifts the carrier, not the sample clock.</summary>
    public double OffsetHz { get; init; }

    public double SearchHz { get; init; }

    /// <summary>How long after a whole sample the signal starts. Null draws a fraction for each trial.</summary>
    public double? DelaySamples { get; init; } = 0;

    public Interference Interference { get; init; }

    /// <summary>Wi-Fi over thermal noise. The paper's own simulation has 25 to 32 dB where it misses 1e-6.</summary>
    public double WifiInrDb { get; init; } = 30;

    public InterruptBand Band { get; init; }

    /// <summary>Each has the same SINR, and its own phase and noise.</summary>
    public int Antennas { get; init; } = 1;

    public DetectorSettings Settings =>
        new(Detector, N, Q, FalseAlarmRate, SearchHz) { Band = Band, Antennas = Antennas };

    /// <summary>In units of thermal noise.</summary>
    public double WifiPower => Interference == Interference.Wifi ? Units.FromDb(WifiInrDb) : 0;

    public double NoisePower => 1 + WifiPower;

    /// <summary>How far from its start a signal can peak: the chirp turns each block rate of offset into one lag.</summary>
    public int PeakLags =>
        1 + (int)Math.Ceiling(Math.Abs(OffsetHz) * N / Settings.SampleRateHz) + Settings.MaxSlideLags;

    /// <summary>Throws <see cref="BadInputException"/> if no such trial can be run.</summary>
    public void Validate()
    {
        FormattableString? problem = this switch
        {
            { Band: InterruptBand.Guard, N: not (16 or 32) } =>
                $"On the guard subcarriers N must be 16 or 32, not {N}.",
            { Band: InterruptBand.Guard, Interference: Interference.Wifi } =>
                $"Wi-Fi stays in the ISM band, and does not reach the guard subcarriers.",
            { Band: InterruptBand.Guard, OffsetHz: not (>= -5e5 and <= 5e5) } =>
                $"On the guard subcarriers the carrier offset must be within ±5e5 Hz, not {OffsetHz}.",
            { Antennas: not (1 or 2) } => $"The number of antennas must be 1 or 2, not {Antennas}.",
            { Band: InterruptBand.Ism } when N is < 64 or > 4096 || !int.IsPow2(N) =>
                $"N must be a power of two from 64 to 4096, not {N}.",
            { Q: not (31 or 63 or 127 or 255) } => $"Q must be 31, 63, 127 or 255, the lengths of the m-sequences, not {Q}.",
            { SinrDb: not (>= -100 and <= 80) } => $"The SINR must be from -100 to 80 dB, not {SinrDb}.",
            { FalseAlarmRate: not (>= 1e-30 and <= 0.5) } => $"The false-alarm rate must be from 1e-30 to 0.5, not {FalseAlarmRate}.",
            { OffsetHz: not (>= -1e7 and <= 1e7) } => $"The carrier offset must be within ±1e7 Hz, not {OffsetHz}.",
            { SearchHz: not (>= 0 and <= 1e6) } => $"The search range is a half-width from 0 to 1e6 Hz, not {SearchHz}.",
            { DelaySamples: not (null or (>= 0 and <= 1e6)) } =>
                $"The delay must be from 0 to 1e6 samples, or random, not {DelaySamples}.",
            { WifiInrDb: not (>= -60 and <= 60) } => $"Wi-Fi must be within ±60 dB of thermal noise, not {WifiInrDb}.",
            _ => (FormattableString?)null,
        };
        if (problem is not null)
        {
            throw new BadInputException(problem.ToString(CultureInfo.InvariantCulture));
        }
    }
}
