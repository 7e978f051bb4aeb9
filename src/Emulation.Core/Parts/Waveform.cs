using Emulation.Core;
using Emulation.Protocol;

namespace Emulation;

/// <summary>How a scheme's packets look on the air, and so which receiver decodes them.</summary>
public abstract record Waveform
{
    private protected Waveform(Band band) => Band = band;

    /// <summary>The channel that it is sent on.</summary>
    public Band Band { get; }

    internal abstract Modulation Modulation { get; }

    /// <summary>What one transmission is called, unless the scheme says otherwise.</summary>
    internal abstract string PacketName { get; }

    internal virtual void Check()
    {
        if (Band is not (Band.Service or Band.Control))
        {
            throw new RuleBrokenException("Packets go on the service or the control channel.");
        }
    }
}

/// <summary>
/// The paper's short packet on the service channel. It is the one waveform that is decoded from samples.
/// </summary>
/// <param name="Placement">
/// Where a warning's replicas lie, which receivers must know to cancel them. Without one, nothing is cancelled.
/// </param>
public sealed record ModemWaveform(AccessScheme? Placement = null) : Waveform(Band.Service)
{
    internal override Modulation Modulation => Modulation.Modem;

    internal override string PacketName => "replica";
}

/// <summary>802.11p frames of 10 MHz at 6 Mb/s. A receiver locks onto one at a time.</summary>
public sealed record FrameWaveform : Waveform
{
    private const int WidestWindow = 1023;

    /// <summary>Frames on a band.</summary>
    public FrameWaveform(Band band = Band.Control)
        : base(band)
    {
    }

    /// <summary>Whether a receiver adds up the SINRs of the copies that it locked onto, as under 802.11bd.</summary>
    public bool Combines { get; init; }

    /// <summary>The contention window of <see cref="AccessCategory.Voice"/>: its longest back-off, in slots.</summary>
    public int VoiceWindow { get; init; } = Timing.VoiceWindow;

    internal override Modulation Modulation => Modulation.Frame;

    internal override string PacketName => "frame";

    internal override void Check()
    {
        base.Check();
        if (VoiceWindow is < 0 or > WidestWindow)
        {
            throw new RuleBrokenException($"A contention window is from 0 to {WidestWindow} slots.");
        }
    }
}

/// <summary>
/// Packets of one length on sub-channels of a band. A receiver decodes all sub-channels at once, hears nothing while
/// it sends, and adds up the copies of a warning or a heartbeat. The thresholds stand for size and coding, so choosing
/// ones that a real packet could meet is up to the scheme.
/// </summary>
public sealed record SlotWaveform : Waveform
{
    private const long LongestNs = 5_000_000;
    private const int MostSubChannels = 256;

    /// <summary>Slots on a band.</summary>
    public SlotWaveform(Band band = Band.Control)
        : base(band)
    {
    }

    /// <summary>How long a packet lasts, from 10 µs to 5 ms. The protocol chooses when slots start.</summary>
    public long PacketNs { get; init; } = 500_000;

    /// <summary>The number of sub-channels.</summary>
    public int SubChannels { get; init; } = 1;

    /// <summary>The width of each.</summary>
    public double SubChannelHz { get; init; } = 10e6;

    /// <summary>The SINR from which a header is decoded. Data is of no use without it.</summary>
    public double HeaderSinrDb { get; init; }

    /// <summary>The SINR, summed over the copies, from which a warning or heartbeat is decoded.</summary>
    public double DataSinrDb { get; init; } = 4;

    /// <summary>
    /// In-band emissions: the share of a packet's power that also falls on a sub-channel outside its own. It is asked
    /// once for each place and sub-channel. Without it there are none.
    /// </summary>
    public Func<SubChannels, int, double>? Leakage { get; init; }

    internal override Modulation Modulation => Modulation.Slot;

    internal override string PacketName => "packet";

    internal override void Check()
    {
        base.Check();
        bool sound = PacketNs is >= 10_000 and <= LongestNs
            && SubChannels is >= 1 and <= MostSubChannels
            && SubChannelHz is >= 1e3 and <= 1e9
            && double.IsFinite(HeaderSinrDb + DataSinrDb);
        if (!sound)
        {
            throw new RuleBrokenException(
                $"A slot waveform needs packets of 10 µs to 5 ms, 1 to {MostSubChannels} sub-channels of 1 kHz to 1 "
                    + "GHz, "
                + "and finite thresholds.");
        }
    }
}
