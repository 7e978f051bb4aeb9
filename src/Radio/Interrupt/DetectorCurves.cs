using Emulation.Core.Scenarios;

namespace Emulation.Radio;

/// <summary>
/// The measured chance that a detector passes one peak, against the SINR that the peak gathers over
/// <see cref="ReceiverCurves.ThresholdSinr"/>. The signals had a random fraction of a sample.
/// </summary>
/// <param name="Paper">For one lag of the paper's detector.</param>
/// <param name="Narrow">The robust detector with a narrow search, for each of <see cref="Lengths"/>.</param>
/// <param name="Wide">The same with a wide search, for each whole number of lags that the clock slides.</param>
internal sealed record DetectorCurves(Curve Paper, Curve[] Narrow, Curve[][] Wide)
{
    public const int MostSlideLags = 6;

    // A short block is quick to render, and the false-alarm rate gives it the threshold of the default settings.
    private const int N = 128;
    private const double FalseAlarmRate = 1e-7 * N / 1024;

    /// <summary>The values of Q.</summary>
    public static readonly int[] Lengths = [31, 63, 127, 255];

    public static DetectorSettings PaperSettings { get; } = new(DetectorKind.Paper, N, 63, FalseAlarmRate, 0);

    /// <summary>The settings with which the curves of the robust detector are measured.</summary>
    public static DetectorSettings RobustSettings(int q, bool narrow)
    {
        double searchHz = narrow ? 3000.0 * 1024 / N : MostSlideLags * InterruptSignal.CarrierHz / (N * q);
        return new DetectorSettings(DetectorKind.Robust, N, q, FalseAlarmRate, searchHz);
    }
}
