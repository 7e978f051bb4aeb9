using System.Numerics;
using CsCheck;
using Emulation.Core;
using MathNet.Numerics.IntegralTransforms;

namespace Emulation.Radio.Tests;

public class WaveformTests
{
    [Theory]
    [InlineData(31)]
    [InlineData(63)]
    [InlineData(127)]
    [InlineData(255)]
    public void Both_codes_are_maximum_length_sequences(int q) => Assert.All(Enum.GetValues<InterruptKind>(), kind =>
    {
        float[] code = InterruptSignal.Of(64, q).Code(kind).ToArray();
        Assert.All(Enumerable.Range(1, q - 1), shift => Assert.Equal(-1, code.Select((c, i) => c * code[(i + shift) % q]).Sum()));
    });

    [Fact]
    public void The_codes_cross_correlate_to_18_of_63()
    {
        InterruptSignal signal = InterruptSignal.Of(1024, 63);
        float[] pis = signal.Code(InterruptKind.Pis).ToArray(), sis = signal.Code(InterruptKind.Sis).ToArray();
        Assert.Equal(18, Enumerable.Range(-62, 125).Max(shift => Math.Abs(pis.Select((c, i) => c * sis.ElementAtOrDefault(i + shift)).Sum())));
    }

    [Fact]
    public void An_undelayed_interrupt_is_the_Kronecker_product_of_the_paper()
    {
        InterruptSignal signal = InterruptSignal.Of(1024, 63);
        var samples = new IqBuffer(signal.Samples);
        new InterruptMix(signal, [new(InterruptKind.Sis, 0, 1)]).AddTo(0, samples.All);
        Assert.True(Seeded.ErrorDb(samples.ToArray(), Enumerable.Range(0, signal.Samples).Select(i =>
            signal.Code(InterruptKind.Sis)[i / 1024] * Complex.FromPolarCoordinates(1, -Math.PI * (i % 1024) * (i % 1024) / 1024))) < -80);
    }

    [Fact]
    public void Interrupts_add_as_delayed_and_shifted_chirps() =>
        Gen.Select(Gen.Double[0, 900], Gen.Double[-3e5, 3e5], Gen.Double[0, 1]).Array[1, 4].Check(20, paths =>
        {
            const int N = 256, First = 64;
            InterruptSignal signal = InterruptSignal.Of(N, 31);
            var samples = new IqBuffer(9024);
            InterruptArrival[] arrivals = [.. paths.Select(p => new InterruptArrival(InterruptKind.Pis, p.Item1, Seeded.Gain(3, p.Item3), p.Item2))];
            new InterruptMix(signal, arrivals).AddTo(First, samples.All);

            // The continuous chirp about the band's middle, then the step to the band's edge.
            Complex At(InterruptArrival a, int n)
            {
                double t = n - a.StartSample, fromMiddle = (t % N) - (N / 2);
                return t < 0 || t >= signal.Samples ? 0 : a.Gain * signal.Code(a.Kind)[(int)(t / N)]
                    * Complex.FromPolarCoordinates(1, (-Math.PI * fromMiddle * fromMiddle / N) + (Math.Tau * a.OffsetHz * t / 150e6) + (Math.PI * n));
            }

            Assert.True(Seeded.ErrorDb(samples.ToArray(), Enumerable.Range(First, samples.Length).Select(n =>
                arrivals.Aggregate(Complex.Zero, (sum, a) => sum + At(a, n)))) < -70);
        });

    [Theory]
    [InlineData(0.2)]
    [InlineData(40)]
    public void A_crowd_of_interrupts_is_the_sum_of_each_alone(double ppm)
    {
        InterruptSignal signal = InterruptSignal.Of(1024, 31);
        var random = new RandomStream(1);
        InterruptArrival[] crowd = [.. Enumerable.Range(0, 400).Select(i =>
        {
            double error = ((2 * random.NextDouble()) - 1) * ppm * 1e-6;
            return new InterruptArrival(
                (InterruptKind)(i % 2), 5000 * random.NextDouble(), Seeded.Gain(0, random.NextDouble()), error * 5.8e9, error, i % 50 == 0 ? 9000 + i : Units.Never);
        })];
        IqBuffer together = new(40_000), apart = new(40_000);
        new InterruptMix(signal, crowd).AddTo(320, together.All);
        Array.ForEach(crowd, arrival => new InterruptMix(signal, [arrival]).AddTo(320, apart.All));

        Assert.True(Seeded.ErrorDb(together.ToArray(), apart.ToArray()) < -55);
        Assert.NotNull(ChirpConvolver.For(signal, ppm * 5800 * 1024 / 150e6, 3 * crowd.Length));
    }

    [Fact]
    public void A_waveform_is_delayed_by_fractions_of_a_sample() => Gen.Select(Gen.Double[20, 90], Gen.Double[-0.4, 0.4]).Check(50, test =>
    {
        (double delay, double frequency) = test;
        var tone = new StoredWaveform(IqBuffer.From(1024, n => IqMath.FromTurns(frequency * n)), 1024);
        var samples = new IqBuffer(1024);
        new DelayedWaveform(tone, 1024, new(delay, new(0, 2), 0.01)).AddTo(0, samples.All);
        Assert.True(Seeded.ErrorDb(samples.ToArray().Skip(128), Enumerable.Range(128, 896).Select(n =>
            new Complex(0, 2) * IqMath.FromTurns((frequency + 0.01) * (n - delay)))) < -35);
    });

    [Fact]
    public void An_ordinary_frame_fills_10_of_20_megahertz()
    {
        var samples = new IqBuffer(1 << 15);
        new OrdinaryWaveform(5, samples.Length, 20e6).Read(0, samples.All);
        Assert.Equal(1, IqMath.Energy(samples.All) / samples.Length, 0.02);
        Assert.InRange(ShareWithin(samples, 0, 5e6 / 20e6), 0.99, 1);
        Assert.InRange(ShareWithin(samples, 0, 2.5e6 / 20e6), 0.55, 0.65);
    }

    [Fact]
    public void Wifi_fills_its_20_megahertz_of_the_band()
    {
        var samples = new IqBuffer(1 << 16);
        new WifiSignal(5, 4, 5765e6).AddTo(-4096, samples.All);
        Assert.Equal(4, IqMath.Energy(samples.All) / samples.Length, 0.1);
        Assert.InRange(ShareWithin(samples, (5765 - 5875) / 150.0, 10 / 150.0), 0.99, 1);
    }

    [Fact]
    public void A_burst_of_noise_fills_exactly_its_extent()
    {
        var samples = new IqBuffer(1024);
        new NoiseSignal(new(100, 900), 1, 1).AddTo(0, samples.All);
        Assert.Equal(Enumerable.Range(0, 1024).Select(n => n is >= 100 and < 900), samples.ToArray().Select(x => x != 0));
    }

    [Fact]
    public void A_blank_reads_as_zero()
    {
        var antenna = new Antenna(1, [], [new(70, 300)]);
        var samples = new IqBuffer(128);
        Assert.False(antenna.Read(128, samples.All));
        Assert.True(antenna.Read(0, samples.All));
        Assert.Equal(70, samples.ToArray().Count(x => x != 0));
    }

    private static double ShareWithin(IqBuffer samples, double centre, double halfWidth)
    {
        Complex[] spectrum = samples.ToArray();
        Fourier.Forward(spectrum, FourierOptions.Matlab);
        return spectrum.Where((_, k) => Math.Abs(Simd.Wrap(((double)k / spectrum.Length) - centre)) <= halfWidth).Sum(x => x.Norm())
            / spectrum.Sum(x => x.Norm());
    }
}
