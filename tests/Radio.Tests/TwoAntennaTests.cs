using System.Numerics;
using CsCheck;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Xunit.Abstractions;

namespace Emulation.Radio.Tests;

public class TwoAntennaTests(ITestOutputHelper output)
{
    private const int Trials = 1500;

    private static readonly WarningMessage Message = new(1, 5000, 1, 2, 11);
    private static readonly DetectorSettings Guard =
        new(DetectorKind.Robust, 16, 63, 1e-7, 3000) { Band = InterruptBand.Guard };

    // Ideal maximum-ratio combining gives one antenna with the sum of the two SNRs. Both receivers see the same fades,
    // so the margin of 1.5 dB, which nearly halves the loss, is far beyond chance.
    [Fact]
    public void The_modem_is_within_1_5_dB_of_ideal_combining_under_Rayleigh_fading()
    {
        var receiver = new WarningReceiver(new ReceiverSettings(20e6, 3000, Pattern: null));
        IqBuffer packet = WarningPacket.Modulate(Message);
        Signal Arriving(Complex gain) =>
            new DelayedWaveform(new StoredWaveform(packet, 480), 480, new PathEffect(100.3, gain));

        AssertNearIdeal(
            meanSnrDb: 4, Arriving, (antenna, _) => receiver.Receive(antenna, [new SampleSpan(0, 704)]).Count > 0);
    }

    [Fact]
    public void So_is_the_detector()
    {
        InterruptDetector[] detectors =
            [InterruptDetector.Create(Guard), InterruptDetector.Create(Guard with { Antennas = 2 })];
        Signal Arriving(Complex gain) =>
            new InterruptMix(Guard.Signal, new InterruptArrival(InterruptKind.Pis, 100.3, gain));

        AssertNearIdeal(meanSnrDb: -12.5, Arriving, (antenna, count) =>
        {
            var found = new List<Detection>();
            detectors[count - 1].Scan(antenna, new SampleSpan(98, 104), found);
            return found.Count > 0;
        });
    }

    [Theory]
    [InlineData(16)]
    [InlineData(64)]
    public void A_strong_SIS_is_no_PIS_although_both_antennas_hear_the_same(int n)
    {
        DetectorSettings settings = Guard with
        {
            N = n,
            Band = n == 16 ? InterruptBand.Guard : InterruptBand.Ism,
            SearchHz = 235_000,
            Antennas = 2,
        };
        InterruptDetector detector = InterruptDetector.Create(settings);
        Gen.Select(Gen.Double[0, 70], Gen.Double[-2e5, 2e5], Gen.Double[0, 1]).Check(10, test =>
        {
            (double snrDb, double offsetHz, double turns) = test;
            Signal Sis(Complex gain) => new InterruptMix(
                settings.Signal, new InterruptArrival(InterruptKind.Sis, 5000 + turns, gain, offsetHz));

            var second = new Antenna(2, [Sis(Seeded.Gain(snrDb, turns))]);
            var found = new List<Detection>();
            detector.Scan(new Antenna(1, [Sis(Seeded.Gain(snrDb))]) { Second = second }, new(0, 10_000), found);
            Assert.NotEmpty(found);
            Assert.All(found, detection => Assert.Equal(InterruptKind.Sis, detection.Kind));
        });
    }

    [Fact]
    public void A_late_gain_control_clips_a_start_and_ignores_the_future()
    {
        var burst = new ToneSignal(new SampleSpan(256, 512), power: 1e4, turnsAtStart: 0, turnsPerSample: 0.1);
        IqBuffer Read(params Signal[] air)
        {
            var samples = new IqBuffer(512);
            new Antenna(1, air, adcBits: 8) { Gain = new GainControl(DelaySteps: 2) }.Read(0, samples.All);
            return samples;
        }

        IqBuffer heard = Read(burst);
        Assert.Equal(Read().ToArray()[..256], heard.ToArray()[..256]);

        // Full scale is 12 dB over the noise of 16 samples, whose power scatters by a quarter.
        Assert.InRange(IqMath.Energy(heard.Slice(256, 32)) / 32, 7, 30);
        Assert.Equal(1e4, IqMath.Energy(heard.Slice(288, 224)) / 224, 100.0);
    }

    private void AssertNearIdeal(double meanSnrDb, Func<Complex, Signal> arriving, Func<Antenna, int, bool> receives)
    {
        int Lost(double snrDb, bool isIdeal) => Enumerable.Range(0, Trials).Count(trial =>
        {
            var random = RandomStream.For(1, trial, 0, Purpose.MonteCarlo);
            double amplitude = Math.Sqrt(Units.FromDb(snrDb) / 2);
            Complex first = amplitude * new Complex(random.NextGaussian(), random.NextGaussian());
            Complex second = amplitude * new Complex(random.NextGaussian(), random.NextGaussian());
            if (isIdeal)
            {
                Signal combined = arriving(Math.Sqrt(first.Norm() + second.Norm()));
                return !receives(new Antenna(random.NextUInt64(), [combined]), 1);
            }

            var other = new Antenna(random.NextUInt64(), [arriving(second)]);
            return !receives(new Antenna(random.NextUInt64(), [arriving(first)]) { Second = other }, 2);
        });

        int ideal = Lost(meanSnrDb, isIdeal: true);
        int same = Lost(meanSnrDb, isIdeal: false);
        int stronger = Lost(meanSnrDb + 1.5, isIdeal: false);
        double gapDb = 1.5 * Math.Log((double)same / ideal) / Math.Log((double)same / stronger);
        output.WriteLine($"Ideal loses {ideal}, ours {same}, and {stronger} with 1.5 dB more: {gapDb:0.00} dB behind.");
        Assert.InRange(ideal, 100, 400);
        Assert.InRange(gapDb, -0.3, 1.5);
    }
}
