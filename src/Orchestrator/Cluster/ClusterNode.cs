using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster;
using Akka.Configuration;

namespace Emulation.Orchestrator;

/// <summary>Starts and stops the actor system of a coordinator or a worker.</summary>
internal static class ClusterNode
{
    public const string CoordinatorName = "coordinator";
    public const string RunEnded = "the run has ended";
    public const string WorkerStopped = "the worker was stopped";

    public static readonly TimeSpan Heartbeat = TimeSpan.FromMilliseconds(250);

    public static Address AddressOf(ClusterSettings settings, IPEndPoint node) =>
        new(settings.Tls is null ? "akka.tcp" : "akka.ssl.tcp", Lanes.SystemName, node.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{node.Address}]" : $"{node.Address}", node.Port);

    /// <summary>
    /// The name of a worker's actor. It tells the coordinator which member the worker is, since a process that starts
    /// again on its port has its predecessor's address. <see cref="Hello"/> has no room for that.
    /// </summary>
    public static string WorkerName(UniqueAddress member) => $"worker-{(uint)member.Uid}";

    public static ActorSystem Start(ClusterSettings settings, NodeAddresses own, string role, int threads)
    {
        // A DotNettySslSetup alone leaves TLS off: it also takes enable-ssl.
        // With tcp-reuse-addr, two coordinators could listen on one port and share its workers at random.
        // With passive connections, two nodes that dial each other at once can end with one writing to a connection
        // that the other no longer reads. A worker that starts again on its port would then never hear the coordinator.
        // There is no split-brain resolver, because only the coordinator's side can record a result. It downs the others.
        Config config = ConfigurationFactory.ParseString($$"""
            akka {
              log-serializer-override-on-start = off
              actor.provider = cluster
              scheduler.tick-duration = 50ms
              actor.serialization-settings.allow-unregistered-types = off
              coordinated-shutdown.run-by-actor-system-terminate = off
              remote {
                use-passive-connections = off
                retry-gate-closed-for = 500ms
                flush-wait-on-shutdown = 500ms
                log-remote-lifecycle-events = off
                dot-netty.tcp {
                  hostname = "{{own.Bound.Address}}"
                  port = {{own.Bound.Port}}
                  public-hostname = "{{own.Advertised.Address}}"
                  public-port = {{own.Advertised.Port}}
                  enable-ssl = {{(settings.Tls is null ? "false" : "true")}}
                  connection-timeout = {{(long)Math.Max(5000, settings.LostAfter.TotalMilliseconds)}}ms
                  tcp-reuse-addr = off
                  batching.enabled = false
                  server-socket-worker-pool { pool-size-min = 1, pool-size-max = {{(role == CoordinatorName ? 2 : 1)}} }
                  client-socket-worker-pool { pool-size-min = 1, pool-size-max = 1 }
                }
              }
              cluster {
                roles = [{{role}}]
                log-info = off
                scheduler.tick-duration = 50ms
                downing-provider-class = ""
                run-coordinated-shutdown-when-down = off
                retry-unsuccessful-join-after = 1s
                failure-detector {
                  implementation-class = "Akka.Remote.DeadlineFailureDetector, Akka.Remote"
                  heartbeat-interval = {{(long)(settings.LostAfter.TotalMilliseconds / 6)}}ms
                  acceptable-heartbeat-pause = {{(long)(settings.LostAfter.TotalMilliseconds * 5 / 6)}}ms
                  monitored-by-nr-of-members = {{ClusterFile.MaxWorkers}}
                }
              }
            }
            """);
        ActorSystemSetup setup = BootstrapSetup.Create().WithConfig(config.WithFallback(Lanes.Configuration(threads))).And(WireSerializers.Setup());
        try
        {
            return ActorSystem.Create(Lanes.SystemName, settings.Tls is null ? setup : setup.And(settings.Tls.Setup()));
        }
        catch (Exception error) when (SocketErrorIn(error) is { } cause)
        {
            string failure = $"Cannot listen on {own.Bound}: {cause.Message}.";
            throw new InvalidOperationException(failure + cause.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => $" Is another {role} running?",
                SocketError.AddressNotAvailable => $" Run the {role} where this address is, or give it --bind.",
                _ => "",
            });
        }
    }

    /// <summary>Leaving in good order can stall on a dead peer, and nothing depends on it.</summary>
    public static async Task StopAsync(ActorSystem system, TimeSpan patience) =>
        await system.Terminate().WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static SocketException? SocketErrorIn(Exception? error) => error is null ? null : error as SocketException ?? SocketErrorIn(error.InnerException);
}
