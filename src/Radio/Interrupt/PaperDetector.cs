using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>The paper's Neyman-Pearson test: the two-stage correlation against a fixed threshold.</summary>
internal sealed unsafe class PaperDetector : InterruptDetector
{
    private readonly CodeCorrelator _codes;
    private readonly IqBuffer _pis = new(BatchRows * Lanes);
    private readonly IqBuffer _sis = new(BatchRows * Lanes);
    private readonly double _unitThreshold;

    public PaperDetector(DetectorSettings settings)
        : base(settings)
    {
        _codes = new(Signal.Code(InterruptKind.Pis).ToArray(), Signal.Code(InterruptKind.Sis).ToArray());
        _unitThreshold = Signal.Samples * ThresholdOverNoise(settings);
    }

    /// <summary>u*²/σu² = −ln(α/NQ): Theorem 4 for circular noise, with α spread over a window's lags.</summary>
    public static double ThresholdOverNoise(DetectorSettings settings) => -Math.Log(settings.FalseAlarmRate / (settings.N * settings.Q));

    [MethodImpl(Hot)]
    protected override void TestColumn(Floats* re, Floats* im, int rows, int column)
    {
        Floats* pisRe = (Floats*)_pis.Re, pisIm = (Floats*)_pis.Im, sisRe = (Floats*)_sis.Re, sisIm = (Floats*)_sis.Im;
        _codes.Correlate(re, rows, pisRe, sisRe);
        _codes.Correlate(im, rows, pisIm, sisIm);
        Floats threshold = All((float)(_unitThreshold * NoisePower));
        for (int row = 0; row < rows; row++)
        {
            ulong pis = Vector512.GreaterThan(Norm(pisRe[row], pisIm[row]), threshold).ExtractMostSignificantBits();
            ulong sis = Vector512.GreaterThan(Norm(sisRe[row], sisIm[row]), threshold).ExtractMostSignificantBits();
            if ((pis | sis) != 0)
            {
                DeclareFirst(pis, row, column, InterruptKind.Pis);
                DeclareFirst(sis, row, column, InterruptKind.Sis);
            }
        }
    }

    private void DeclareFirst(ulong passed, int row, int column, InterruptKind kind)
    {
        uint lanes = Undecided(passed, row, column, kind);
        if (lanes != 0)
        {
            Declare(row, column + BitOperations.TrailingZeroCount(lanes), kind);
        }
    }
}
