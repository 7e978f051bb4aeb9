using System.Numerics;
using CsCheck;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Radio.Tests;

public sealed class RecordingTests
{
    private const double ModemRateHz = 20e6;
    private const double SearchHz = 240_000;
    private const int Border = PacketScanner.StepSamples;

    private static readonly DetectorSettings Short = new(DetectorKind.Robust, N: 64, Q: 63, 1e-7, SearchHz);
    private static readonly WarningMessage First = new(1, 2, 1, 4, Nonce: 11);
    private static readonly WarningMessage Second = new(2, 2, 1, 4, Nonce: 12);

    // At 15 dB the offset's standard error is about 150 Hz, and the power's 0.05 dB.
    [Fact]
    public void A_packet_near_a_border_of_stretches_is_found_once_at_any_level_and_offset() => Gen
        .Select(Seeded.Messages, Gen.Int[-600, 300], Gen.Int[-600, 600], Gen.Int[-240, 240])
        .Check(25, drawn =>
        {
            (WarningMessage message, int fromBorder, int levelDb, int offsetKhz) = drawn;
            var recording = new Recording(Border + 1000, noiseDb: levelDb - 15);
            recording.Add(WarningPacket.Modulate(message), Border + fromBorder, levelDb, offsetKhz * 1e3 / ModemRateHz);

            RecordedPacket packet = Assert.Single(PacketsOf(recording));
            Assert.Equal((message, Border + fromBorder), (packet.Message, packet.Sample));
            Assert.Equal(offsetKhz * 1e3, packet.OffsetHz!.Value, 1000.0);
            Assert.Equal(levelDb, Units.ToDb(packet.Power), 0.6);
        });

    [Fact]
    public void One_packet_sent_without_pause_or_noise_is_listed_each_time()
    {
        int[] starts = [.. Enumerable.Range(0, 150).Select(repeat => repeat * WarningPacket.Samples)];
        var recording = new Recording(starts.Length * WarningPacket.Samples);
        Array.ForEach(starts, start => recording.Add(WarningPacket.Modulate(First), start));

        Assert.Equal(starts, PacketsOf(recording).Select(packet => (int)packet.Sample));
    }

    [Fact]
    public void A_packet_under_another_is_found_by_cancelling_and_an_echo_is_no_packet()
    {
        var recording = new Recording(Border + 2000, noiseDb: -40);
        recording.Add(WarningPacket.Modulate(First), Border + 100);
        recording.Add(WarningPacket.Modulate(Second), Border - 100, levelDb: -15);
        recording.Add(WarningPacket.Modulate(First), 1000);
        recording.Add(WarningPacket.Modulate(First), 1060, levelDb: -15);

        Assert.Equal(
            [(First, 1000), (Second, Border - 100), (First, Border + 100)],
            PacketsOf(recording).Select(packet => (packet.Message, (int)packet.Sample)));
    }

    [Fact]
    public void A_weak_packet_survives_a_constant_a_spike_and_a_packet_80_dB_above_it()
    {
        var recording = new Recording(10_000, noiseDb: -95);
        recording.Add(IqBuffer.From(10_000, _ => new Complex(1, -2)), 0, levelDb: -50);
        recording.Add(IqBuffer.From(1, _ => 1), 3000, levelDb: 600);
        recording.Add(WarningPacket.Modulate(First), 1000);
        recording.Add(WarningPacket.Modulate(Second), 6000, levelDb: -80);

        Assert.Equal([First, Second], PacketsOf(recording).Select(packet => packet.Message));
    }

    [Fact]
    public void Interrupts_near_a_border_of_stretches_are_found_once_at_their_start_in_either_form() => Gen
        .Select(Gen.Int[-150, 150], Gen.Int[-600, 600], Gen.Int[0, 2], Gen.Bool)
        .Check(20, drawn =>
        {
            (int fromBorder, int levelDb, int noise, bool isCentred) = drawn;
            double noiseOverSignalDb = new[] { 10, -60, double.NegativeInfinity }[noise];
            IsmForm form = isCentred ? IsmForm.Centred : IsmForm.BandEdge;
            int signalSamples = Short.N * Short.Q;
            int start = ((InterruptScanner.StepSignals - 1) * signalSamples) + fromBorder;
            int length = start + (3 * signalSamples);
            var recording = new Recording(length, noiseDb: levelDb + noiseOverSignalDb);
            double turnsPerSample = (isCentred ? 0.5 : 0) + (100e3 / InterruptSignal.SampleRateHz);
            RecordedInterrupt[] sent =
            [
                new(InterruptKind.Sis, 0, form),
                new(InterruptKind.Pis, start, form),
                new(InterruptKind.Sis, length - signalSamples, form),
            ];
            foreach (RecordedInterrupt signal in sent)
            {
                recording.Add(SamplesOf(signal.Kind), (int)signal.Sample, levelDb, turnsPerSample);
            }

            Assert.Equal(sent, InterruptsOf(recording, Short));
        });

    // The bound is a Poisson mean of 40, which 60 exceeds by three deviations. The true rate is well under it.
    [Fact]
    public void Noise_gives_no_packet_and_no_more_interrupts_than_the_false_alarm_rate_allows()
    {
        var noise = new Recording(100 * Short.N * Short.Q, noiseDb: -123);

        Assert.Empty(PacketsOf(noise));
        Assert.Empty(InterruptsOf(noise, Short));
        Assert.InRange(InterruptsOf(noise, Short with { FalseAlarmRate = 0.2 }).Length, 1, 60);
    }

    [Theory]
    [InlineData(double.NegativeInfinity, 0)]
    [InlineData(0, 0)]
    [InlineData(0, 0.123)]
    public void Silence_a_constant_and_a_tone_give_nothing(double levelDb, double turnsPerSample)
    {
        var recording = new Recording(20_000);
        recording.Add(IqBuffer.From(20_000, _ => 1), 0, levelDb, turnsPerSample);

        Assert.Empty(PacketsOf(recording));
        Assert.Empty(InterruptsOf(recording, Short));
    }

    private static RecordedPacket[] PacketsOf(Recording recording) =>
        [.. new PacketScanner(recording, ModemRateHz, SearchHz).Scan(CancellationToken.None)];

    private static RecordedInterrupt[] InterruptsOf(Recording recording, DetectorSettings settings) =>
        [.. new InterruptScanner(recording, settings, form: null).Scan(CancellationToken.None)];

    private static IqBuffer SamplesOf(InterruptKind kind)
    {
        InterruptSignal signal = InterruptSignal.Of(Short.N, Short.Q);
        return IqBuffer.From(signal.Samples, i => signal.Code(kind)[i / signal.N] * signal.Chirp[i % signal.N]);
    }

    private sealed class Recording : IRecordedSamples
    {
        private readonly IqBuffer _samples;

        public Recording(int length, double noiseDb = double.NegativeInfinity)
        {
            Count = length;
            _samples = new IqBuffer((length + IAntenna.Alignment - 1) & -IAntenna.Alignment);
            var noise = new IqBuffer(_samples.Length);
            GaussianNoise.Add((ulong)length, 0, 1, noise.All);
            IqMath.AddScaled(noise.All, Seeded.Gain(noiseDb), _samples.All);
        }

        public long Count { get; }

        public void Add(IqBuffer signal, int start, double levelDb = 0, double turnsPerSample = 0)
        {
            for (int i = 0; i < signal.Length; i++)
            {
                _samples[start + i] += signal[i] * Seeded.Gain(levelDb, i * turnsPerSample);
            }
        }

        public void Read(long first, Iq samples)
        {
            Assert.InRange(first, 0, Count - samples.Length);
            _samples.Slice((int)first, samples.Length).CopyTo(samples);
        }
    }
}
