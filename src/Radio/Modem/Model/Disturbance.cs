namespace Emulation.Radio;

/// <summary>What lies over one stretch of a replica, as mean powers over that of thermal noise.</summary>
/// <param name="White">Thermal noise, the converter's noise and jammers.</param>
/// <param name="Warnings">Other warnings, and what cancellation left of them.</param>
/// <param name="Frames">Ordinary frames, which fill only the middle of the band.</param>
/// <param name="BlankShare">The share of the stretch in which the receiver hears nothing.</param>
internal readonly record struct Disturbance(double White, double Warnings = 0, double Frames = 0, double BlankShare = 0)
{
    /// <summary>What the control channel leaks into the band.</summary>
    public double FromControl { get; init; }

    /// <summary>Interrupts that lie within the band.</summary>
    public double FromInterrupts { get; init; }

    /// <summary>The part that is uneven over the subcarriers.</summary>
    public double Uneven => Frames + FromControl + FromInterrupts;

    public double Total => White + Warnings + Uneven;
}
