using System.Diagnostics;
using Akka.Actor;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary><c>--split trials</c>: each worker's threads take whole trials as they come free.</summary>
internal sealed class TrialDealer(WorkerPool pool, SharedStudy study, TrialQueue queue)
{
    // Quick trials go out several at once, so that the round trip costs little.
    private const double BatchSeconds = 0.1;
    private const int MaxBatch = 64;

    private readonly Dictionary<RemoteWorker, int> _trialsRun = [];

    /// <summary><paramref name="allDealt"/> is called when the threads that come free are no longer needed.</summary>
    public async Task RunAsync(Action<TrialResult> finished, Action allDealt, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        List<Task<Batch>> running = [];
        Task<Slot>? offer = null;
        try
        {
            for (int size = 1; !queue.IsEmpty || running.Count > 0;)
            {
                if (queue.IsEmpty)
                {
                    allDealt();
                }
                else
                {
                    offer ??= pool.TakeAsync(stop.Token);
                }

                // Results come first, so that they cannot pile up behind a slow disk.
                if (await Task.WhenAny(offer is null ? running : [.. running, (Task)offer]).ConfigureAwait(false) is Task<Batch> ended)
                {
                    running.Remove(ended);
                    size = Collect(await ended.ConfigureAwait(false), finished);
                }
                else
                {
                    running.Add(RunBatchAsync(await offer!.ConfigureAwait(false), queue.Take(size), stop.Token));
                    offer = null;
                }
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
        }

        foreach ((RemoteWorker worker, int trials) in _trialsRun)
        {
            Log.Information("Worker {Worker} ran {Trials} trials", worker.Name, trials);
        }
    }

    private int Collect(Batch batch, Action<TrialResult> finished)
    {
        if (batch.Results is null)
        {
            queue.PutBack(batch.Trials);
            return 1;
        }

        Array.ForEach(batch.Results, finished);
        _trialsRun[batch.Worker] += batch.Trials.Length;
        return (int)Math.Clamp(BatchSeconds * batch.Trials.Length / batch.Took.TotalSeconds, 1, MaxBatch);
    }

    private async Task<Batch> RunBatchAsync(Slot slot, int[] trials, CancellationToken cancellation)
    {
        RemoteWorker worker = slot.Worker;
        if (_trialsRun.TryAdd(worker, 0))
        {
            Log.Information("Worker {Worker} hosts {Vehicles} vehicles, in whole trials", worker.Name, study.Study.Road.Count);
        }

        long start = Stopwatch.GetTimestamp();
        try
        {
            TrialResult[]? results = await ResultsAsync(slot, trials, cancellation).ConfigureAwait(false);
            return new(worker, trials, Stopwatch.GetElapsedTime(start), results);
        }
        finally
        {
            pool.Return(slot);
        }
    }

    private async Task<TrialResult[]?> ResultsAsync(Slot slot, int[] trials, CancellationToken cancellation)
    {
        var request = new RunTrials(study.Number, slot.Lane, trials);
        if (await AskAsync<TrialsRun>(slot.Worker, request, cancellation).ConfigureAwait(false) is not { } run)
        {
            return null;
        }

        TrialResult[] results = Array.ConvertAll(run.Results, ResultCodec.Unpack);
        if (!results.Select(result => result.Trial).SequenceEqual(trials))
        {
            throw new TrialFailedException(
                $"A trial failed on worker {slot.Worker.Name}: it answered for other trials");
        }

        // A long trial's stretches come one at a time, so that neither end holds them all.
        var file = new StretchFile();
        for (int i = 0; i < results.Length; i++)
        {
            var later = new SpilledStretch[run.LaterStretches[i]];
            for (int stretch = 0; stretch < later.Length; stretch++)
            {
                var fetch = new FetchStretch(slot.Lane, Result: i, stretch);
                StretchFetched? fetched =
                    await AskAsync<StretchFetched>(slot.Worker, fetch, cancellation).ConfigureAwait(false);
                if (fetched is null)
                {
                    return null;
                }

                later[stretch] = file.Add(fetched.Packed);
            }

            results[i] = results[i] with { Later = later };
        }

        return results;
    }

    /// <summary>Null if the worker is lost first.</summary>
    private async Task<TAnswer?> AskAsync<TAnswer>(RemoteWorker worker, object request, CancellationToken cancellation)
        where TAnswer : class
    {
        Task<object> asking =
            worker.Link.Ask<object>(new Request(study, request), Timeout.InfiniteTimeSpan, cancellation);
        await Task.WhenAny(asking, worker.Lost.Task).ConfigureAwait(false);
        if (!asking.IsCompleted)
        {
            return null;
        }

        object answer = await asking.ConfigureAwait(false);
        return answer as TAnswer
            ?? throw new TrialFailedException(
                $"A trial failed on worker {worker.Name}: {(answer as TrialFailed)?.Reason}");
    }

    /// <summary>It has no results if its worker was lost.</summary>
    private sealed record Batch(RemoteWorker Worker, int[] Trials, TimeSpan Took, TrialResult[]? Results);
}
