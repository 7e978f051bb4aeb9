using Akka.Event;
using Serilog.Events;
using LogEvent = Akka.Event.LogEvent;

namespace Emulation.Orchestrator;

/// <summary>
/// Passes Akka's log to Serilog without an actor: in a local system, and while a cluster's loggers start and stop.
/// Akka's own would write to standard output, and during a shutdown it does so even with <c>stdout-loglevel</c> off.
/// </summary>
internal sealed class DirectLogger : MinimalLogger
{
    protected override void Log(object message)
    {
        if (message is LogEvent entry)
        {
            Serilog.Log.Write(LevelOf(entry), entry.Cause, "{LogSource}: {Event}", entry.LogSource, entry.Message?.ToString());
        }
    }

    private static LogEventLevel LevelOf(LogEvent entry) => entry.LogLevel() switch
    {
        LogLevel.ErrorLevel => LogEventLevel.Error,
        LogLevel.WarningLevel => LogEventLevel.Warning,
        _ => LogEventLevel.Debug,
    };
}
