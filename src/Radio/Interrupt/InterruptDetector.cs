using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;
using Emulation.Core.Scenarios;
using static Emulation.Radio.Simd;

namespace Emulation.Radio;

/// <summary>What an interrupt receiver is configured with. The false-alarm rate is for each code, per N·Q lags.</summary>
internal sealed record DetectorSettings(DetectorKind Kind, int N, int Q, double FalseAlarmRate, double SearchHz)
{
    public InterruptBand Band { get; init; }

    public int Antennas { get; init; } = 1;

    public InterruptSignal Signal => InterruptSignal.Of(N, Q, Band);

    public double SampleRateHz => InterruptSignal.SampleRateHzOf(Band);

    public static DetectorSettings Of(Scenario scenario)
    {
        InterruptSpec interrupt = scenario.Interrupt;

        // A scenario states the search range at the ISM carrier, and offsets grow with frequency.
        double scale = InterruptSignal.CarrierHzOf(interrupt.Band) / InterruptSignal.CarrierHz;
        double searchHz = scenario.SearchHz() * scale;
        return new(interrupt.Detector, interrupt.BlockSamples(), interrupt.Q, interrupt.FalseAlarmRate, searchHz)
        {
            Band = interrupt.Band,
            Antennas = scenario.Radio.Antennas,
        };
    }

    /// <summary>The samples that a decision on one lag reads, counted from that lag.</summary>
    public int WindowSamples => (N * Q) + (Kind == DetectorKind.Robust ? (MaxSlideLags + 1) / 2 : 0);

    /// <summary>How far a sample clock that is off by the whole search range slides during one signal.</summary>
    public int MaxSlideLags => (int)Math.Round(SearchHz / InterruptSignal.CarrierHzOf(Band) * N * Q);
}

/// <summary>
/// Tests every lag of a stretch of samples for a PIS and a SIS. It holds only scratch space, so one instance serves
/// every vehicle of a partition in turn.
/// </summary>
internal abstract unsafe class InterruptDetector
{
    /// <summary>Rows of lags decided together. With the Q − 1 rows after them they fit a core's second-level cache.</summary>
    protected const int BatchRows = 32;

    // Histories beyond this many bytes in one detector are dropped and rendered again.
    private const long HistoryBudgetBytes = 256L << 20;

    private readonly BlockCorrelator _correlator;
    private readonly CorrelatorHistory _ownHistory = new();
    private readonly nint[] _rowRe;
    private readonly nint[] _rowIm;
    private readonly int[] _liveRowsBefore;
    private readonly int[] _firstHit = new int[2 * BatchRows];
    private readonly int _rowsBefore;
    private readonly int _rowsAfter;
    private long _batchLag;
    private SampleSpan _lags;

    protected InterruptDetector(DetectorSettings settings)
    {
        Settings = settings;
        Signal = settings.Signal;
        Second = settings.Antennas == 2 ? Create(settings with { Antennas = 1 }) : null;
        _correlator = new(Signal);

        // Half lags reach into the row before a window, and slides also into the one after it.
        _rowsBefore = settings.Kind == DetectorKind.Robust ? 1 : 0;
        _rowsAfter = settings.WindowSamples > Signal.Samples ? 1 : 0;
        Column = NewColumn();
        _rowRe = new nint[settings.Q + BatchRows + 1];
        _rowIm = new nint[_rowRe.Length];
        _liveRowsBefore = new int[_rowRe.Length + 1];
    }

    public DetectorSettings Settings { get; }

    /// <summary>
    /// The noise and interference power for which the <c>paper</c> detector sets its threshold, in units of thermal noise.
    /// </summary>
    protected double NoisePower { get; private set; }

    protected InterruptSignal Signal { get; }

    /// <summary>The 16 lags under test, one vector for each row.</summary>
    protected IqBuffer Column { get; }

    /// <summary>Holds the first stage of the other antenna, if there is one. It decides nothing itself.</summary>
    protected InterruptDetector? Second { get; }

    /// <summary>A window with no more live rows than this cannot pass.</summary>
    protected int HopelessRows { get; init; }

    public static InterruptDetector Create(DetectorSettings settings) =>
        settings.Kind == DetectorKind.Paper ? new PaperDetector(settings) : new RobustDetector(settings);

    /// <summary>
    /// Adds, in time order, the first lag in each row of N at which each code passes. It returns the lag it reached:
    /// the end, or about <paramref name="lagsAfterPis"/> past the first PIS, when the caller's plans will have changed.
    /// </summary>
    public long Scan(
        IAntenna antenna, SampleSpan lags, List<Detection> found, double noisePower = 1, long lagsAfterPis = Units.Never, CorrelatorHistory? history = null)
    {
        int n = Signal.N, shift = BitOperations.Log2((uint)n);
        CorrelatorHistory rows = history ?? _ownHistory;
        _correlator.Restart();
        Second?._correlator.Restart();
        (_lags, NoisePower) = (lags, noisePower);
        for (long row = lags.First >> shift; row << shift < _lags.End; row += BatchRows)
        {
            int count = (int)Math.Min(BatchRows, ((_lags.End - 1) >> shift) + 1 - row);
            _batchLag = row << shift;
            LoadRows(antenna, rows, row - _rowsBefore, _rowsBefore + count + Signal.Q - 1 + _rowsAfter);
            TestBatch(count);
            for (int r = 0; r < count; r++)
            {
                int pis = _firstHit[2 * r], sis = _firstHit[(2 * r) + 1];
                long rowLag = _batchLag + (r * n);
                InterruptKind earlier = pis <= sis ? InterruptKind.Pis : InterruptKind.Sis;
                Report(Math.Min(pis, sis), earlier);
                Report(Math.Max(pis, sis), earlier == InterruptKind.Pis ? InterruptKind.Sis : InterruptKind.Pis);

                void Report(int column, InterruptKind kind)
                {
                    if (column < n && rowLag + column < _lags.End)
                    {
                        found.Add(new(rowLag + column, kind));
                        _lags = kind == InterruptKind.Pis ? _lags with { End = Math.Min(_lags.End, rowLag + column + 1 + lagsAfterPis) } : _lags;
                    }
                }
            }
        }

        DropFrom(_ownHistory, long.MinValue);
        return _lags.End;
    }

    /// <summary>Keeps of a history what rests on samples before <paramref name="settledSample"/>, if memory allows.</summary>
    public void Trim(CorrelatorHistory history, long settledSample)
    {
        long bytes = Settings.Antennas * _correlator.ChunksInUse * _correlator.ChunkBytes;
        DropFrom(history, bytes > HistoryBudgetBytes ? long.MinValue : settledSample);
    }

    /// <summary>
    /// Tests 16 neighbouring lags in each of <paramref name="rows"/> rows. The window of row r is the Q vectors from
    /// r in <paramref name="re"/> and <paramref name="im"/>. From <paramref name="depth"/> on these are zero, as they
    /// were in the previous column.
    /// </summary>
    protected abstract void TestColumn(Floats* re, Floats* im, int rows, int depth, int column);

    protected IqBuffer NewColumn() => new((Settings.Q + BatchRows + CodeCorrelator.Group) * Lanes);

    /// <summary>Narrows a mask of lanes to those still worth deciding: in range, in a live window, and first in their row.</summary>
    [MethodImpl(Inline)]
    protected uint Undecided(ulong lanes, int row, int column, InterruptKind kind)
    {
        int beforeHit = _firstHit[(2 * row) + (int)kind] - column;
        if (beforeHit <= 0 || LiveRows(row, Signal.Q) <= HopelessRows)
        {
            return 0;
        }

        long lag = _batchLag + ((long)row * Signal.N) + column;
        int from = (int)Math.Clamp(_lags.First - lag, 0, Lanes);
        int to = (int)Math.Clamp(Math.Min(_lags.End - lag, beforeHit), 0, Lanes);
        return (uint)lanes & (uint)((1 << to) - 1) & ~(uint)((1 << from) - 1);
    }

    protected void Declare(int row, int column, InterruptKind kind) => _firstHit[(2 * row) + (int)kind] = column;

    /// <summary>y at a column that may lie a little outside its row.</summary>
    [MethodImpl(Inline)]
    protected (float Re, float Im) FirstStage(int row, int column)
    {
        row += _rowsBefore + (column < 0 ? -1 : column >= Signal.N ? 1 : 0);
        column &= Signal.N - 1;
        return (((float*)_rowRe[row])[column], ((float*)_rowIm[row])[column]);
    }

    /// <summary>Copies the 16 lags that come before each row's first.</summary>
    protected void LoadLagsBeforeRows(Floats* re, Floats* im, int rows)
    {
        for (int r = 0; r < rows; r++)
        {
            re[r] = Load((float*)_rowRe[_rowsBefore + r - 1] + Signal.N - Lanes);
            im[r] = Load((float*)_rowIm[_rowsBefore + r - 1] + Signal.N - Lanes);
        }
    }

    private void DropFrom(CorrelatorHistory history, long sample)
    {
        _correlator.DropFrom(history, sample);
        if (history.Second is { } second)
        {
            Second!.DropFrom(second, sample);
        }
    }

    private int LiveRows(int row, int count) =>
        _liveRowsBefore[_rowsBefore + row + count] - _liveRowsBefore[_rowsBefore + row];

    // Up to one row past the last live one, since half lags reach that far.
    private int LiveDepth(int depth)
    {
        while (LiveRows(depth - 2, 2) == 0)
        {
            depth--;
        }

        return depth;
    }

    [MethodImpl(Hot)]
    private void LoadRows(IAntenna antenna, CorrelatorHistory history, long firstRow, int count)
    {
        _correlator.Cover(history, antenna, firstRow, firstRow + count - 1);
        if (Second is not null)
        {
            history.Second ??= new CorrelatorHistory();
            Second.LoadRows(antenna.Second!, history.Second, firstRow, count);
        }

        for (int r = 0; r < count; r++)
        {
            (IqBuffer buffer, int offset, bool live) = _correlator.Row(history, firstRow + r);
            (_rowRe[r], _rowIm[r]) = ((nint)(buffer.Re + offset), (nint)(buffer.Im + offset));
            _liveRowsBefore[r + 1] = _liveRowsBefore[r] + (live ? 1 : 0);
        }
    }

    [MethodImpl(Hot)]
    private void TestBatch(int rows)
    {
        Array.Fill(_firstHit, Signal.N);
        int depth = rows + Signal.Q - 1;
        if (LiveRows(0, depth) <= HopelessRows)
        {
            return;
        }

        // A relay's windows end in its own blank. Those rows stay as the first column leaves them.
        int liveDepth = LiveDepth(depth);
        for (int column = 0; column < Signal.N; column += Lanes)
        {
            int loaded = column == 0 ? depth : liveDepth;
            LoadColumn(column, loaded);
            Second?.LoadColumn(column, loaded);
            TestColumn((Floats*)Column.Re, (Floats*)Column.Im, rows, loaded, column);
        }
    }

    [MethodImpl(Hot)]
    private void LoadColumn(int column, int depth)
    {
        Floats* re = (Floats*)Column.Re, im = (Floats*)Column.Im;
        fixed (nint* rowRe = &_rowRe[_rowsBefore], rowIm = &_rowIm[_rowsBefore])
        {
            for (nint r = 0; r < depth; r++)
            {
                re[r] = Load((float*)rowRe[r] + column);
                im[r] = Load((float*)rowIm[r] + column);
            }
        }
    }
}
