using System.Numerics;
using Emulation.Core;

namespace Emulation.Analysis.Loss;

/// <summary>Monte Carlo of one <see cref="CollisionModel"/>, which can be extended. Trial n is the same on any number of threads.</summary>
internal sealed class LossSampler
{
    /// <summary>Where searches and runs to a precision take their first look.</summary>
    public const long FirstLookTrials = 1024;

    /// <summary>A few milliseconds of work: the unit of sharing between threads, and of cancellation.</summary>
    private const int ReplicasPerChunk = 1 << 18;

    private const int ChunksPerThreadAndReport = 128;

    private readonly CollisionModel _model;
    private readonly LossOptions _options;
    private readonly LossTally _messages = new();
    private readonly LossTally _global = new();
    private LossEstimate? _estimate;

    public LossSampler(CollisionModel model, LossOptions options)
    {
        model.Validate();
        options.Validate();
        (_model, _options) = (model, options);
    }

    /// <summary>From the trials run so far.</summary>
    public LossEstimate Estimate => _estimate ??= new(_model, _messages.Trials, RateEstimate.Of(_messages), RateEstimate.Of(_global));

    /// <summary>Runs <see cref="LossOptions.Trials"/> trials.</summary>
    public static LossEstimate Run(CollisionModel model, LossOptions options) => new LossSampler(model, options).ExtendTo(options.Trials);

    /// <summary>Runs until the message loss has this <see cref="RateEstimate.RelativeHalfWidth"/>, or to <see cref="LossOptions.Trials"/>.</summary>
    public static LossEstimate RunToPrecision(CollisionModel model, double precision, LossOptions options)
    {
        if (precision is not (> 0 and < 1))
        {
            throw new BadInputException("The precision is a share of the loss rate between 0 and 1, such as 0.1 for ±10%.");
        }

        var sampler = new LossSampler(model, options);
        for (long trials = FirstLookTrials; ; trials += trials / 4)
        {
            LossEstimate estimate = sampler.ExtendTo(Math.Min(trials, options.Trials));
            if (estimate.Message.RelativeHalfWidth <= precision || trials >= options.Trials)
            {
                return estimate;
            }
        }
    }

    /// <summary>Runs more trials until there are <paramref name="trials"/> in all.</summary>
    public LossEstimate ExtendTo(long trials)
    {
        // A power of two, so that a chunk fills whole vectors.
        int chunk = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, ReplicasPerChunk / (_model.K * _model.Degrees.MaxDegree)));
        int threads = Math.Min(_options.Threads, Environment.ProcessorCount);
        while (_messages.Trials < trials)
        {
            long first = _messages.Trials;
            RunRange(first, Math.Min(trials, first + ((long)chunk * ChunksPerThreadAndReport * threads)), chunk, threads);
            _estimate = null;
            _options.Progress?.Invoke(Estimate);
        }

        return Estimate;
    }

    private void RunRange(long first, long end, int chunk, int threads)
    {
        long next = first;
        var trialsByLost = new long[Math.Min(threads, ((end - first - 1) / chunk) + 1)][];
        Parallel.For(0, trialsByLost.Length, worker =>
        {
            TrialRunner runner = TrialRunner.For(_model, _options.Seed);
            long[] histogram = trialsByLost[worker] = new long[_model.K + 1];
            int[] buffer = new int[chunk];
            for (long start; !_options.Cancellation.IsCancellationRequested && (start = Interlocked.Add(ref next, chunk) - chunk) < end;)
            {
                Span<int> lost = buffer.AsSpan(0, (int)Math.Min(chunk, end - start));
                runner.Run(start, lost);
                foreach (int count in lost)
                {
                    histogram[count]++;
                }
            }
        });
        _options.Cancellation.ThrowIfCancellationRequested();

        foreach (long[] histogram in trialsByLost)
        {
            for (int lost = 0; lost < histogram.Length; lost++)
            {
                _messages.Add(lost, _model.K, histogram[lost]);
                _global.Add(Math.Min(lost, 1), 1, histogram[lost]);
            }
        }
    }
}
