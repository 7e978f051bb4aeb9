namespace Emulation.Radio;

/// <summary>How the other bands' power lies on the modem's subcarriers.</summary>
/// <param name="FromControl">As <see cref="Coupling.SubcarrierDensity"/>.</param>
/// <param name="FromInterrupts">The same.</param>
internal sealed record LeakageDensities(float[] FromControl, float[] FromInterrupts)
{
    private readonly double _meanFromControl = FromControl.Average();
    private readonly double _meanFromInterrupts = FromInterrupts.Average();

    /// <summary>Their mean over the subcarriers.</summary>
    public double MeanOf(in Disturbance over) =>
        (_meanFromControl * over.FromControl) + (_meanFromInterrupts * over.FromInterrupts);
}
