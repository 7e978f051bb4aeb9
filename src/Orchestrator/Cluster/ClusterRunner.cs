using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Emulation.Core;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>The coordinator: it runs trials on workers, and hosts no vehicle itself.</summary>
internal sealed class ClusterRunner : ITrialRunner
{
    private static readonly TimeSpan GoodbyePatience = TimeSpan.FromMilliseconds(700);

    private readonly PartSet _parts;
    private readonly WorkerPool _pool;
    private readonly Lazy<Task<ActorSystem>> _started;
    private readonly CancellationTokenSource _disposed = new();

    // One study at a time takes free threads, so that a worker need not keep changing between studies.
    private readonly SemaphoreSlim _dealing = new(1);
    private ActorSystem? _system;
    private IActorRef? _coordinator;
    private LocalWorkers? _local;
    private int _studies;

    /// <summary>Nothing starts before the first trial needs it. <paramref name="local"/> describes workers to start on this host.</summary>
    public ClusterRunner(ClusterSettings settings, LocalWorkerCommand? local, PartSet parts)
    {
        _parts = parts;
        var own = NodeAddresses.OfCoordinator(settings);
        _pool = new(settings.Wait);
        _started = new(() => Task.Run(() => StartAsync(settings, own, local)));
    }

    public int Threads => _pool.Workers.Sum(worker => worker.Threads);

    public Task ThreadsAdded => _pool.NextJoin;

    public async Task RunAsync(
        Study study, IEnumerable<int> trials, Split? split, Action<TrialResult> finished, Action<double>? progress, CancellationToken cancellation)
    {
        Task<ActorSystem> starting = _started.Value;
        var shared = new SharedStudy(Interlocked.Increment(ref _studies), study);
        ActorSystem system = await starting.WaitAsync(cancellation).ConfigureAwait(false);
        using IEnumerator<int> fresh = trials.GetEnumerator();
        var clock = new Stopwatch();
        (long count, long windows, double firstS, double lastS, bool dealing) = (0, 0, 0, 0, true);
        await _dealing.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            if (split.OrDefaultFor(study) == Split.Vehicles)
            {
                await new VehicleDealer(system, _pool, shared, new(fresh)).RunAsync(Finished, progress, clock.Start, cancellation).ConfigureAwait(false);
            }
            else
            {
                clock.Start();
                await new TrialDealer(_pool, shared, new(fresh)).RunAsync(Finished, LetNextStudyIn, cancellation).ConfigureAwait(false);
            }
        }
        finally
        {
            LetNextStudyIn();
            foreach (RemoteWorker worker in _pool.Workers)
            {
                worker.Link.Tell(new ForgetStudy(shared.Number));
            }
        }

        Log.Information(
            "The cluster ran {Trials} trials in {ElapsedS:0.000} s, the first in {FirstS:0.000} s: {Windows} windows, "
            + "{Requests} requests of {BytesOut} bytes, answers of {BytesIn} bytes, and {StudyBytes} bytes of study",
            count, lastS, firstS, windows, shared.Requests, shared.BytesOut, shared.BytesIn, shared.ImageBytes);

        void Finished(TrialResult result)
        {
            (count, windows, lastS) = (count + 1, windows + result.Windows, clock.Elapsed.TotalSeconds);
            firstS = count == 1 ? lastS : firstS;
            finished(result);
        }

        void LetNextStudyIn()
        {
            if (dealing)
            {
                dealing = false;
                _dealing.Release();
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _disposed.CancelAsync().ConfigureAwait(false);
        IReadOnlyList<RemoteWorker> workers = _pool.Workers;
        _coordinator?.Tell(new EndLink(ClusterNode.RunEnded, Orderly: true));
        await Task.WhenAll(workers.Select(worker => worker.Lost.Task)).WaitAsync(GoodbyePatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _local?.Dispose();

        // Other hosts' workers are free for the next study sooner if the goodbyes get out.
        if (_system is not null && workers.Count > (_local?.Count ?? 0))
        {
            await ClusterNode.StopAsync(_system, GoodbyePatience).ConfigureAwait(false);
        }

        _dealing.Dispose();
        _disposed.Dispose();
    }

    private async Task<ActorSystem> StartAsync(ClusterSettings settings, NodeAddresses own, LocalWorkerCommand? local)
    {
        CancellationToken disposed = _disposed.Token;

        // The workers start up while this process does, and learn its port afterwards.
        if (local is not null)
        {
            local = local with { Arguments = [.. local.Arguments, "--coordinator", $"{own.Advertised.Address}"] };
            _local = new(local, allEnded: settings.CoordinatorPort == 0 ? _pool.ExpectNoMore : null);
        }

        _system = ClusterNode.Start(settings, own, ClusterNode.CoordinatorName, threads: 1);
        _coordinator = _system.ActorOf(
            ActorRecipe.Of(() => new CoordinatorActor(settings, _pool, Build.Of(_parts))), ClusterNode.CoordinatorName);
        Address address = Cluster.Get(_system).SelfAddress;
        Log.Information("The coordinator listens at {Address}", address.ToString());
        if (!own.Bound.Equals(own.Advertised))
        {
            Log.Information("Its socket is bound to {Bound}", own.Bound.ToString());
        }

        if (own.Warning is not null)
        {
            PlainLog.Warning(own.Warning);
        }

        _local?.Announce(address.Port!.Value);

        int wanted = Math.Max(settings.MinWorkers, local?.Count ?? 0);
        if ((await _pool.GatherAsync(wanted, disposed).ConfigureAwait(false)).Count is var present && present < wanted)
        {
            Log.Warning("Starting with {Workers} of {Wanted} workers", present, wanted);
        }

        return _system;
    }
}
