using Akka.Actor;
using Akka.Configuration;

namespace Emulation.Orchestrator;

/// <summary>
/// One dispatcher with one thread for each of <c>--threads</c>. A partition and all its children share a lane, so most
/// messages wake no other thread, and sample work never starves Akka's own actors.
/// </summary>
internal static class Lanes
{
    public const string SystemName = "v2xemu";

    public static string Name(int lane) => $"lane-{lane}";

    /// <summary>The lanes, and Akka's log routed to Serilog's static logger.</summary>
    public static Config Configuration(int threads) => ConfigurationFactory.ParseString($$"""
        akka {
          loggers = ["Akka.Logger.Serilog.SerilogLogger, Akka.Logger.Serilog"]
          logger-formatter = "Akka.Logger.Serilog.SerilogLogMessageFormatter, Akka.Logger.Serilog"
          logger-async-start = on
          loglevel = INFO
          stdout-loglevel = OFF
          stdout-logger-class = "Emulation.Orchestrator.FallbackLogger, Emulation.Orchestrator"
          log-dead-letters = off
          log-dead-letters-during-shutdown = off
          coordinated-shutdown.run-by-clr-shutdown-hook = off
        }
        {{string.Concat(Enumerable.Range(0, threads).Select(lane => $$"""
            {{Name(lane)}} {
              type = ForkJoinDispatcher
              throughput = 1000
              dedicated-thread-pool { thread-count = 1, threadtype = background }
            }

            """))}}
        """);

    public static ActorSystem StartLocalSystem(int threads) => ActorSystem.Create(
        SystemName,
        ConfigurationFactory.ParseString("akka.actor.serializers.json = \"Emulation.Orchestrator.NoSerializer, Emulation.Orchestrator\"").WithFallback(Configuration(threads)));
}
