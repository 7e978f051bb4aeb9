using System.Numerics;
using System.Runtime.InteropServices;
using CsCheck;
using Emulation.Core;
using MathNet.Numerics.IntegralTransforms;

namespace Emulation.Radio.Tests;

public class KernelTests
{
    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(1024)]
    [InlineData(4096)]
    [InlineData(16384)]
    public void The_transform_agrees_with_MathNet_and_inverts(int size)
    {
        IqBuffer data = Seeded.Noise(size, 1);
        Complex[] input = data.ToArray(), expected = data.ToArray();
        Fourier.Forward(expected, FourierOptions.Matlab);
        Fft fft = Fft.OfSize(size);

        fft.Forward(data.All);
        Assert.True(Seeded.ErrorDb(Enumerable.Range(0, size).Select(bin => data[fft.PositionOf(bin)]), expected) < -125);
        fft.Inverse(data.All);
        Assert.True(Seeded.ErrorDb(data.ToArray().Select(x => x / size), input) < -125);
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(2048)]
    public void Overlap_save_gives_the_direct_correlation_and_writes_nothing_past_it(int size)
    {
        (IqBuffer block, IqBuffer template, IqBuffer lags) = (Seeded.Noise(size, 1), Seeded.Noise(size / 4, 2), new(size));
        Complex[] expected = [.. Enumerable.Range(0, 3 * size / 4).Select(lag =>
            Enumerable.Range(0, template.Length).Aggregate(Complex.Zero, (sum, n) => sum + (block[lag + n] * Complex.Conjugate(template[n]))))];
        Fft fft = Fft.OfSize(size);

        fft.Correlate(block.All, fft.MatchedFilter(template.All), lags.Slice(0, expected.Length));

        Assert.True(Seeded.ErrorDb(lags.ToArray()[..expected.Length], expected) < -120);
        Assert.All(lags.ToArray()[expected.Length..], past => Assert.Equal(Complex.Zero, past));
    }

    [Fact]
    public void A_tone_fills_exactly_its_range() =>
        Gen.Select(Gen.Int[0, 1023], Gen.Int[1, 1024], Gen.Double[-3, 3], Gen.Double[-2, 2]).Check(300, tone =>
        {
            (int first, int end, double turns, double rate) = (tone.Item1, tone.Item1 + tone.Item2, tone.Item3, tone.Item4);
            var samples = new IqBuffer(2048);
            Tone.Add(samples.All, first, end, 2, turns, rate);
            Assert.True(Seeded.ErrorDb(samples.ToArray(), Enumerable.Range(0, 2048).Select(n =>
                n >= first && n < end ? Complex.FromPolarCoordinates(2, Math.Tau * (turns + (rate * n))) : 0)) < -75);
        });

    [Fact]
    public void Noise_is_white_circular_and_Gaussian_into_its_tail()
    {
        const int Count = 1 << 21;
        var noise = new IqBuffer(Count + 4096);
        GaussianNoise.Add(7, -8192, 1, noise.All);
        Complex[] x = noise.ToArray();

        // Every tolerance is four standard errors.
        double tolerance = 4 / Math.Sqrt(Count);
        Assert.Equal(1, x.Take(Count).Average(v => v.Norm()), tolerance);
        Assert.True(x.Take(Count).Aggregate(Complex.Zero, (sum, v) => sum + v).Magnitude / Count < tolerance);
        Assert.True(x.Take(Count).Aggregate(Complex.Zero, (sum, v) => sum + (v * v)).Magnitude / Count < tolerance * Math.Sqrt(2));
        Assert.All([1, 2, 16, 128, 1024, 4096], lag =>
            Assert.True(IqMath.Correlate(noise.Slice(lag, Count), noise.Slice(0, Count)).Magnitude / Count < tolerance));
        Assert.All([0.5, 3, 7, 10], power =>
            Assert.Equal(Count * Math.Exp(-power), x.Take(Count).Count(v => v.Norm() > power), 4 * Math.Sqrt(Count * Math.Exp(-power))));
    }

    [Fact]
    public void A_noise_sample_depends_only_on_key_and_position() => Gen.Select(Gen.Long[-1000, 1000], Gen.Int[1, 511]).Check(30, read =>
    {
        (long first, int skip) = (read.Item1 * 16, read.Item2 * 16);
        IqBuffer whole = new(8192), rest = new(8192 - skip), other = new(8192);
        GaussianNoise.Add(3, first, 1, whole.All);
        GaussianNoise.Add(3, first + skip, 1, rest.All);
        GaussianNoise.Add(4, first, 1, other.All);
        Assert.Equal(whole.ToArray().Skip(skip), rest.ToArray());
        Assert.NotEqual(whole[0], other[0]);
    });

    // The CI script runs this at each vector width, so one literal shows that they all give the same bits.
    [Fact]
    public void Kernels_give_the_same_bits_at_every_vector_width()
    {
        var data = new IqBuffer(4096);
        GaussianNoise.Add(1, 0, 1, data.All);
        Tone.Add(data.All, 5, 4000, 3, 0.3, 0.123);
        Fft.OfSize(4096).Forward(data.All);
        Converter.Quantise(data.All, 12);
        Fft.OfSize(4096).Inverse(data.All);
        data[0] = IqMath.Correlate(data.Slice(0, 2048), data.Slice(2048, 2048));
        Assert.Equal(2477362229474650827UL, System.IO.Hashing.XxHash64.HashToUInt64(MemoryMarshal.AsBytes(data.All.Re)));
    }

    [Theory]
    [InlineData(6)]
    [InlineData(10)]
    public void Each_converter_bit_gives_six_decibels(int bits)
    {
        IqBuffer samples = Seeded.Noise(1 << 14, 2);
        Complex[] ideal = samples.ToArray();
        Converter.Quantise(samples.All, bits);

        // 6.02·bits + 4.77 dB, less the 8.9 dB by which the peak of 128 normal values exceeds their mean power.
        Assert.Equal((6.02 * bits) + 4.77 - 8.9, -Seeded.ErrorDb(samples.ToArray(), ideal), 0.5);
    }

    [Fact]
    public void Phase_noise_has_the_variance_of_its_linewidth()
    {
        double variance = Enumerable.Range(0, 4000).Average(key => Math.Pow(Math.Tau * PhaseNoise.Walk((ulong)key, 100, 1e-5, 51)[50], 2));
        double expected = Math.Tau * 100 * 5e-4;
        Assert.Equal(expected, variance, 4 * expected * Math.Sqrt(2.0 / 4000));
    }

    [Fact]
    public void Spans_that_touch_are_joined() =>
        Assert.Equal([new(0, 9), new SampleSpan(10, 12)], SampleSpan.Union([new(10, 12), new(4, 9), new(0, 4), new(5, 6)]));
}
