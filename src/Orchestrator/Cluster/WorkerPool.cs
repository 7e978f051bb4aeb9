using System.Diagnostics;
using Akka.Actor;
using Emulation.Core;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>A worker as the coordinator sees it, from joining until it is lost. One that comes back is another.</summary>
internal sealed record RemoteWorker(string Name, int Threads, NumericFingerprint Numerics, IActorRef Link)
{
    public TaskCompletionSource Lost { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>One thread of a worker.</summary>
internal readonly record struct Slot(RemoteWorker Worker, int Lane);

/// <summary>The workers that a run has just now, and which of their threads are free.</summary>
internal sealed class WorkerPool(TimeSpan patience)
{
    private readonly Lock _turn = new();
    private readonly List<Slot> _free = [];
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile TaskCompletionSource _joined = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private RemoteWorker? _first;
    private bool _noneToCome;

    /// <summary>In the order of joining. Every change makes a new list.</summary>
    public IReadOnlyList<RemoteWorker> Workers { get; private set; } = [];

    /// <summary>Ends once a further worker is among <see cref="Workers"/>.</summary>
    public Task NextJoin => _joined.Task;

    public void Add(RemoteWorker worker) => Change(() =>
    {
        if ((_first ??= worker).Numerics.DifferenceFrom(worker.Numerics) is { } difference)
        {
            Log.Warning(
                "Workers {First} ({FirstPlatform}) and {Worker} ({Platform}) round differently in {Difference}. The statistics stay valid, but the digest may depend on who runs what",
                _first.Name, TerminalText.Safe(_first.Numerics.Platform), worker.Name, TerminalText.Safe(worker.Numerics.Platform), difference);
        }

        Workers = [.. Workers, worker];
        _free.AddRange(Enumerable.Range(0, worker.Threads).Select(lane => new Slot(worker, lane)));
        TaskCompletionSource joined = _joined;
        _joined = new(TaskCreationOptions.RunContinuationsAsynchronously);
        joined.SetResult();
    });

    public void Remove(RemoteWorker worker) => Change(() =>
    {
        Workers = [.. Workers.Where(other => other != worker)];
        _free.RemoveAll(slot => slot.Worker == worker);
        worker.Lost.TrySetResult();
    });

    /// <summary>Every process that could have joined has ended, so waiting is of no use.</summary>
    public void ExpectNoMore() => Change(() => _noneToCome = true);

    /// <summary>Waits for some number of workers, and makes do with fewer when its patience ends. Throws if there is none.</summary>
    public Task<IReadOnlyList<RemoteWorker>> GatherAsync(int wanted, CancellationToken cancellation) => WaitAsync(wanted, () => (true, Workers), cancellation);

    /// <summary>Waits for a free thread, on a worker with few busy ones. Throws if no worker is left and none comes in time.</summary>
    public Task<Slot> TakeAsync(CancellationToken cancellation) => WaitAsync(
        1,
        () =>
        {
            Slot slot = _free.DefaultIfEmpty().MinBy(free => free.Lane);
            return (_free.Remove(slot), slot);
        },
        cancellation);

    public void Return(Slot slot) => Change(() => _free.AddRange(slot.Worker.Lost.Task.IsCompleted ? [] : [slot]));

    private void Change(Action change)
    {
        lock (_turn)
        {
            change();
            _changed.SetResult();
            _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    private async Task<T> WaitAsync<T>(int wanted, Func<(bool Done, T Value)> attempt, CancellationToken cancellation)
    {
        var shortage = new Stopwatch();
        for (bool told = false; ;)
        {
            Task changed;
            lock (_turn)
            {
                bool late = shortage.Elapsed >= patience || _noneToCome;
                if (late && Workers.Count == 0)
                {
                    throw new TrialFailedException(
                        _noneToCome ? "Every worker process has ended."
                        : $"No worker {(_first is null ? "joined" : "was left, and none joined")} within {patience.TotalSeconds} s.");
                }

                if ((late || Workers.Count >= wanted) && attempt() is (true, var value))
                {
                    return value;
                }

                (Workers.Count < wanted ? (Action)shortage.Start : shortage.Reset)();
                changed = _changed.Task;
            }

            if (!told && shortage.Elapsed.TotalSeconds >= (_first is null || wanted > 1 ? 10 : 1))
            {
                told = true;
                Log.Warning("Waiting up to {Seconds} s for workers: {Workers} of {Wanted} are here", patience.TotalSeconds, Workers.Count, wanted);
            }

            await changed.WaitAsync(shortage.IsRunning ? ClusterNode.Heartbeat : Timeout.InfiniteTimeSpan, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
