using BenchmarkDotNet.Attributes;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Benchmarks;

/// <summary>The sample kernels, each on a typical piece of work. None may allocate.</summary>
[MemoryDiagnoser]
public class Kernels
{
    private const int Window = 1024 * 63;

    private readonly StoredNoise _noise = new();
    private readonly IqBuffer _samples = new(4096);
    private readonly IqBuffer _spectrum = new(4096);
    private readonly List<Detection> _found = [];
    private readonly List<PacketCandidate> _candidates = [];
    private readonly InterruptDetector _paper = InterruptDetector.Create(new(DetectorKind.Paper, 1024, 63, 1e-7, 0));
    private readonly InterruptDetector _robust = InterruptDetector.Create(new(DetectorKind.Robust, 1024, 63, 1e-7, 240_000));
    private readonly InterruptMix _thirty = Interrupts(30);
    private readonly InterruptMix _thousand = Interrupts(1000);
    private readonly PacketFinder _finder = new(0);
    private readonly PacketDemodulator _demodulator = new(0, double.NegativeInfinity);
    private readonly ReplicaCanceller _canceller = new();
    private readonly ReplicaEstimate _replica = new(new(default), 0, 0);
    private readonly DelayedWaveform _packet = new(new StoredWaveform(WarningPacket.Modulate(default), 480), 480, new(12.3, 10));
    private readonly IqBuffer _received = new(1024);
    private readonly short[] _soft = [.. Enumerable.Range(0, 448).Select(i => (short)((i * 37 % 41) - 20))];
    private readonly byte[] _bits = new byte[224];

    public Kernels()
    {
        new Antenna(1, [_packet]).Read(0, _received.All);
        _noise.Read(0, _spectrum.All);
    }

    [Benchmark(Description = "FFT of 4096")]
    public void Transform() => Fft.OfSize(4096).InverseOfProduct(_spectrum.All, null, _samples.All);

    [Benchmark(Description = "4096 noise samples")]
    public void Noise() => GaussianNoise.Add(1, 0, 1, _samples.All);

    [Benchmark(Description = "30 interrupts, 3072 samples")]
    public void FewInterrupts() => _thirty.AddTo(8192, _samples.Slice(0, 3072));

    [Benchmark(Description = "1000 interrupts, 3072 samples")]
    public void ManyInterrupts() => _thousand.AddTo(8192, _samples.Slice(0, 3072));

    [Benchmark(Description = "Paper detector, 645,120 lags")]
    public long Paper() => _paper.Scan(_noise, new(0, 10 * Window), _found);

    [Benchmark(Description = "Robust detector to 240 kHz, 645,120 lags")]
    public long Robust() => _robust.Scan(_noise, new(0, 10 * Window), _found);

    [Benchmark(Description = "Superpose a packet")]
    public void Superpose() => _packet.AddTo(0, _samples.All);

    [Benchmark(Description = "Find a packet")]
    public void Find()
    {
        _candidates.Clear();
        _finder.Find(_received.All, 0, 512, _candidates);
    }

    [Benchmark(Description = "Viterbi, 224 bits")]
    public void Viterbi() => ConvolutionalCode.Decode(_soft, _bits);

    [Benchmark(Description = "Demodulate and decode a packet")]
    public WarningMessage? Demodulate() => _demodulator.Demodulate(_received.Slice(12, 480), 0).Message;

    [Benchmark(Description = "Cancel a replica")]
    public void Cancel()
    {
        _received.Slice(0, KnownPacket.Footprint).CopyTo(_samples.All);
        (_replica.Subtracted, _replica.TurnsPerSample) = (false, 0);
        _canceller.Subtract(_replica, _samples.Slice(0, KnownPacket.Footprint), 0);
    }

    private static InterruptMix Interrupts(int count) =>
        new(InterruptSignal.Of(1024, 63), [.. Enumerable.Range(0, count).Select(i => new InterruptArrival(InterruptKind.Sis, i * 7.31, 1, 500))]);
}
