using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using Emulation.Core.Scenarios;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>
/// A gain control that knows only the past. Each step of 16 samples is converted at a full scale that an earlier step's
/// power set, so the start of a strong signal is clipped. Samples keep their units, since a receiver knows its gain.
/// </summary>
/// <param name="DelaySteps">How many steps earlier the power was measured.</param>
internal sealed record GainControl(int DelaySteps)
{
    /// <summary>The square of full scale over the mean square of I or Q: 12 dB.</summary>
    public const double Headroom = 15.85;

    private const int Step = Lanes;

    /// <summary>The samples that must come before those to convert.</summary>
    public int LeadSamples => ((DelaySteps * Step) + IAntenna.Alignment - 1) & -IAntenna.Alignment;

    /// <summary>For how long the start of a signal is clipped, on average over its place in a step.</summary>
    public double ClippedSamples => (DelaySteps - 0.5) * Step;

    /// <summary>Null if the radio's gain control is ideal.</summary>
    public static GainControl? Of(RadioSpec radio, double sampleRateHz) =>
        radio.AgcUs is { } us ? new GainControl((int)Math.Ceiling((us * 1e-6 * sampleRateHz / Step) - 1e-9)) : null;

    /// <summary>A converter's noise behind it, as a share of the power that it converts.</summary>
    public static double NoiseShare(int bits) => bits == 0 ? 0 : Headroom / (12 * Math.Pow(4, bits - 1));

    /// <summary>The share of its amplitude that noise loses while the gain suits an earlier power.</summary>
    public static double AmplitudeLost(double powerBefore, double power)
    {
        // Bussgang's gain is erf(x), and this form of it is good to 1%.
        double squared = Headroom * powerBefore / (2 * power);
        return 1 - Math.Sqrt(1 - Math.Exp(-4 * squared / Math.PI));
    }

    /// <summary>Clips what follows the lead of <paramref name="heard"/>, and rounds it if there are bits.</summary>
    [MethodImpl(Hot)]
    public void Convert(Iq heard, int bits, Iq converted)
    {
        for (int n = 0; n < converted.Length; n += Step)
        {
            int at = LeadSamples + n;
            double power = IqMath.Energy(heard.Slice(at - (DelaySteps * Step), Step)) / Step;
            float fullScale = (float)Math.Sqrt(Headroom * power / 2);
            Limit(Vector512.Create<float>(heard.Re[at..]), fullScale, bits).CopyTo(converted.Re[n..]);
            Limit(Vector512.Create<float>(heard.Im[at..]), fullScale, bits).CopyTo(converted.Im[n..]);
        }
    }

    [MethodImpl(Inline)]
    private static Floats Limit(Floats values, float fullScale, int bits)
    {
        Floats clipped = Vector512.Clamp(values, All(-fullScale), All(fullScale));
        if (bits == 0)
        {
            return clipped;
        }

        float levels = 1 << (bits - 1);
        return Converter.Round(clipped, fullScale / levels, levels);
    }
}
