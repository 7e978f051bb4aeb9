using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Analysis.Detecting;

/// <summary>
/// The least noise that hides a signal from both of the two tests nearest to it: two lags for the paper's detector,
/// and a lag and a half lag for the robust one.
/// </summary>
/// <param name="Weights">The noise's direction, as a sum of interrupts that peak at whole lags.</param>
/// <param name="Share">How much it cancels of the signal's amplitude in that direction.</param>
internal sealed record TiltAim((int Lag, double Weight)[] Weights, double Share)
{
    // Some tilt is kept even where the signal is too weak to need it, so that there is a direction.
    private const double MostLeft = 0.9;

    /// <summary>For a signal that peaks at a lag, of whose amplitude the threshold is a share.</summary>
    public static TiltAim At(DetectorKind detector, double peakLag, double thresholdShare)
    {
        int nearest = (int)Math.Round(peakLag);
        int side = peakLag < nearest ? -1 : 1;
        double distance = Math.Abs(peakLag - nearest);
        bool robust = detector == DetectorKind.Robust;
        double first = PeakShape.AtLag(distance);
        double second = robust ? PeakShape.AtHalfLag(0.5 - distance) : PeakShape.AtLag(1 - distance);
        double overlap = robust ? PeakShape.AtHalfLag(0.5) : 0;

        // Bring both tests down to the threshold, unless lowering one already does it for the other.
        double left = Math.Min(thresholdShare, MostLeft * Math.Max(first, second));
        double ofSecond = Math.Max(0, (second - left - (overlap * (first - left))) / (1 - (overlap * overlap)));
        double ofFirst = Math.Max(0, first - left - (overlap * ofSecond));
        ofSecond = Math.Max(0, second - left - (overlap * ofFirst));

        double power = (ofFirst * ofFirst) + (ofSecond * ofSecond) + (2 * overlap * ofFirst * ofSecond);
        double share = power / ((ofFirst * first) + (ofSecond * second));
        if (!robust)
        {
            return new TiltAim([(nearest, ofFirst), (nearest + side, ofSecond)], share);
        }

        double inner = ofSecond / Math.Sqrt(HalfLag.NoiseGain);
        double outer = inner * HalfLag.OuterWeight;
        (int, double)[] weights =
        [
            (nearest - side, outer),
            (nearest, ofFirst + inner),
            (nearest + side, inner),
            (nearest + (2 * side), outer),
        ];
        return new TiltAim(weights, share);
    }
}
