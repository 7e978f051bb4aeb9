using System.Numerics;
using Emulation.Core;

namespace Emulation.World;

/// <summary>Scattered waves, plus on the first tap a direct ray with K times their power. K = 0 is Rayleigh fading.</summary>
internal sealed class RicianFading(double k) : Fading
{
    private readonly double _direct = Math.Sqrt(k / (k + 1));
    private readonly double _scattered = Math.Sqrt(1 / (k + 1));

    public override double MarginDb => 2 * Units.ToDb(_direct + (_scattered * Math.Sqrt(RareRayleighPower)));

    public override bool HasDirectRay => k > 0;

    public static RicianFading Rayleigh { get; } = new(0);

    public override Ray At(in Link link, ulong tapKey, Ray? direct)
    {
        (Complex gain, Complex rateHz) = ScatterRings.At(link, tapKey);
        return direct is { } ray
            ? Turning(link, (_scattered * gain) + (_direct * ray.Gain), (_scattered * rateHz) + (_direct * ray.DopplerHz * ray.Gain))
            : Turning(link, gain, rateHz);
    }
}
