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
    /// <remarks>Two antennas add their powers, and noise then exceeds x with probability (1 + x)·e^(−x).</remarks>
    public static double ThresholdOverNoise(DetectorSettings settings)
    {
        double ofOne = -Math.Log(settings.FalseAlarmRate / (settings.N * settings.Q));
        double threshold = ofOne;
        for (int pass = 0; settings.Antennas == 2 && pass < 6; pass++)
        {
            threshold = ofOne + Math.Log(1 + threshold);
        }

        return threshold;
    }

    [MethodImpl(Hot)]
    protected override void TestColumn(Floats* re, Floats* im, int rows, int depth, int column)
    {
        Floats* pisRe = (Floats*)_pis.Re, pisIm = (Floats*)_pis.Im, sisRe = (Floats*)_sis.Re, sisIm = (Floats*)_sis.Im;
        _codes.Correlate(re, rows, depth, pisRe, sisRe);
        _codes.Correlate(im, rows, depth, pisIm, sisIm);
        if (Second is PaperDetector second)
        {
            second.CorrelateColumn(rows, depth);
            AddPowers(second._pis, _pis, rows);
            AddPowers(second._sis, _sis, rows);
        }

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

    // Leaves values whose power is that of both.
    private static void AddPowers(IqBuffer from, IqBuffer to, int rows)
    {
        for (int at = 0; at < rows * Lanes; at += Lanes)
        {
            Floats power = Norm(Load(to.Re + at), Load(to.Im + at)) + Norm(Load(from.Re + at), Load(from.Im + at));
            Store(to.Re + at, Vector512.Sqrt(power));
            Store(to.Im + at, default);
        }
    }

    private void CorrelateColumn(int rows, int depth)
    {
        _codes.Correlate((Floats*)Column.Re, rows, depth, (Floats*)_pis.Re, (Floats*)_sis.Re);
        _codes.Correlate((Floats*)Column.Im, rows, depth, (Floats*)_pis.Im, (Floats*)_sis.Im);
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
