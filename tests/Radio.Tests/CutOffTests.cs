using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Radio.Tests;

/// <summary>
/// Channels leave out signals far under the noise. Each test compares a rate with and without them on the same noise,
/// at the level where the rate is most sensitive, and allows two standard errors of the unpaired rate.
/// </summary>
public class CutOffTests
{
    private static readonly InterruptSignal Signal = InterruptSignal.Of(1024, 63);

    [Fact]
    public void A_hundred_interrupts_at_minus_70_decibels_change_no_miss_rate()
    {
        InterruptDetector detector = InterruptDetector.Create(new(DetectorKind.Robust, 1024, 63, 1e-7, 3000));
        double Detected(int faint) => Enumerable.Range(0, 200).Average(trial =>
        {
            var random = new RandomStream((ulong)trial);
            InterruptArrival[] air =
            [
                new(InterruptKind.Pis, 500, Seeded.Gain(-32)),
                .. Enumerable.Range(0, faint).Select(_ => new InterruptArrival(InterruptKind.Pis, 450 + (100 * random.NextDouble()), Seeded.Gain(-70, random.NextDouble()))),
            ];
            var found = new List<Detection>();
            detector.Scan(new Antenna((ulong)trial, [new InterruptMix(Signal, air)]), new(496, 512), found);
            return Math.Sign(found.Count);
        });

        double without = Detected(0);
        Assert.InRange(without, 0.2, 0.8);
        Assert.Equal(without, Detected(100), 0.07);
    }

    [Fact]
    public void An_interrupt_too_weak_to_render_is_not_detected()
    {
        // A threshold 10,000 times looser than the default still passes the lag only about once in 10⁵ trials.
        InterruptSignal signal = InterruptSignal.Of(64, 63);
        InterruptDetector detector = InterruptDetector.Create(new(DetectorKind.Paper, 64, 63, 1e-3, 0));
        var found = new List<Detection>();
        for (ulong trial = 0; trial < 2000; trial++)
        {
            InterruptArrival weak = new(InterruptKind.Pis, 100, Seeded.Gain(-2 - Units.ToDb(signal.Samples)));
            detector.Scan(new Antenna(trial, [new InterruptMix(signal, [weak])]), new(100, 101), found);
        }

        Assert.InRange(found.Count, 0, 2);
    }

    [Theory]
    [InlineData(-30)]
    [InlineData(-20)]
    [InlineData(-10)]
    [InlineData(20)]
    public void An_interrupt_that_fills_too_little_of_a_window_to_be_rendered_is_not_detected(double snrDb)
    {
        var settings = new DetectorSettings(DetectorKind.Robust, 1024, 63, 1e-7, 3000);
        InterruptDetector detector = InterruptDetector.Create(settings);
        int Detected(double shareOfThreshold) => Enumerable.Range(0, 12).Count(trial =>
        {
            long cut = 500 + (long)(shareOfThreshold * RobustDetector.Threshold(settings) * Signal.Samples);
            var arrival = new InterruptArrival(InterruptKind.Pis, 500, Seeded.Gain(snrDb), CutSample: cut);
            var found = new List<Detection>();
            detector.Scan(new Antenna((ulong)trial, [new InterruptMix(Signal, [arrival])]), new(496, 512), found);
            return found.Count > 0;
        });

        Assert.Equal(0, Detected(shareOfThreshold: 0.75));
        Assert.NotEqual(0, Detected(shareOfThreshold: 3));
    }

    [Fact]
    public void Ten_frames_at_minus_35_decibels_change_no_packet_error_rate()
    {
        var receiver = new WarningReceiver(new(20e6, 3000, null));
        var packet = new StoredWaveform(WarningPacket.Modulate(new(1, 2, 3, 4, 5)), 480);
        double Decoded(int faint) => Enumerable.Range(0, 300).Average(trial => receiver.Receive(
            new Antenna((ulong)trial, [
                new DelayedWaveform(packet, 480, new(100.3, Seeded.Gain(2))),
                .. Enumerable.Range(0, faint).Select(i => new DelayedWaveform(new OrdinaryWaveform((ulong)((trial * 10) + i), 800, 20e6), 800, new(-17 * i, Seeded.Gain(-35)))),
            ]),
            [new(0, 640)]).Count);

        double without = Decoded(0);
        Assert.InRange(without, 0.2, 0.8);
        Assert.Equal(without, Decoded(10), 0.058);
    }
}
