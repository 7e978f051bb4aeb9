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
        Task<object> answer = worker.Link.Ask<object>(new Request(study, new RunTrials(study.Number, slot.Lane, trials)), Timeout.InfiniteTimeSpan, cancellation);
        await Task.WhenAny(answer, worker.Lost.Task).ConfigureAwait(false);
        pool.Return(slot);
        return new(worker, trials, Stopwatch.GetElapsedTime(start), !answer.IsCompleted ? null : await answer.ConfigureAwait(false) switch
        {
            TrialsRun run when Array.ConvertAll(run.Results, ResultCodec.Unpack) is var results && results.Select(result => result.Trial).SequenceEqual(trials) => results,
            var other => throw new TrialFailedException($"A trial failed on worker {worker.Name}: {(other as TrialFailed)?.Reason ?? "it answered for other trials"}"),
        });
    }

    /// <summary>It has no results if its worker was lost.</summary>
    private sealed record Batch(RemoteWorker Worker, int[] Trials, TimeSpan Took, TrialResult[]? Results);
}
