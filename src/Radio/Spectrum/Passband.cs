namespace Emulation.Radio;

/// <summary>The frequencies that a radio uses.</summary>
/// <param name="CentreHz">Their middle.</param>
/// <param name="WidthHz">Their total width, which is also the sample rate.</param>
/// <param name="GapHz">How far the two halves lie apart, if they are two channels.</param>
internal readonly record struct Passband(double CentreHz, double WidthHz, double GapHz = 0)
{
    /// <summary>The frequency at a place from −0.5 to 0.5 of the band.</summary>
    public double FrequencyHz(double place) => CentreHz + (place * WidthHz) + (Math.Sign(place) * GapHz / 2);
}
