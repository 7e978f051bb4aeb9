using System.Numerics;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Analysis.Detecting;

/// <summary>What a detector declared in one trial.</summary>
/// <param name="Pis">If a PIS was sent, at its peak; otherwise at any lag searched.</param>
/// <param name="Sis">The same for a SIS.</param>
/// <param name="SideLobe">The signal that was sent, away from its peak.</param>
/// <param name="EarlyLags">How long before the signal's start the first such side lobe came.</param>
/// <param name="Weight">The likelihood ratio of a tilted trial.</param>
internal readonly record struct TrialOutcome(bool Pis, bool Sis, bool SideLobe = false, long EarlyLags = 0, double Weight = 1)
{
    public bool Declared(InterruptKind kind) => kind == InterruptKind.Pis ? Pis : Sis;
}

/// <summary>Renders trials and runs the detector on them. It holds scratch space, so each thread has its own.</summary>
internal sealed class DetectionTrial(DetectionExperiment experiment, long seed)
{
    // Many times the detector's blocks and transforms and the Wi-Fi symbol, so that every alignment occurs.
    private const int StartSamples = 1 << 20;
    private const double DelaySteps = 1 << 24;

    private readonly InterruptSignal _signal = experiment.Settings.Signal;
    private readonly InterruptDetector _detector = InterruptDetector.Create(experiment.Settings);
    private readonly CorrelatorHistory _history = new();
    private readonly List<Detection> _found = [];
    private NoiseTilt? _tilt;

    /// <summary>One window of N·Q lags with no signal, or else every lag whose window overlaps the signal.</summary>
    public TrialOutcome Run(long trial)
    {
        Draw draw = DrawFor(trial);
        Antenna antenna = Air(draw);
        if (experiment.Sent is not { } sent)
        {
            Scan(antenna, new SampleSpan(draw.Start, draw.Start + _signal.Samples));
            return new(Found(InterruptKind.Pis), Found(InterruptKind.Sis));
        }

        // A scan reports one lag in each block, so a side lobe would hide the peak unless that is scanned alone.
        SampleSpan peak = Peak(draw);
        Scan(antenna, new(draw.Start - _signal.Samples + 1, peak.First), peak, new(peak.End, draw.Start + _signal.Samples));
        bool atPeak = false, sideLobe = false, other = false;
        long early = 0;
        foreach ((long lag, InterruptKind kind) in _found)
        {
            bool near = peak.Overlaps(lag, lag + 1);
            other |= kind != sent;
            atPeak |= kind == sent && near;
            sideLobe |= kind == sent && !near;
            early = kind == sent && !near ? Math.Max(early, draw.Start - lag) : early;
        }

        return sent == InterruptKind.Pis ? new(atPeak, other, sideLobe, early) : new(other, atPeak, sideLobe, early);
    }

    /// <summary>Searches the peak alone, which is all that a miss rate needs, under a mixture of tilts or none.</summary>
    public TrialOutcome RunPeak(long trial, IReadOnlyList<Tilt> mixture)
    {
        Draw draw = DrawFor(trial);
        (Antenna antenna, double weight) = mixture.Count > 0
            ? (_tilt ??= new(experiment)).Apply(Interrupt(draw), draw.ExactStart, draw.NoiseKey, draw.WifiKey, mixture)
            : (Air(draw), 1);
        Scan(antenna, Peak(draw));
        return new(Found(InterruptKind.Pis), Found(InterruptKind.Sis), Weight: weight);
    }

    private Draw DrawFor(long trial)
    {
        var random = RandomStream.For(seed, trial, 0, Purpose.MonteCarlo);
        var draw = new Draw(
            random.NextBelow(StartSamples), random.NextDouble(), random.NextUInt64(), random.NextUInt64());
        double delay = experiment.DelaySamples ?? random.NextDouble();

        // Rounded so that it adds to every start without error, and all trials have the very same fraction.
        return draw with { ExactStart = draw.ExactStart + (Math.Round(delay * DelaySteps) / DelaySteps) };
    }

    private SampleSpan Peak(Draw draw)
    {
        // The robust detector reports a half lag at the second lag after it.
        int lateLags = experiment.Detector == DetectorKind.Robust ? 1 : 0;
        long last = (long)Math.Ceiling(draw.ExactStart) + experiment.PeakLags + lateLags;
        return new SampleSpan(draw.Start - experiment.PeakLags, last + 1);
    }

    private InterruptMix Interrupt(Draw draw)
    {
        Complex gain = Math.Sqrt(Units.FromDb(experiment.SinrDb) * experiment.NoisePower) * IqMath.FromTurns(draw.PhaseTurns);
        return new(_signal, [new(experiment.Sent!.Value, draw.ExactStart, gain, experiment.OffsetHz)]);
    }

    private Antenna Air(Draw draw)
    {
        if (experiment.Antennas == 1)
        {
            return AntennaOf(draw, second: null);
        }

        var random = new RandomStream(RandomStream.Derive(draw.NoiseKey, "second antenna"));
        var atSecond = new Draw(draw.ExactStart, random.NextDouble(), random.NextUInt64(), random.NextUInt64());
        return AntennaOf(draw, AntennaOf(atSecond, second: null));
    }

    private Antenna AntennaOf(Draw draw, Antenna? second)
    {
        List<Signal> air = experiment.Sent is null ? [] : [Interrupt(draw)];
        if (experiment.Interference == Interference.Wifi)
        {
            air.Add(new WifiSignal(draw.WifiKey, experiment.WifiPower, DetectionExperiment.WifiCentreHz));
        }

        return new(draw.NoiseKey, air) { Second = second };
    }

    private void Scan(Antenna antenna, params ReadOnlySpan<SampleSpan> stretches)
    {
        _found.Clear();
        foreach (SampleSpan lags in stretches)
        {
            _detector.Scan(antenna, lags, _found, experiment.NoisePower, history: _history);
        }

        _detector.Trim(_history, long.MinValue);
    }

    private bool Found(InterruptKind kind) => _found.Exists(detection => detection.Kind == kind);

    private readonly record struct Draw(double ExactStart, double PhaseTurns, ulong NoiseKey, ulong WifiKey)
    {
        public long Start => (long)Math.Floor(ExactStart);
    }
}
