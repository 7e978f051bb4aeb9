using Emulation.Analysis.Loss;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Analysis.Detecting;

/// <summary>How many trials to run, and how. Only <see cref="Trials"/> and <see cref="Seed"/> can change a result.</summary>
internal sealed record DetectionOptions(long Trials)
{
    public long Seed { get; init; } = 1;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Gets the number of trials done.</summary>
    public Action<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }
}

/// <summary>The shares of trials in which each field of <see cref="TrialOutcome"/> held, and the earliest side lobe.</summary>
internal sealed record DetectionCounts(RateEstimate Pis, RateEstimate Sis, RateEstimate SideLobe, long EarlyLags);

/// <summary>A miss rate from importance sampling.</summary>
/// <param name="Miss">With a normal interval. <see cref="RateEstimate.Lost"/> counts the tilted trials that missed.</param>
/// <param name="EffectiveMisses">(Σw)²/Σw²: as many counted misses would say as much.</param>
internal sealed record TiltedMisses(RateEstimate Miss, double EffectiveMisses)
{
    /// <summary>With fewer effective misses the weights' variance is itself unknown, and the interval is given as 0 to 1.</summary>
    public const double LeastEffectiveMisses = 10;

    public bool Resolved => EffectiveMisses >= LeastEffectiveMisses;
}

/// <summary>Runs the trials of a <see cref="DetectionExperiment"/> on all cores, and tallies them in their own order.</summary>
internal sealed class DetectionSampler
{
    public const long MaxTrials = 1_000_000_000;

    private const int TrialsPerThreadAndRound = 256;
    private const int PilotSteps = 6;
    private const int PilotTrials = 16;

    private readonly DetectionExperiment _experiment;
    private readonly DetectionOptions _options;
    private readonly DetectionTrial?[] _workers;

    public DetectionSampler(DetectionExperiment experiment, DetectionOptions options)
    {
        experiment.Validate();
        if (options.Trials is < 1 or > MaxTrials)
        {
            throw new BadInputException("The number of trials must be from 1 to 1e9.");
        }

        (_experiment, _options) = (experiment, options);
        _workers = new DetectionTrial?[Math.Clamp(options.Threads, 1, Environment.ProcessorCount)];
    }

    private InterruptKind Sent => _experiment.Sent ?? throw new BadInputException("A miss rate needs a signal: importance sampling does not estimate false alarms.");

    /// <summary>The rate of <paramref name="count"/> in <paramref name="trials"/>, with its Clopper-Pearson interval.</summary>
    public static RateEstimate Share(long count, long trials)
    {
        var tally = new LossTally();
        tally.Add(1, 1, count);
        tally.Add(0, 1, trials - count);
        return RateEstimate.Of(tally);
    }

    /// <summary>Counts what is declared over all the lags of <see cref="DetectionTrial.Run"/>.</summary>
    public DetectionCounts Count()
    {
        long pis = 0, sis = 0, sideLobes = 0, early = 0, trials = _options.Trials;
        foreach (TrialOutcome outcome in Outcomes(0, trials, (worker, trial) => worker.Run(trial)))
        {
            pis += outcome.Pis ? 1 : 0;
            sis += outcome.Sis ? 1 : 0;
            sideLobes += outcome.SideLobe ? 1 : 0;
            early = Math.Max(early, outcome.EarlyLags);
        }

        return new(Share(pis, trials), Share(sis, trials), Share(sideLobes, trials), early);
    }

    /// <summary>The same misses as <see cref="Count"/> finds, without the search of other lags.</summary>
    public RateEstimate CountMisses() => Share(Misses(0, _options.Trials, []).LongCount(), _options.Trials);

    /// <summary>Estimates a miss rate of any smallness by importance sampling.</summary>
    public TiltedMisses TiltMisses()
    {
        if (_experiment is not { Band: InterruptBand.Ism, Antennas: 1 })
        {
            throw new BadInputException(
                "Importance sampling has a tilt only for one antenna in the ISM band. Count the misses instead.");
        }

        if (_experiment is { Detector: DetectorKind.Robust, Interference: Interference.Wifi })
        {
            throw new BadInputException("Importance sampling has no reliable tilt for the robust detector under Wi-Fi. Count its misses, or use white noise.");
        }

        Tilt[] mixture = _experiment.Detector == DetectorKind.Robust ? [EvenTilt(againstScreen: false), EvenTilt(againstScreen: true)] : [EvenTilt(againstScreen: false)];
        double sum = 0, squares = 0, trials = _options.Trials;
        long missed = 0;
        foreach (double weight in Misses(0, _options.Trials, mixture))
        {
            (missed, sum, squares) = (missed + 1, sum + weight, squares + (weight * weight));
        }

        double mean = sum / trials, error = Math.Sqrt(Math.Max(0, squares - (sum * mean)) / Math.Max(1, trials - 1) / trials);
        double effective = squares > 0 ? sum * sum / squares : 0;
        (double low, double high) = effective < TiltedMisses.LeastEffectiveMisses ? (0, 1) : (mean - (1.96 * error), mean + (1.96 * error));
        return new(new(missed, Math.Min(1, mean), error, Math.Clamp(low, 0, 1), Math.Min(1, high)), effective);
    }

    // The best tilt puts the statistic on the threshold, where the detector misses half. Pilot trials have numbers of their own.
    private Tilt EvenTilt(bool againstScreen)
    {
        double low = 0, high = 1;
        for (int step = 1; step <= PilotSteps; step++)
        {
            double share = (low + high) / 2;
            (low, high) = 2 * Misses(-step * PilotTrials, PilotTrials, [new(share, againstScreen)]).Count() < PilotTrials ? (share, high) : (low, share);
        }

        return new((low + high) / 2, againstScreen);
    }

    /// <summary>The weights of the trials that missed.</summary>
    private IEnumerable<double> Misses(long first, long count, Tilt[] mixture)
    {
        InterruptKind sent = Sent;
        return Outcomes(first, count, (worker, trial) => worker.RunPeak(trial, mixture)).Where(outcome => !outcome.Declared(sent)).Select(outcome => outcome.Weight);
    }

    private IEnumerable<TrialOutcome> Outcomes(long first, long count, Func<DetectionTrial, long, TrialOutcome> run)
    {
        var round = new TrialOutcome[TrialsPerThreadAndRound * _workers.Length];
        for (long done = 0; done < count; done += round.Length)
        {
            int size = (int)Math.Min(round.Length, count - done), next = -1;
            Parallel.For(0, _workers.Length, thread =>
            {
                for (int i; !_options.Cancellation.IsCancellationRequested && (i = Interlocked.Increment(ref next)) < size;)
                {
                    round[i] = run(_workers[thread] ??= new(_experiment, _options.Seed), first + done + i);
                }
            });
            _options.Cancellation.ThrowIfCancellationRequested();
            _options.Progress?.Invoke(Math.Max(0, first + done + size));
            foreach (TrialOutcome outcome in round.Take(size))
            {
                yield return outcome;
            }
        }
    }
}
