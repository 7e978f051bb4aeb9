using Akka.Actor;
using Akka.Configuration;

namespace Emulation.Orchestrator;

/// <summary>
/// Dispatchers that each run one actor at a time, on <c>--threads</c> threads between them. A partition and all its
/// children share a lane, so most messages wake no other thread, and sample work never starves Akka's own actors.
/// </summary>
internal static class Lanes
{
    public const string SystemName = "v2xemu";

    /// <summary>With as many lanes as threads, a trial would go at the pace of the slowest core.</summary>
    public const int PerThread = 2;

    private const string DirectLoggerName = "Emulation.Orchestrator.DirectLogger, Emulation.Orchestrator";

    public static string Name(int lane) => $"lane-{lane}";

    /// <summary>The lanes, and Akka's log routed to Serilog's static logger.</summary>
    public static Config Configuration(int threads) => ConfigurationFactory.ParseString($$"""
        akka {
          loggers = ["Akka.Logger.Serilog.SerilogLogger, Akka.Logger.Serilog"]
          logger-formatter = "Akka.Logger.Serilog.SerilogLogMessageFormatter, Akka.Logger.Serilog"
          logger-async-start = on
          loglevel = INFO
          stdout-loglevel = OFF
          stdout-logger-class = "{{DirectLoggerName}}"
          log-dead-letters = off
          log-dead-letters-during-shutdown = off
          coordinated-shutdown.run-by-clr-shutdown-hook = off
        }
        {{string.Concat(Enumerable.Range(0, PerThread * threads).Select(lane => $$"""
            {{Name(lane)}} {
              type = Dispatcher
              executor = "Emulation.Orchestrator.LaneConfigurator, Emulation.Orchestrator"
              threads = {{threads}}
              throughput = 1000
            }

            """))}}
        """);

    /// <summary>It has no use for a JSON serializer or a logging actor, and starts sooner without them.</summary>
    public static ActorSystem StartLocalSystem(int threads) => ActorSystem.Create(SystemName, ConfigurationFactory.ParseString($$"""
        akka {
          actor.serializers.json = "Emulation.Orchestrator.NoSerializer, Emulation.Orchestrator"
          loggers = ["{{DirectLoggerName}}"]
          logger-formatter = "Akka.Event.DefaultLogMessageFormatter, Akka"
          stdout-loglevel = WARNING
        }
        """).WithFallback(Configuration(threads)));
}
