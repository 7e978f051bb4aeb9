using System.Diagnostics;
using System.Globalization;
using System.Net;
using Akka.Actor;
using Akka.Cluster;
using Emulation.Core;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>A worker process. It serves one coordinator after another, each with a new actor system, since Akka lets a system join only once.</summary>
/// <param name="settings">The cluster.</param>
/// <param name="parts">The parts that studies may use.</param>
/// <param name="hello">What it tells the coordinator about itself.</param>
/// <param name="threads">The threads that serve its lanes.</param>
internal sealed class WorkerNode(ClusterSettings settings, PartSet parts, Func<Hello> hello, int threads)
{
    private static readonly TimeSpan LookAgainAfter = TimeSpan.FromSeconds(1);

    // The next actor system may need the port that the last one is still giving up.
    private static readonly TimeSpan PortPatience = TimeSpan.FromSeconds(30);

    // How long it has been without a coordinator.
    private readonly Stopwatch _alone = new();

    /// <summary>Whether it ends with its first run, and gives up if it has no coordinator for too long.</summary>
    public bool Once { get; init; }

    private bool IsOutOfPatience => Once && _alone.Elapsed >= settings.Wait;

    public static Hello Introduce(int threads, PartSet parts) =>
        new(
            Build.Of(parts),
            $"{Environment.MachineName}/{Environment.ProcessId}",
            threads,
            NumericFingerprint.Measure());

    /// <summary>
    /// Serves until it is cancelled, or as <see cref="Once"/> says. Throws if a coordinator refuses it.
    /// </summary>
    public Task ServeAsync(CancellationToken cancellation) => ServeAsync(announced: null, cancellation);

    /// <summary>Serves the process that started this one, as <see cref="LocalWorkers"/> describes.</summary>
    public async Task ServeParentAsync(TextReader input, CancellationToken cancellation)
    {
        var announced = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        Task orphaned = Task.Factory.StartNew(
            () =>
            {
                while (input.ReadLine() is { } line)
                {
                    announced.TrySetResult(int.Parse(line, CultureInfo.InvariantCulture));
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        await (await Task.WhenAny(orphaned, ServeAsync(announced.Task, cancellation)).ConfigureAwait(false)).ConfigureAwait(false);
    }

    // A name server can take seconds to answer, and Ctrl-C must not wait for it.
    private static Task<T> AskAsync<T>(Func<T> question, CancellationToken cancellation) =>
        Task.Run(question, cancellation).WaitAsync(cancellation);

    private async Task ServeAsync(Task<int>? announced, CancellationToken cancellation)
    {
        var finder = new CoordinatorFinder(settings);
        Task<Hello> introduction = Task.Run(hello, cancellation);
        _alone.Start();
        while (!IsOutOfPatience)
        {
            if (await AskAsync(finder.Find, cancellation).ConfigureAwait(false) is not var (coordinator, own))
            {
                await Task.Delay(LookAgainAfter, cancellation).ConfigureAwait(false);
                continue;
            }

            ActorSystem system = ClusterNode.Start(settings, own, "worker", threads);
            Parting parting;
            try
            {
                if (announced is not null)
                {
                    coordinator.Port = await announced.WaitAsync(cancellation).ConfigureAwait(false);
                }

                Hello self = await introduction.ConfigureAwait(false);
                parting = await VisitAsync(system, self, finder, coordinator, cancellation).ConfigureAwait(false);
            }
            finally
            {
                TimeSpan patience = cancellation.IsCancellationRequested ? TimeSpan.FromSeconds(1) : PortPatience;
                await ClusterNode.StopAsync(system, patience).ConfigureAwait(false);
            }

            cancellation.ThrowIfCancellationRequested();
            if (parting.Refused)
            {
                throw new InvalidOperationException(
                    $"The coordinator refused this worker: {parting.Reason}. Run the same program on both.");
            }

            Log.Information("Parted from the coordinator: {Reason}", parting.Reason);
            if (Once && parting.Reason == ClusterNode.RunEnded)
            {
                return;
            }
        }

        throw new InvalidOperationException(
            $"No coordinator answered at {TerminalText.Safe(settings.CoordinatorHost)}, "
            + $"port {settings.CoordinatorPort}, within {settings.Wait.TotalSeconds} s.");
    }

    private async Task<Parting> VisitAsync(
        ActorSystem system, Hello self, CoordinatorFinder finder, IPEndPoint coordinator,
        CancellationToken cancellation)
    {
        var visit = new Visit();
        Address address = ClusterNode.AddressOf(settings, coordinator);
        IActorRef link = system.ActorOf(
            ActorRecipe.Of(() => new WorkerActor(settings, parts, address, self, visit)),
            ClusterNode.WorkerName(Cluster.Get(system).SelfUniqueAddress));
        Log.Information("Worker {Worker} with {Threads} threads is waiting for a coordinator at {Address}", self.Name,
            threads, address.ToString());
        using (cancellation.Register(() => link.Tell(new EndLink(ClusterNode.WorkerStopped, Orderly: true))))
        {
            Task knocking = WatchKnockingAsync(visit, link, finder, coordinator.Address, cancellation);
            await knocking.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Parting parting = await visit.Parted.Task.ConfigureAwait(false);
            if (visit.Answered.Task.IsCompleted)
            {
                _alone.Restart();
            }

            return parting;
        }
    }

    private async Task WatchKnockingAsync(
        Visit visit, IActorRef link, CoordinatorFinder finder, IPAddress coordinator, CancellationToken cancellation)
    {
        Task over = Task.WhenAny(visit.Answered.Task, visit.Parted.Task);
        while (await Task.WhenAny(over, Task.Delay(LookAgainAfter, cancellation)).ConfigureAwait(false) != over)
        {
            cancellation.ThrowIfCancellationRequested();
            if (IsOutOfPatience)
            {
                link.Tell(new StopKnocking("it did not answer"));
            }
            else if (await AskAsync(() => finder.HasMovedFrom(coordinator), cancellation).ConfigureAwait(false))
            {
                link.Tell(new StopKnocking("its name has another address now"));
            }
        }
    }
}
