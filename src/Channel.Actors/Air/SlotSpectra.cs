using Emulation.Core;

namespace Emulation.Channels;

/// <summary>How a slot's packet spreads its power over the sub-channels, for each place in the band.</summary>
internal sealed class SlotSpectra(SlotWaveform slots, Part scheme)
{
    private readonly Dictionary<SubChannels, double[]> _known = [];

    /// <summary>For each sub-channel, its share of the packet's power. What leaks comes on top of the whole.</summary>
    public double[] Of(SubChannels place)
    {
        if (!_known.TryGetValue(place, out double[]? shares))
        {
            shares = [.. Enumerable.Range(0, slots.SubChannels).Select(subChannel => ShareOn(subChannel, place))];
            _known[place] = shares;
        }

        return shares;
    }

    private double ShareOn(int subChannel, SubChannels place)
    {
        if (place.Overlap(new(subChannel, 1)) > 0)
        {
            return 1.0 / place.Count;
        }

        return scheme.Guard("in its leakage", () =>
        {
            double share = slots.Leakage?.Invoke(place, subChannel) ?? 0;
            return share is >= 0 and <= 1
                ? share
                : throw new RuleBrokenException("A share of the power is from 0 to 1.");
        });
    }
}
