using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>Where a scenario's bands lie once they interact: on the paper's channels.</summary>
internal sealed class BandPlan(Scenario scenario)
{
    private const double ChannelHz = 10e6;

    // Channels 178 and 181, and the edge that they share.
    private const double ControlCentreHz = 5890e6;
    private const double ServiceCentreHz = 5905e6;
    private const double SharedEdgeHz = 5895e6;

    private const double FrameUsedShare = 52.0 / 64;
    private const double ModemUsedShare = (double)WarningPacket.UsedSubcarriers / WarningPacket.TransformSize;

    /// <summary>What a band's receivers take in.</summary>
    public Passband PassbandOf(Band band)
    {
        if (band == Band.Ism)
        {
            InterruptBand interrupts = scenario.Interrupt.Band;
            return new Passband(InterruptSignal.CarrierHzOf(interrupts), InterruptSignal.SampleRateHzOf(interrupts));
        }

        if (scenario.Parts.Traits.Waveform is SlotWaveform slots && slots.Band == band)
        {
            // A pool that is wider than its channel grows away from the other one.
            double widthHz = slots.SubChannels * slots.SubChannelHz;
            double halfHz = ChannelHzFor(widthHz) / 2;
            double centreHz = band == Band.Control
                ? SharedEdgeHz - halfHz
                : Math.Max(ServiceCentreHz, SharedEdgeHz + halfHz);
            return new Passband(centreHz, widthHz);
        }

        if (band == Band.Control)
        {
            return new Passband(ControlCentreHz, ChannelHz);
        }

        // At 40 MHz, channels 175 and 181 lie either side of the control channel.
        return scenario.Access.BandwidthMhz == 40
            ? new Passband(ControlCentreHz, 4 * ChannelHz, GapHz: ChannelHz)
            : new Passband(ServiceCentreHz, 2 * ChannelHz);
    }

    public SpectrumMask MaskOf(Band band, Modulation modulation)
    {
        Passband passband = PassbandOf(band);
        if (modulation == Modulation.Slot)
        {
            double channelHz = ChannelHzFor(passband.WidthHz);
            return new SpectrumMask(passband with { WidthHz = channelHz }, passband.WidthHz / channelHz, Leaks: true);
        }

        return modulation switch
        {
            Modulation.Modem => new SpectrumMask(passband, ModemUsedShare, Leaks: true),
            Modulation.Frame => new SpectrumMask(FrameChannelOf(band), FrameUsedShare, Leaks: true),
            _ => new SpectrumMask(passband, UsedShare: 1, Leaks: false),
        };
    }

    /// <summary>
    /// The share of a transmitter's power that a receiver of 802.11 frames feels: the noise over its 10 MHz that has
    /// the same density on its subcarriers.
    /// </summary>
    public double ShareInFrames(SpectrumMask mask, Band band)
    {
        Passband subcarriers = FrameChannelOf(band) with { WidthHz = ChannelHz * FrameUsedShare };
        return Coupling.Of(mask, subcarriers).Share / FrameUsedShare;
    }

    private static double ChannelHzFor(double widthHz) => Math.Ceiling((widthHz - 1) / ChannelHz) * ChannelHz;

    private Passband FrameChannelOf(Band band)
    {
        Passband passband = PassbandOf(band);
        return new Passband(passband.GapHz > 0 ? ServiceCentreHz : passband.CentreHz, ChannelHz);
    }
}
