using Emulation.Core;

namespace Emulation.Radio;

/// <summary>How a transmitter spreads its power over frequency.</summary>
/// <param name="Channel">Where it sends.</param>
/// <param name="UsedShare">The part of the channel that its subcarriers fill, which sets the in-band density.</param>
/// <param name="Leaks">Whether it follows the class C mask. Otherwise it has nothing outside its channel.</param>
internal readonly record struct SpectrumMask(Passband Channel, double UsedShare, bool Leaks)
{
    // Class C of IEEE 802.11, by the offset from the centre in channel widths. It is flat beyond both ends.
    private static readonly (double Offset, double Db)[] ClassC =
        [(0.45, 0), (0.5, -26), (0.55, -32), (1, -40), (1.5, -50)];

    /// <summary>The share of the transmit power in one hertz at a frequency.</summary>
    public double DensityAt(double frequencyHz)
    {
        double inBand = 1 / (Channel.WidthHz * UsedShare);
        if (Channel.GapHz == 0)
        {
            return inBand * LevelAt((frequencyHz - Channel.CentreHz) / Channel.WidthHz);
        }

        double halfHz = Channel.WidthHz / 2;
        double lower = LevelAt((frequencyHz - Channel.FrequencyHz(-0.25)) / halfHz);
        double upper = LevelAt((frequencyHz - Channel.FrequencyHz(0.25)) / halfHz);
        return inBand * (lower + upper);
    }

    private double LevelAt(double offset)
    {
        double distance = Math.Abs(offset);
        if (!Leaks)
        {
            return distance <= 0.5 ? 1 : 0;
        }

        int next = Array.FindIndex(ClassC, point => point.Offset > distance);
        if (next <= 0)
        {
            return Units.FromDb(next == 0 ? ClassC[0].Db : ClassC[^1].Db);
        }

        (double fromOffset, double fromDb) = ClassC[next - 1];
        (double toOffset, double toDb) = ClassC[next];
        return Units.FromDb(double.Lerp(fromDb, toDb, (distance - fromOffset) / (toOffset - fromOffset)));
    }
}
