using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>
/// A test that does not depend on level. With v[q] the first stage at a lag's Q blocks, the score is
/// |Σ c[q]·v[q]·e^(−j2πqk/B)|² / (Q·Σ|v[q]|²), maximised over frequency bins k and over slides of the sample clock.
/// It is taken at every lag, and without slides at every <see cref="HalfLag"/>.
/// A cheap differential correlation, which no frequency offset weakens, picks the lags that are worth a transform.
/// </summary>
internal sealed unsafe class RobustDetector : InterruptDetector
{
    // Both as shares of the threshold. A signal's differential correlation is about its score; noise rarely gets near.
    public const float ScreenShare = 0.75f;
    private const float SlideGateShare = 0.5f;

    // Within this turn a block, a signal's differential correlation is nearly real and the imaginary part can go.
    private const double NarrowSearchTurns = 0.04;

    // Scoring this many lags of a column costs as much as bounding all of them.
    private const int CheapCandidates = 5;

    private readonly CodeCorrelator _differentialCodes;
    private readonly FrequencySearch _search;
    private readonly IqBuffer _slid;
    private readonly IqBuffer _earlier;
    private readonly IqBuffer _products;
    private readonly IqBuffer _powers;
    private readonly IqBuffer _windowSums = new(BatchRows * Lanes);
    private readonly IqBuffer _pis = new(BatchRows * Lanes);
    private readonly IqBuffer _sis = new(BatchRows * Lanes);
    private readonly int[][] _slides;
    private readonly bool _narrow;
    private readonly float _threshold;

    // The score that the cheap tests expect of a signal at the threshold. They add two antennas without combining them.
    private readonly float _screenedScore;
    private readonly RobustDetector? _second;
    private int _examined;
    private bool _spreadKnown;
    private bool _trySlides;

    public RobustDetector(DetectorSettings settings)
        : base(settings)
    {
        int q = settings.Q;
        _differentialCodes = new(Differential(InterruptKind.Pis), Differential(InterruptKind.Sis));
        (_search, _slid) = (new(settings), new(q));

        // A slide of one lag in all rounds to none on either side of the middle block.
        _slides = [.. Enumerable.Range(-settings.MaxSlideLags, (2 * settings.MaxSlideLags) + 1).Where(lags => Math.Abs(lags) > 1).Select(lags =>
            Enumerable.Range(0, q).Select(block => (int)Math.Round(lags * (block - ((q - 1) / 2.0)) / q)).ToArray())];
        (_products, _powers) = (NewColumn(), NewColumn());
        _earlier = NewColumn();
        _narrow = IsNarrow(settings);
        _threshold = (float)Threshold(settings);
        _second = (RobustDetector?)Second;
        _screenedScore = _second is null ? _threshold : _threshold / (2 - _threshold);
        HopelessRows = (int)(_threshold * q);
    }

    /// <summary>Under noise one hypothesis exceeds t with probability (1 − t)^(Q−1); α is shared among all of a window's.</summary>
    public static double Threshold(DetectorSettings settings)
    {
        // The lag itself, its half lag, and each slide.
        int timings = 2 + (2 * Math.Max(0, settings.MaxSlideLags - 1));
        double hypotheses = (double)FrequencySearch.Bins(settings) * timings * settings.N * settings.Q;
        double chance = settings.FalseAlarmRate / hypotheses;
        double threshold = 1 - Math.Pow(chance, 1.0 / (settings.Q - 1));

        // However alike two antennas' noise is, it exceeds t with at most (1 − t)^(Q−2)·(1 + (Q − 2)·t).
        for (int pass = 0; settings.Antennas == 2 && pass < 6; pass++)
        {
            threshold = 1 - Math.Pow(chance / (1 + ((settings.Q - 2) * threshold)), 1.0 / (settings.Q - 2));
        }

        return threshold;
    }

    /// <summary>Whether the search is so narrow that the screen takes only the real part.</summary>
    public static bool IsNarrow(DetectorSettings settings) =>
        settings.SearchHz * settings.N / settings.SampleRateHz <= NarrowSearchTurns;

    [MethodImpl(Hot)]
    protected override void TestColumn(Floats* re, Floats* im, int rows, int depth, int column)
    {
        _trySlides = _slides.Length > 0;
        Screen(re, im, rows, depth, column);

        MoveToHalfLags(column, depth);
        _second?.MoveToHalfLags(column, depth);
        _trySlides = false;
        Screen(re, im, rows, depth, column);
    }

    [MethodImpl(Inline)]
    private void MoveToHalfLags(int column, int depth)
    {
        if (column == 0)
        {
            LoadLagsBeforeRows((Floats*)_earlier.Re, (Floats*)_earlier.Im, depth);
        }

        HalfLag.Interpolate((Floats*)_earlier.Re, (Floats*)Column.Re, depth);
        HalfLag.Interpolate((Floats*)_earlier.Im, (Floats*)Column.Im, depth);
    }

    // Neither a power nor a product of neighbouring blocks depends on the channel's phase, so they simply add up.
    [MethodImpl(Hot)]
    private void AddToScreen(IqBuffer column, int depth)
    {
        Floats* re = (Floats*)column.Re, im = (Floats*)column.Im;
        Floats* productRe = (Floats*)_products.Re, productIm = (Floats*)_products.Im, powers = (Floats*)_powers.Re;
        for (nint r = 0; r < depth; r++)
        {
            powers[r] += Norm(re[r], im[r]);
            productRe[r] += Fma(re[r + 1], re[r], im[r + 1] * im[r]);
            if (!_narrow)
            {
                productIm[r] += Fnma(re[r + 1], im[r], im[r + 1] * re[r]);
            }
        }
    }

    [MethodImpl(Hot)]
    private void Screen(Floats* re, Floats* im, int rows, int depth, int column)
    {
        Floats* productRe = (Floats*)_products.Re, productIm = (Floats*)_products.Im, powers = (Floats*)_powers.Re;
        Floats* pisRe = (Floats*)_pis.Re, pisIm = (Floats*)_pis.Im, sisRe = (Floats*)_sis.Re, sisIm = (Floats*)_sis.Im;
        Floats* energy = (Floats*)_windowSums.Re;
        bool narrow = _narrow;
        for (nint r = 0; r < depth; r++)
        {
            Floats vr = re[r], vi = im[r], nextRe = re[r + 1], nextIm = im[r + 1];
            powers[r] = Norm(vr, vi);
            productRe[r] = Fma(nextRe, vr, nextIm * vi);
            if (!narrow)
            {
                productIm[r] = Fnma(nextRe, vi, nextIm * vr);
            }
        }

        if (_second is not null)
        {
            AddToScreen(_second.Column, depth);
        }

        SumWindows(powers, rows, energy);
        _differentialCodes.Correlate(productRe, rows, depth, pisRe, sisRe);
        if (!narrow)
        {
            _differentialCodes.Correlate(productIm, rows, depth, pisIm, sisIm);
        }

        float screen = ScreenShare * _screenedScore;
        (_examined, _spreadKnown) = (0, false);
        for (int row = 0; row < rows; row++)
        {
            ulong pis, sis;
            if (narrow)
            {
                Floats least = energy[row] * screen;
                pis = Vector512.GreaterThan(pisRe[row], least).ExtractMostSignificantBits();
                sis = Vector512.GreaterThan(sisRe[row], least).ExtractMostSignificantBits();
            }
            else
            {
                Floats scale = All(1 / screen) / energy[row];
                pis = Vector512.GreaterThan(Norm(pisRe[row] * scale, pisIm[row] * scale), All(1)).ExtractMostSignificantBits();
                sis = Vector512.GreaterThan(Norm(sisRe[row] * scale, sisIm[row] * scale), All(1)).ExtractMostSignificantBits();
            }

            if ((pis | sis) != 0)
            {
                Examine(pis, row, rows, column, InterruptKind.Pis);
                Examine(sis, row, rows, column, InterruptKind.Sis);
            }
        }
    }

    private float[] Differential(InterruptKind kind) =>
        [.. Enumerable.Range(0, Signal.Q - 1).Select(q => Signal.Code(kind)[q] * Signal.Code(kind)[q + 1])];

    // Each window is a suffix of the first Q values plus a prefix of the rest. A running sum would subtract, and lose
    // a weak signal in the rounding of a strong one that has passed.
    [MethodImpl(Hot)]
    private void SumWindows(Floats* values, int rows, Floats* sums)
    {
        int q = Signal.Q;
        Floats sum = default;
        sums[rows - 1] = sum;
        for (int r = q - 1; r >= 0; r--)
        {
            sum += values[r];
            if (r < rows)
            {
                sums[r] = sum;
            }
        }

        sum = default;
        for (int r = 1; r < rows; r++)
        {
            sum += values[r + q - 1];
            sums[r] += sum;
        }
    }

    [MethodImpl(Hot)]
    private void Examine(ulong screened, int row, int rows, int column, InterruptKind kind)
    {
        uint lanes = screened == 0 ? 0 : Undecided(screened, row, column, kind);
        _examined += BitOperations.PopCount(lanes);
        if (lanes != 0 && _examined > CheapCandidates)
        {
            lanes &= SpreadEnough(row, rows);
        }

        bool scored = lanes != 0 && _search.HasFewBins && !_trySlides && _second is null;
        if (scored)
        {
            lanes = _search.Passing(lanes, (Floats*)Column.Re + row, (Floats*)Column.Im + row, kind, ((Floats*)_windowSums.Re)[row] * (Signal.Q * _threshold));
        }

        for (; lanes != 0; lanes &= lanes - 1)
        {
            int at = column + BitOperations.TrailingZeroCount(lanes);
            if (scored || Passes(row, at, kind))
            {
                Declare(row, at, kind);
                return;
            }
        }
    }

    // A window that only grazes a strong signal fools the screen, but no score can exceed (Σ|v|)² / (Q·Σ|v|²).
    [MethodImpl(Hot)]
    private uint SpreadEnough(int row, int rows)
    {
        Floats* sums = (Floats*)_windowSums.Im;
        if (!_spreadKnown)
        {
            _spreadKnown = true;
            Floats* powers = (Floats*)_powers.Re, magnitudes = (Floats*)_powers.Im;
            for (int r = 0; r < rows + Signal.Q - 1; r++)
            {
                magnitudes[r] = Vector512.Sqrt(powers[r]);
            }

            SumWindows(magnitudes, rows, sums);
        }

        float least = Signal.Q * _screenedScore * (_trySlides ? SlideGateShare : 1);
        return (uint)Vector512.GreaterThan(sums[row] * sums[row], ((Floats*)_windowSums.Re)[row] * least).ExtractMostSignificantBits();
    }

    [MethodImpl(Hot)]
    private bool Passes(int row, int column, InterruptKind kind)
    {
        int at = (row * Lanes) + (column % Lanes);
        float straight = Score(Column, _second?.Column, at, Lanes, kind);
        if (!_trySlides || straight > _threshold || !(straight > SlideGateShare * _threshold))
        {
            return straight > _threshold;
        }

        foreach (int[] slide in _slides)
        {
            Slide(row, column, slide);
            _second?.Slide(row, column, slide);
            if (Score(_slid, _second?._slid, 0, 1, kind) > _threshold)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Inline)]
    private void Slide(int row, int column, int[] slide)
    {
        for (int q = 0; q < slide.Length; q++)
        {
            // The band lies to one side of zero frequency, so neighbouring lags of a peak differ in sign.
            (float re, float im) = FirstStage(row + q, column + slide[q]);
            (_slid.Re[q], _slid.Im[q]) = (slide[q] & 1) == 0 ? (re, im) : (-re, -im);
        }
    }

    [MethodImpl(Inline)]
    private float Score(IqBuffer first, IqBuffer? second, int at, int stride, InterruptKind kind)
    {
        if (second is null)
        {
            return _search.Score(first.Re + at, first.Im + at, stride, kind);
        }

        _search.Despread(first.Re + at, first.Im + at, stride, kind);
        _second!._search.Despread(second.Re + at, second.Im + at, stride, kind);
        return _search.CombinedScore(_second._search);
    }
}
