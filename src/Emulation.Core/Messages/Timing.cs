using Emulation.Core.Scenarios;

namespace Emulation.Core;

/// <summary>Durations that senders, channels and the clock must agree on.</summary>
internal static class Timing
{
    /// <summary>802.11p's time to sense a carrier. Nobody reacts to anything sooner, so it is virtual time's lookahead.</summary>
    public const long CarrierSenseNs = 8_000;

    public const long SlotNs = 13_000;
    public const long SifsNs = 32_000;
    public const long VoiceAifsNs = SifsNs + (2 * SlotNs);
    public const long BestEffortAifsNs = SifsNs + (6 * SlotNs);
    public const int VoiceWindow = 3;
    public const double IsmSamplesPerNs = 0.15;

    /// <summary>The 11 unused subcarriers between two 10 MHz channels, 156.25 kHz apart.</summary>
    public const double GuardSamplesPerNs = 11 * 156_250e-9;

    /// <summary>Congestion control gets the busy ratio of each such time.</summary>
    public const long BusyRatioNs = 100_000_000;

    // LLC, MAC header and FCS.
    private const int FrameOverheadBytes = 38;

    /// <summary>An 802.11p frame at 6 Mb/s: a 40 µs preamble, then 8 µs symbols of 48 bits with 22 of service and tail.</summary>
    public static long FrameNs(int payloadBytes) => 40_000 + (8_000 * ((22 + (8 * (payloadBytes + FrameOverheadBytes)) + 47L) / 48));

    public static double SamplesPerNs(this InterruptBand band) =>
        band == InterruptBand.Guard ? GuardSamplesPerNs : IsmSamplesPerNs;

    public static long SignalNs(this InterruptSpec interrupt) =>
        (long)Math.Round(interrupt.BlockSamples() * interrupt.Q / interrupt.Band.SamplesPerNs());

    public static long DecodeNs(this Scenario scenario) => Units.UsToNs(scenario.Radio.DecodeUs);

    public static long TurnaroundNs(this Scenario scenario) => Units.UsToNs(scenario.Radio.TurnaroundUs);

    public static long ProcessingNs(this Scenario scenario) => Units.UsToNs(scenario.Interrupt.ProcessingUs);

    public static long ReactionNs(this Scenario scenario) => Units.UsToNs(scenario.Radio.ReactionUs);
}
