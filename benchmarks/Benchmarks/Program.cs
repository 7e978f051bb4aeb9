using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Emulation.Benchmarks;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

// "scan DETECTOR SEARCH_HZ" does what peers/gnuradio_detector.py does, and prints the same figure.
if (args is ["scan", var kind, var searchHz])
{
    const long Samples = 300_000_000;
    var settings = new DetectorSettings(Enum.Parse<DetectorKind>(kind, ignoreCase: true), 1024, 63, 1e-7, double.Parse(searchHz, provider: null));
    var noise = new StoredNoise();
    TimeSpan before = Environment.CpuUsage.TotalTime;
    InterruptDetector.Create(settings).Scan(noise, new SampleSpan(0, Samples), []);
    Console.WriteLine($"{Samples / (Environment.CpuUsage.TotalTime - before).TotalSeconds / 1e6:0.0} MS/s per core");
    return;
}

BenchmarkRunner.Run<Kernels>(DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)), args);
