using System.Numerics;
using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Analysis.Calibration;

/// <summary>Measures the curves of packet fidelity on single links through the sample-level receivers.</summary>
internal sealed class ReceiverCalibration(int trials, long seed, ParallelOptions parallel)
{
    private const double SampleRateHz = 20e6;
    private const double NarrowSearchHz = 3000;
    private const double WideSearchHz = 235_000;
    private const double OscillatorLimit = 20e-6;

    // Packets arrive this far above thermal noise, and added noise or interference sets each symbol's SINR.
    private const double PacketSnrDb = 40;
    private const double GridFromDb = -12;
    private const int GridPoints = 31;

    // Enough different packets to average over; encoding a fresh one each time would cost as much as decoding it.
    private readonly StoredWaveform[] _packets = [.. Enumerable.Range(0, 64).Select(i =>
        new StoredWaveform(WarningPacket.Modulate(new((uint)i, 0, 1, 1, (uint)RandomStream.Mix((ulong)i))), WarningPacket.Samples))];

    private long _curvesMeasured;

    private delegate bool Trial(double db, ref RandomStream random);

    /// <summary>Adds to the air around a packet that starts at a sample, to bring it to a level.</summary>
    private delegate void Impairment(double db, double start, ref RandomStream random, List<Signal> air);

    /// <summary><paramref name="progress"/> gets the share done.</summary>
    public ReceiverCurves Measure(Action<double>? progress = null)
    {
        Curve[] data = [.. Enumerable.Range(0, GridPoints).Select(row =>
        {
            progress?.Invoke(0.9 * row / GridPoints);
            double firstDb = GridFromDb + row;
            return Decoding(Noise(secondDb => [Math.Max(firstDb, secondDb), firstDb, secondDb]));
        })];
        double whiteDb = Decoding(Noise(db => [db, db, db])).HalfwayDb();

        // Four streams are skipped, so that seed 1 gives the modem's curves in receiver-curves.json.
        _curvesMeasured += 4;
        double ordinaryDb = Decoding(OrdinaryFrame(SampleRateHz)).HalfwayDb();
        double warningDb = Decoding(OtherWarnings).HalfwayDb();
        double offsetDb = Decoding(Noise(db => [db, db, db]), OscillatorLimit).HalfwayDb();
        double wideOrdinaryDb = Decoding(OrdinaryFrame(2 * SampleRateHz)).HalfwayDb();

        var impairments = new ImpairmentCalibration(trials, seed, parallel.CancellationToken);
        var unfitted = new ModemFigures(
            Finding: impairments.Finding(),
            WideOrdinaryWeight: Units.FromDb(wideOrdinaryDb - whiteDb),
            LeakageWeight: 1,
            NotchScale: 1,
            EchoResidueDb: impairments.EchoResidueDb());
        var curves = new ReceiverCurves(
            Detectors: new DetectorCalibration(trials, seed, parallel).Measure(),
            Preamble: impairments.Preamble(),
            Data: data,
            OrdinaryWeight: Units.FromDb(ordinaryDb - whiteDb),
            WarningWeight: Units.FromDb(warningDb - whiteDb),
            OffsetLossDb: offsetDb - whiteDb,
            Modem: unfitted);
        return curves with { Modem = impairments.Fit(curves) };
    }

    private static Complex Gain(double snrDb, ref RandomStream random) => Math.Sqrt(Units.FromDb(snrDb)) * IqMath.FromTurns(random.NextDouble());

    // The difference between two oscillators that are each uniform within the limit.
    private static double ClockError(double limit, ref RandomStream random) => 2 * limit * (random.NextDouble() - random.NextDouble());

    private static Impairment Noise(Func<double, double[]> symbolSinrsDb) => (double db, double start, ref RandomStream random, List<Signal> air) =>
    {
        foreach ((int symbol, double sinrDb) in symbolSinrsDb(db).Index())
        {
            long first = (long)start + (symbol * WarningPacket.SymbolSamples);
            air.Add(new NoiseSignal(new(first, first + WarningPacket.SymbolSamples), random.NextUInt64(), Units.FromDb(PacketSnrDb - sinrDb) - 1));
        }
    };

    private static Impairment OrdinaryFrame(double sampleRateHz) =>
        (double db, double start, ref RandomStream random, List<Signal> air) =>
        {
            var frame = new OrdinaryWaveform(random.NextUInt64(), 2000, sampleRateHz);
            var path = new PathEffect(-160 * random.NextDouble(), Gain(PacketSnrDb - db, ref random));
            air.Add(new DelayedWaveform(frame, 2000, path));
        };

    // Two packets end to end, which cover the wanted one wherever their joint falls.
    private void OtherWarnings(double db, double start, ref RandomStream random, List<Signal> air)
    {
        double joint = start + (WarningPacket.Samples * random.NextDouble());
        foreach (double from in (double[])[joint - WarningPacket.Samples, joint])
        {
            air.Add(new DelayedWaveform(_packets[1 + random.NextBelow(_packets.Length - 1)], WarningPacket.Samples, new(from, Gain(PacketSnrDb - db, ref random))));
        }
    }

    private Curve Decoding(Impairment impair, double oscillatorLimit = 0) => Sweep(GridFromDb, 1, GridPoints, () =>
    {
        var receiver = new WarningReceiver(new(SampleRateHz, oscillatorLimit > 0 ? WideSearchHz : NarrowSearchHz, null));
        return (double db, ref RandomStream random) =>
        {
            double start = 100 + random.NextDouble(), error = ClockError(oscillatorLimit, ref random);
            List<Signal> air =
            [
                new DelayedWaveform(_packets[0], WarningPacket.Samples, new(start, Gain(PacketSnrDb, ref random), error * WarningPacket.CarrierHz / SampleRateHz, error)),
            ];
            impair(db, start, ref random, air);
            return receiver.Receive(new Antenna(random.NextUInt64(), air), [new(0, 640)]).Exists(decoded => decoded.Message.SenderId == 0);
        };
    });

    private Curve Sweep(double fromDb, double stepDb, int points, Func<Trial> newTrial)
    {
        long curve = _curvesMeasured++;
        double[] success = new double[points];
        Parallel.For(0, points, parallel, newTrial, (point, _, trial) =>
        {
            var random = RandomStream.For(seed, curve, point, Purpose.MonteCarlo);
            int passed = 0;
            for (int i = 0; i < trials; i++)
            {
                passed += trial(fromDb + (point * stepDb), ref random) ? 1 : 0;
            }

            success[point] = (double)passed / trials;
            return trial;
        }, _ => { });
        return new(fromDb, stepDb, success);
    }
}
