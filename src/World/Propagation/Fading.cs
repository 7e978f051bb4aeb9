using System.Numerics;

namespace Emulation.World;

/// <summary>A complex amplitude and the rate at which it turns.</summary>
internal readonly record struct Ray(Complex Gain, double DopplerHz);

/// <summary>Small-scale fading of one tap, with a mean power of 1.</summary>
internal abstract class Fading
{
    /// <summary>The power that Rayleigh fading exceeds one time in 1,000.</summary>
    public const double RareRayleighPower = 6.907755;

    /// <summary>The gain that at most one link in 1,000 exceeds.</summary>
    public abstract double MarginDb { get; }

    public virtual bool HasDirectRay => false;

    /// <summary>The fading of the tap with this key. The first tap is given the direct ray, if the model has one.</summary>
    public abstract Ray At(in Link link, ulong tapKey, Ray? direct);

    /// <summary>The power of <see cref="At"/> for a tap without a direct ray. Most links need no more.</summary>
    public virtual double PowerAt(in Link link, ulong tapKey) => Power(ScatterRings.GainAt(link, tapKey));

    /// <summary>
    /// A gain with its instantaneous frequency. That has no bound in a deep fade but does not last there, so it is
    /// held to the largest shift that any one wave can have.
    /// </summary>
    protected static Ray Turning(in Link link, Complex gain, Complex rateHz)
    {
        double limitHz = link.WavesPerM * (Speed(link.A) + Speed(link.B));
        double shiftHz = ((rateHz.Real * gain.Real) + (rateHz.Imaginary * gain.Imaginary)) / (Power(gain) + double.Epsilon);
        return new(gain, Math.Clamp(shiftHz, -limitHz, limitHz));

        static double Speed(in Pose pose) => Math.Sqrt((pose.VxMps * pose.VxMps) + (pose.VyMps * pose.VyMps));
    }

    public static double Power(Complex gain) => (gain.Real * gain.Real) + (gain.Imaginary * gain.Imaginary);
}
