using System.Numerics;
using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Analysis.Detecting;

/// <summary>The correlator's output before any threshold, from samples: what Proposition 1 and Lemmas 2 and 3 predict.</summary>
internal static class Correlations
{
    /// <summary>|y| of equation (3) for noiseless blocks with the given signs, from the first block's peak to the last one's.</summary>
    public static double[] FirstStage(IReadOnlyList<int> signs, int n, int root)
    {
        Complex[] chirp = [.. Enumerable.Range(0, n).Select(i => InterruptSignal.ZadoffChu(i, n, root))];
        Complex[] samples = [.. signs.SelectMany(sign => chirp.Select(value => sign * value))];
        return [.. Enumerable.Range(0, samples.Length - n + 1).Select(lag =>
            chirp.Select((value, i) => Complex.Conjugate(value) * samples[lag + i]).Aggregate(Complex.Add).Magnitude)];
    }

    /// <summary>u²/NQ of equation (8) at one lag in each trial, for the paper's PIS and interference of unit power alone.</summary>
    public static double[] NoisePowers(Interference interference, DetectionOptions options)
    {
        InterruptSignal signal = InterruptSignal.Of(1024, 63);
        double[] powers = new double[options.Trials];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = options.Cancellation };
        Parallel.For(0, powers.Length, parallel, () => new Template(signal, InterruptKind.Pis), (trial, _, template) =>
        {
            var random = RandomStream.For(options.Seed, trial, (long)interference, Purpose.Noise);
            (long start, ulong key) = (random.NextBelow(WifiSignal.SymbolSamples), random.NextUInt64());
            powers[trial] = interference == Interference.Wifi
                ? template.Project(new WifiSignal(key, 1, DetectionExperiment.WifiCentreHz), start).Norm()
                : template.ProjectBlocks(new Antenna(key, []), start).Aggregate(Complex.Add).Norm() / signal.Q;
            return template;
        }, _ => { });
        return powers;
    }
}
