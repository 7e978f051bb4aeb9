using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Reporting;

/// <summary>What the user sets for <c>decode</c>. Null leaves it to the metadata, or else to a default.</summary>
internal sealed record DecodeRequest(string File, double? SearchHz, int? N, int? Q, double? FalseAlarmRate);

/// <summary>Searches a recording for what its sample rate can hold: warnings, or else interrupts.</summary>
internal sealed class RecordingDecoder : IDisposable
{
    /// <summary>Covers two oscillators that are 20 ppm off in opposite directions, and the Doppler shift.</summary>
    public const double UsualSearchHz = 240_000;

    // A radio reports the rate that it really has, which may be a little off the one that was asked for.
    private const double RateTolerance = 1e-4;

    private readonly SigmfSamples _samples;

    public RecordingDecoder(DecodeRequest request, CancellationToken cancellation)
    {
        Check(request);
        Recording = SigmfReader.Read(request.File);
        SearchHz = request.SearchHz ?? Math.Max(UsualSearchHz, Recording.SearchHz ?? 0);
        if (HasRate(InterruptSignal.SampleRateHz))
        {
            var usual = new InterruptSpec();
            Detector = new DetectorSettings(
                DetectorKind.Robust,
                N: request.N ?? Recording.N ?? usual.N,
                Q: request.Q ?? Recording.Q ?? usual.Q,
                FalseAlarmRate: request.FalseAlarmRate ?? usual.FalseAlarmRate,
                SearchHz: SearchHz);
        }
        else if (!SignalOptions.BandwidthsMhz.Any(mhz => HasRate(mhz * 1e6)))
        {
            throw new BadInputException(
                $"{TerminalText.Safe(Recording.MetaPath)}: the sample rate is {Recording.SampleRateHz / 1e6:G9} MS/s "
                + $"(core:sample_rate is {Recording.SampleRateHz}). Warnings need 20 MS/s, or 40 MS/s for the 40 MHz "
                + "modem, and interrupts need 150 MS/s. Record at one of those rates, or resample.");
        }

        _samples = SigmfSamples.Open(Recording, cancellation);
    }

    public SigmfRecording Recording { get; }

    public double SearchHz { get; }

    /// <summary>Null if the search is for warnings.</summary>
    public DetectorSettings? Detector { get; }

    public long Samples => _samples.Count;

    /// <summary>A bound on the mean number of interrupts that noise alone gives in this recording.</summary>
    public double ExpectedFalseAlarms => Detector is null
        ? 0
        : 2 * Detector.FalseAlarmRate * (Samples + SignalSamples) / SignalSamples;

    private int SignalSamples => Detector is null ? WarningPacket.Samples : Detector.N * Detector.Q;

    // The search is stated at the ISM carrier, and the modem widens it for its own.
    private double SearchedHz =>
        Detector is null ? SearchHz * WarningPacket.CarrierHz / InterruptSignal.CarrierHz : SearchHz;

    public double MsAt(long sample) => Math.Round(sample * 1e3 / Recording.SampleRateHz, 6);

    public IEnumerable<RecordedPacket> Packets(CancellationToken cancellation) => Detector is null
        ? new PacketScanner(_samples, Recording.SampleRateHz, SearchHz).Scan(cancellation)
        : [];

    public IEnumerable<RecordedInterrupt> Interrupts(CancellationToken cancellation) => Detector is null
        ? []
        : new InterruptScanner(_samples, Detector, Recording.Form).Scan(cancellation);

    public IEnumerable<string> Cautions(bool foundAny)
    {
        foreach (string caution in Recording.Cautions)
        {
            yield return caution;
        }

        if (Samples < SignalSamples)
        {
            yield return $"The file is shorter than one signal of {SignalSamples:N0} samples. It may be truncated.";
        }

        if (Recording.WidestOffsetHz > SearchedHz)
        {
            yield return $"The annotations have a carrier offset of {Recording.WidestOffsetHz:0} Hz, which is beyond "
                + "the search. Signals may be missing unless you raise --search-hz.";
        }

        if (!foundAny)
        {
            yield return "If a signal was expected, check core:sample_rate, the byte order in core:datatype, that I "
                + "comes before Q, and that the carrier is within --search-hz of 0 Hz. A mistake in any of them can "
                + "hide every signal.";
        }

        if (!foundAny && Detector is not null)
        {
            yield return $"Only interrupts with N = {Detector.N} and Q = {Detector.Q} were searched for. Set --n and "
                + "--q for another size. Warnings are searched for only at 20 or 40 MS/s.";
        }

        if (!foundAny && HasRate(40e6))
        {
            yield return "A sample rate of 40 MS/s stands for the 40 MHz modem. "
                + "Resample a recording of 20 MHz packets to 20 MS/s.";
        }
    }

    public void Dispose() => _samples.Dispose();

    private static void Check(DecodeRequest request)
    {
        SignalOptions.Checked("--n", request.N, SignalOptions.Ns);
        SignalOptions.Checked("--q", request.Q, SignalOptions.Qs);
        if (request.SearchHz is not (null or (>= 0 and <= SignalOptions.WidestSearchHz)))
        {
            throw new BadInputException(
                $"--search-hz must be from 0 to {SignalOptions.WidestSearchHz}, not {request.SearchHz}.");
        }

        if (request.FalseAlarmRate is not (null or (>= 1e-30 and <= 0.5)))
        {
            throw new BadInputException($"--false-alarm-rate must be from 1e-30 to 0.5, not {request.FalseAlarmRate}.");
        }
    }

    private bool HasRate(double rateHz) => Math.Abs((Recording.SampleRateHz / rateHz) - 1) <= RateTolerance;
}
