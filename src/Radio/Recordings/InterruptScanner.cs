using Emulation.Core;

namespace Emulation.Radio;

/// <summary>Which frequency of the ISM band a recording has at 0 Hz.</summary>
internal enum IsmForm
{
    Centred,
    BandEdge,
}

/// <summary>A PIS or SIS in a recording, with its start and the form in which it fits best.</summary>
internal readonly record struct RecordedInterrupt(InterruptKind Kind, long Sample, IsmForm Form);

/// <summary>Runs the vehicles' robust detector over a recording of any length, a stretch at a time.</summary>
internal sealed class InterruptScanner
{
    /// <summary>Each stretch tests the lags of this many signals' lengths.</summary>
    public const int StepSignals = 8;

    // As in a vehicle, detections of one kind within this many blocks of N samples are one signal.
    private const int MergedBlocks = 4;

    private readonly IRecordedSamples _recording;
    private readonly IsmForm[] _forms;
    private readonly int _n;
    private readonly int _signalSamples;
    private readonly int _marginSamples;
    private readonly RecordedStretch _stretch;
    private readonly InterruptDetector _detector;
    private readonly InterruptLocator _locator;

    /// <param name="recording">At 150 MS/s.</param>
    /// <param name="settings">Its false-alarm rate holds for all the forms together.</param>
    /// <param name="form">Null tries both.</param>
    public InterruptScanner(IRecordedSamples recording, DetectorSettings settings, IsmForm? form)
    {
        _recording = recording;
        _forms = form is { } known ? [known] : Enum.GetValues<IsmForm>();
        _n = settings.N;
        _signalSamples = settings.N * settings.Q;
        _marginSamples = 4 * settings.N;
        int stretchSamples = StepSamples + _signalSamples + settings.N + (2 * _marginSamples);
        _stretch = new RecordedStretch(recording, stretchSamples);
        DetectorSettings forOneForm = settings with { FalseAlarmRate = settings.FalseAlarmRate / _forms.Length };
        _detector = InterruptDetector.Create(forOneForm);
        _locator = new InterruptLocator(forOneForm);
    }

    private int StepSamples => StepSignals * _signalSamples;

    /// <summary>Every signal, also one of which the recording holds only the larger part.</summary>
    public IEnumerable<RecordedInterrupt> Scan(CancellationToken cancellation)
    {
        // For each kind, the sample up to which a detection belongs to the last signal.
        long[] mergedUntil = [long.MinValue, long.MinValue];
        for (long first = -_signalSamples; first < _recording.Count; first += StepSamples)
        {
            cancellation.ThrowIfCancellationRequested();
            long origin = first - _marginSamples;
            if (!_stretch.Load(origin))
            {
                continue;
            }

            List<RecordedInterrupt> found = [];
            foreach (Detection detection in Detect(lags: Math.Min(StepSamples, _recording.Count - first)))
            {
                if (origin + detection.Lag >= mergedUntil[(int)detection.Kind])
                {
                    mergedUntil[(int)detection.Kind] = origin + detection.Lag + (MergedBlocks * _n);
                    found.Add(Locate(detection, origin));
                }
            }

            foreach (RecordedInterrupt interrupt in found.OrderBy(interrupt => interrupt.Sample))
            {
                yield return interrupt;
            }
        }
    }

    private IEnumerable<Detection> Detect(long lags)
    {
        List<Detection> detections = [];
        foreach (IsmForm form in _forms)
        {
            _stretch.NegatesOddSamples = form == IsmForm.Centred;
            _detector.Scan(_stretch, new SampleSpan(_marginSamples, _marginSamples + lags), detections);
        }

        return detections.OrderBy(detection => detection.Lag);
    }

    // In the wrong form a strong signal passes too, but half a block off and with a quarter of the power.
    private RecordedInterrupt Locate(Detection detection, long origin)
    {
        InterruptPeak best = default;
        IsmForm bestForm = _forms[0];
        foreach (IsmForm form in _forms)
        {
            _stretch.NegatesOddSamples = form == IsmForm.Centred;
            InterruptPeak peak = _locator.PeakNear(_stretch, detection);
            if (form == _forms[0] || peak.Beats(best))
            {
                best = peak;
                bestForm = form;
            }
        }

        return new RecordedInterrupt(detection.Kind, origin + best.Lag, bestForm);
    }
}
