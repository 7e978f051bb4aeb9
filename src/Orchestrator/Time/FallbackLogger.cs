using Akka.Event;

namespace Emulation.Orchestrator;

/// <summary>
/// Takes Akka's log while its loggers start and stop. Akka's own would write to standard output, and during a shutdown
/// it does so even with <c>stdout-loglevel</c> off.
/// </summary>
internal sealed class FallbackLogger : MinimalLogger
{
    protected override void Log(object message) => Serilog.Log.Debug("{LogSource}: {Event}", "Akka", message.ToString());
}
