namespace Emulation.Radio;

/// <summary>What lies over one stretch of a replica, as mean powers over that of thermal noise.</summary>
/// <param name="White">Thermal noise, the converter's noise and jammers.</param>
/// <param name="Warnings">Other warnings, and what cancellation left of them.</param>
/// <param name="Frames">Ordinary frames, which fill only the middle of the band.</param>
/// <param name="BlankShare">The share of the stretch in which the receiver hears nothing.</param>
internal readonly record struct Disturbance(double White, double Warnings = 0, double Frames = 0, double BlankShare = 0)
{
    public double Total => White + Warnings + Frames;
}
