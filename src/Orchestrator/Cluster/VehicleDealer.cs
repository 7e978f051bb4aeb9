using Akka.Actor;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>
/// <c>--split vehicles</c>: the clock runs here and all workers share each trial. When one is lost the trial starts
/// again on the others, and one that joins takes part from the next trial on.
/// </summary>
internal sealed class VehicleDealer(ActorSystem system, WorkerPool pool, SharedStudy study, TrialQueue queue)
{
    /// <summary><paramref name="ready"/> is called whenever the workers have their vehicles.</summary>
    public async Task RunAsync(Action<TrialResult> finished, Action<double>? progress, Action ready, CancellationToken cancellation)
    {
        while (!queue.IsEmpty)
        {
            IReadOnlyList<RemoteWorker> crew = await pool.GatherAsync(1, cancellation).ConfigureAwait(false);
            Task lost = Task.WhenAny(crew.Select(worker => worker.Lost.Task));
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            using var host = new TrialHost(system, study.Study, [.. crew.Select(StartProxy)], Lanes.Name(0));
            Task? dealing = DealAsync(crew, stop.Token);
            try
            {
                do
                {
                    int trial = queue.Take(1)[0];
                    Task<TrialResult> running = RunTrialAsync(trial);
                    if (await Task.WhenAny(running, lost).ConfigureAwait(false) == running)
                    {
                        finished(await running.ConfigureAwait(false));
                    }
                    else
                    {
                        queue.PutBack([trial]);
                        break;
                    }
                }
                while (!queue.IsEmpty && ReferenceEquals(crew, pool.Workers));
            }
            finally
            {
                await stop.CancelAsync().ConfigureAwait(false);
            }

            async Task<TrialResult> RunTrialAsync(int trial)
            {
                await dealing.ConfigureAwait(false);
                ready();
                return await host.RunAsync(trial, progress, stop.Token).ConfigureAwait(false);
            }
        }
    }

    private IActorRef StartProxy(RemoteWorker worker) => system.ActorOf(ActorRecipe.Of(() => new PartitionProxy(study, worker), Lanes.Name(0)));

    // A worker gets as many partitions as it has lanes, and so a share of the vehicles that fits its strength.
    private Task DealAsync(IReadOnlyList<RemoteWorker> crew, CancellationToken cancellation)
    {
        int[] lanes = [.. crew.Select(worker => LocalRunner.LanesForOneTrial(study.Study, worker.Threads))];
        return Task.WhenAll(crew.Select(async (worker, i) =>
        {
            var request = new Request(study, new HostVehicles(study.Number, lanes.Take(i).Sum(), lanes[i], lanes.Sum()));
            object answer = await worker.Link.Ask<object>(request, Timeout.InfiniteTimeSpan, cancellation).ConfigureAwait(false);
            int vehicles = (answer as VehiclesHosted)?.Vehicles ?? throw new TrialFailedException($"Worker {worker.Name} cannot run the study: {(answer as TrialFailed)?.Reason}");
            Log.Information("Worker {Worker} hosts {Vehicles} vehicles in {Partitions} partitions", worker.Name, vehicles, lanes[i]);
        }));
    }
}

/// <summary>Stands for all of one worker's partitions before a trial's clock.</summary>
internal sealed class PartitionProxy(SharedStudy study, RemoteWorker worker) : UntypedActor
{
    private IActorRef _clock = ActorRefs.Nobody;

    protected override void OnReceive(object message)
    {
        if (Sender.Equals(worker.Link))
        {
            _clock.Tell(message is TrialFailed failed ? new TrialFailed($"{failed.Reason} (on worker {worker.Name})") : message);
        }
        else
        {
            _clock = Sender;
            worker.Link.Tell(new Request(study, message));
        }
    }
}
