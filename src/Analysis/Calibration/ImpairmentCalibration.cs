using System.Numerics;
using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Analysis.Calibration;

/// <summary>Measures, on single links, how the modem copes with a weak preamble, echoes and phase noise.</summary>
internal sealed class ImpairmentCalibration(int trials, long seed, CancellationToken cancellation)
{
    private const int StartSample = 128;
    private const int HeardSamples = 832;
    private const double FromDb = -14;
    private const int Points = 19;
    private const double StrongDb = 130;

    // A fitted number rests on this many times the trials of a curve's point.
    private const int LinksPerTrial = 20;

    private static readonly ReceiverSettings Settings = new(SampleRateHz: 20e6, SearchHz: 3000, Pattern: null);

    private readonly IqBuffer _heard = new(HeardSamples);

    // Below zero and far from the detectors', so that no other curve has these streams.
    private long _stream = -1000;

    private delegate PathEffect[] LinkDraw(ref RandomStream random);

    /// <summary>The share of preambles at a whole sample that are found, against their SNR.</summary>
    public Curve Finding()
    {
        var finder = new PacketFinder(Settings.MaxTurnsPerSample);
        return SweepPreamble(() => finder.StillThere(_heard.Slice(StartSample, WarningPacket.Samples), 0));
    }

    /// <summary>
    /// The share of packets with clean data that decode once they are found, against the preamble's SNR.
    /// </summary>
    public Curve Preamble()
    {
        var demodulator = new PacketDemodulator(Settings.MaxTurnsPerSample, double.NegativeInfinity);
        return SweepPreamble(() =>
            demodulator.Demodulate(_heard.Slice(StartSample, WarningPacket.Samples), 0).Message is not null);
    }

    /// <summary>For each of <see cref="ReplicaResidue"/>'s bins, the mean share of a path that is left.</summary>
    public double[] EchoResidueDb()
    {
        RandomStream random = NextStream();
        var canceller = new ReplicaCanceller();
        double[] left = new double[ReplicaResidue.Bins];
        int[] counts = new int[ReplicaResidue.Bins];
        for (int trial = 0; trial < trials * ReplicaResidue.Bins; trial++)
        {
            // The first trials visit every bin once.
            double outermost = -KnownPacket.EarlyTaps - ReplicaResidue.SamplesOutside;
            double span = KnownPacket.Taps - 1 + (2 * ReplicaResidue.SamplesOutside);
            double delay = outermost + (trial < ReplicaResidue.Bins ? trial + 0.5 : span * random.NextDouble());
            WarningMessage message = DrawMessage(ref random);
            Hear(message, [new PathEffect(StartSample + delay, Math.Sqrt(Units.FromDb(StrongDb)))], ref random);
            double before = IqMath.Energy(_heard.All);
            var estimate = new ReplicaEstimate(new KnownPacket(message), StartSample, 0);
            canceller.Subtract(estimate, _heard.Slice(StartSample - KnownPacket.EarlyTaps, KnownPacket.Footprint), 0);
            left[ReplicaResidue.BinOf(delay)] += IqMath.Energy(_heard.All) / before;
            counts[ReplicaResidue.BinOf(delay)]++;
        }

        return [.. left.Select((sum, bin) => Units.ToDb(sum / counts[bin]))];
    }

    /// <summary>Sets the two weights so that the model loses as many packets as the modem.</summary>
    public ModemFigures Fit(ReceiverCurves curves)
    {
        ModemFigures figures = curves.Modem;
        double leakageWeight =
            Fit(DrawPhaseNoise, value => curves with { Modem = figures with { LeakageWeight = value } });
        double notchHarm = Fit(DrawEchoes, value => curves with { Modem = figures with { NotchScale = 1 / value } });
        return figures with { LeakageWeight = leakageWeight, NotchScale = 1 / notchHarm };
    }

    private static WarningMessage DrawMessage(ref RandomStream random) => new(1, 0, 1, 1, (uint)random.NextUInt64());

    private static double Between(double least, double most, ref RandomStream random) =>
        double.Lerp(least, most, random.NextDouble());

    private static PathEffect[] DrawPhaseNoise(ref RandomStream random)
    {
        const int Step = DelayedWaveform.PhaseNoiseStep;
        double linewidthHz = Between(2e3, 30e3, ref random);
        int steps = 2 + (WarningPacket.Samples / Step);
        float[] wander = PhaseNoise.Walk(random.NextUInt64(), linewidthHz, Step / Settings.SampleRateHz, steps);
        double amplitude = Math.Sqrt(Units.FromDb(Between(6, 25, ref random)));
        return [new PathEffect(StartSample + random.NextDouble(), amplitude, PhaseNoiseTurns: wander)];
    }

    // Two to six Rayleigh paths within up to 1.2 µs, scaled to an SNR at which notches decide.
    private static PathEffect[] DrawEchoes(ref RandomStream random)
    {
        var paths = new PathEffect[2 + random.NextBelow(5)];
        double longestGap = Between(1, 24, ref random) / (paths.Length - 1);
        double start = StartSample + random.NextDouble();
        for (int i = 0; i < paths.Length; i++)
        {
            Complex gain = new(random.NextGaussian(), random.NextGaussian());
            paths[i] = new PathEffect(start, gain * Units.FromDb(-i));
            start += longestGap * random.NextDouble();
        }

        double scale = Math.Sqrt(Units.FromDb(Between(4, 12, ref random)) / new ReplicaShape(paths).Power);
        return Array.ConvertAll(paths, path => path with { Gain = path.Gain * scale });
    }

    private static Antenna AntennaOf(WarningMessage message, PathEffect[] paths, ref RandomStream random)
    {
        var waveform = new StoredWaveform(WarningPacket.Modulate(message), WarningPacket.Samples);
        Signal[] air = [.. paths.Select(path => new DelayedWaveform(waveform, WarningPacket.Samples, path))];
        return new Antenna(random.NextUInt64(), air);
    }

    private static double ModelledLosses(List<ReplicaShape> links, ReceiverCurves curves)
    {
        var model = new ModemModel(Settings, curves);
        Disturbance[] noise = [.. Enumerable.Repeat(new Disturbance(White: 1), ModemModel.Stretches)];
        return links.Select((link, i) => 1 - model.Chance(link, noise, RandomStream.Mix((ulong)i))).Sum();
    }

    private RandomStream NextStream() => RandomStream.For(seed, _stream--, 0, Purpose.MonteCarlo);

    private void Hear(WarningMessage message, PathEffect[] paths, ref RandomStream random)
    {
        cancellation.ThrowIfCancellationRequested();
        AntennaOf(message, paths, ref random).Read(0, _heard.All);
    }

    private Curve SweepPreamble(Func<bool> passes)
    {
        const double PacketDb = 40;
        PathEffect[] link = [new PathEffect(StartSample, Math.Sqrt(Units.FromDb(PacketDb)))];
        RandomStream random = NextStream();
        double[] success = new double[Points];
        for (int point = 0; point < Points; point++)
        {
            float noiseAmplitude = (float)Math.Sqrt(Units.FromDb(PacketDb - FromDb - point) - 1);
            int passed = 0;
            for (int trial = 0; trial < trials; trial++)
            {
                Hear(DrawMessage(ref random), link, ref random);
                GaussianNoise.Add(
                    random.NextUInt64(), 0, noiseAmplitude, _heard.Slice(StartSample, WarningPacket.SymbolSamples));
                passed += passes() ? 1 : 0;
            }

            success[point] = (double)passed / trials;
        }

        return new Curve(FromDb, 1, success);
    }

    // The modelled loss must grow with the value.
    private double Fit(LinkDraw draw, Func<double, ReceiverCurves> curvesWith)
    {
        RandomStream random = NextStream();
        var receiver = new WarningReceiver(Settings);
        var links = new List<ReplicaShape>();
        int lost = 0;
        for (int link = 0; link < trials * LinksPerTrial; link++)
        {
            cancellation.ThrowIfCancellationRequested();
            PathEffect[] paths = draw(ref random);
            Antenna antenna = AntennaOf(DrawMessage(ref random), paths, ref random);
            lost += receiver.Receive(antenna, [new SampleSpan(0, HeardSamples)]).Count == 0 ? 1 : 0;
            links.Add(new ReplicaShape(paths));
        }

        double low = 0.25;
        double high = 4;
        while (high / low > 1.005)
        {
            double middle = Math.Sqrt(low * high);
            if (ModelledLosses(links, curvesWith(middle)) < lost)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Math.Sqrt(low * high);
    }
}
