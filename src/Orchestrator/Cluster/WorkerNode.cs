using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Emulation.Core;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>A worker process. It serves one coordinator after another, each with a new actor system, since Akka lets a system join only once.</summary>
/// <param name="settings">The cluster.</param>
/// <param name="parts">The parts that studies may use.</param>
/// <param name="hello">What it tells the coordinator about itself.</param>
/// <param name="threads">The threads that serve its lanes.</param>
/// <param name="host">Its own address, or null for the one from which it reaches the coordinator.</param>
/// <param name="port">Its own port, or 0 for any.</param>
internal sealed class WorkerNode(ClusterSettings settings, PartSet parts, Func<Hello> hello, int threads, string? host = null, int port = 0)
{
    public static Hello Introduce(int threads, PartSet parts) =>
        new(Build.Of(parts), $"{Environment.MachineName}/{Environment.ProcessId}", threads, NumericFingerprint.Measure());

    /// <summary>Serves until it is cancelled. Throws if a coordinator refuses it.</summary>
    public Task ServeAsync(CancellationToken cancellation) => ServeAsync(Task.FromResult(settings.CoordinatorPort), cancellation);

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

    // Connecting a datagram socket sends nothing. It only asks the routing table.
    private static IPAddress AddressFacing(IPAddress coordinator)
    {
        using var probe = new Socket(coordinator.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            probe.Connect(coordinator, ClusterFile.DefaultPort);
            return ((IPEndPoint)probe.LocalEndPoint!).Address;
        }
        catch (SocketException error)
        {
            throw new InvalidOperationException($"Cannot reach the coordinator at {coordinator}: {error.Message}.", error);
        }
    }

    private async Task ServeAsync(Task<int> coordinatorPort, CancellationToken cancellation)
    {
        IPAddress coordinator = settings.Resolve(settings.CoordinatorHost);
        var own = new IPEndPoint(host is null ? AddressFacing(coordinator) : settings.Resolve(host), port);
        Task<Hello> introduction = Task.Run(hello, cancellation);
        while (true)
        {
            ActorSystem system = ClusterNode.Start(settings, own, "worker", threads);
            var parted = new TaskCompletionSource<Parting>(TaskCreationOptions.RunContinuationsAsynchronously);
            Address address = ClusterNode.AddressOf(settings, new(coordinator, await coordinatorPort.WaitAsync(cancellation).ConfigureAwait(false)));
            Hello self = await introduction.ConfigureAwait(false);

            IActorRef link = system.ActorOf(ActorRecipe.Of(() => new WorkerActor(settings, parts, address, self, parted)), "worker");
            Log.Information("Worker {Worker} with {Threads} threads is waiting for a coordinator at {Address}", self.Name, threads, address.ToString());
            Parting parting;
            using (cancellation.Register(() => link.Tell(new EndLink(ClusterNode.WorkerStopped, Orderly: true))))
            {
                parting = await parted.Task.ConfigureAwait(false);
            }

            await ClusterNode.StopAsync(system, cancellation.IsCancellationRequested ? TimeSpan.FromSeconds(1) : null).ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            if (parting.Refused)
            {
                throw new InvalidOperationException($"The coordinator refused this worker: {parting.Reason}. Run the same program on both.");
            }

            Log.Information("Parted from the coordinator: {Reason}", parting.Reason);
        }
    }
}
