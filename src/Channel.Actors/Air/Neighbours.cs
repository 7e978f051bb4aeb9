using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>How one kind of transmission on another band gets into this one.</summary>
/// <param name="Number">Names its band and waveform.</param>
/// <param name="Coupling">The part of its spectrum that falls into the band.</param>
/// <param name="ToOthers">The share of its power that other vehicles get, before the link.</param>
/// <param name="ToOwn">The share that the sender's own receiver gets.</param>
/// <param name="InFrames">The part of either that a receiver of 802.11 frames feels.</param>
/// <param name="Spectrum">How it lies over the sub-channels, if the band has any.</param>
internal sealed record Leak(
    int Number, Coupling Coupling, double ToOthers, double ToOwn, double InFrames, double[]? Spectrum);

/// <summary>The other bands, as one band's receivers feel them.</summary>
internal sealed class Neighbours(Scenario scenario, Band band)
{
    private readonly BandPlan _plan = new(scenario);
    private readonly Dictionary<(Band, Modulation), Leak?> _leaks = [];

    public Passband Passband => _plan.PassbandOf(band);

    /// <summary>For the model of the modem.</summary>
    public LeakageDensities Densities => new(
        CouplingOf(Band.Control, Modulation.Frame).SubcarrierDensity,
        CouplingOf(Band.Ism, Modulation.Interrupt).SubcarrierDensity);

    /// <summary>Null if nothing of a transmission gets into this band.</summary>
    public Leak? LeakOf(Transmission sent)
    {
        if (!_leaks.TryGetValue((sent.Band, sent.Modulation), out Leak? leak))
        {
            leak = WorkOut(sent.Band, sent.Modulation);
            _leaks[(sent.Band, sent.Modulation)] = leak;
        }

        return leak;
    }

    private Coupling CouplingOf(Band from, Modulation modulation) =>
        Coupling.Of(_plan.MaskOf(from, modulation), Passband);

    private Leak? WorkOut(Band from, Modulation modulation)
    {
        // A jammer is no vehicle's radio, and stays in the band that its fault names.
        if (modulation == Modulation.Noise || (band == Band.Ism && !scenario.UsesInterrupts()))
        {
            return null;
        }

        // The guard lies inside the warnings' channel, so those two meet without any leakage.
        bool overlaps = scenario.Interrupt.Band == InterruptBand.Guard
            && from != Band.Control && band != Band.Control && modulation != Modulation.Frame;
        Coupling coupling = CouplingOf(from, modulation);
        double toOthers = overlaps || scenario.Radio.Leakage != LeakageMask.None ? coupling.Share : 0;
        double toOwn = scenario.Radio.IsolationDb is { } db ? coupling.Share * Units.FromDb(-db) : 0;
        if (toOthers == 0 && toOwn == 0)
        {
            return null;
        }

        double inFrames = band == Band.Ism ? 0 : _plan.ShareInFrames(_plan.MaskOf(from, modulation), band);
        double[]? spectrum = scenario.Parts.Traits.Waveform is SlotWaveform slots && slots.Band == band
            ? coupling.BySubChannel(slots.SubChannels)
            : null;
        int number = ((int)from << 8) + (int)modulation;
        return new Leak(number, coupling, toOthers, toOwn, inFrames / coupling.Share, spectrum);
    }
}
