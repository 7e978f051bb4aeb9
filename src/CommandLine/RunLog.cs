using Serilog;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Emulation.Cli;

/// <summary>The process's Serilog logger while a command runs: JSON lines in a file, and warnings on standard error.</summary>
internal sealed class RunLog : IDisposable
{
    public RunLog(string? file, bool verbose, bool showInformation = false)
    {
        LoggerConfiguration configuration = new LoggerConfiguration()
            .MinimumLevel.Is(verbose ? LogEventLevel.Debug : LogEventLevel.Information)
            .WriteTo.Conditional(entry => verbose || !IsFromAkka(entry), sink => sink.Console(
                verbose ? LogEventLevel.Debug : showInformation ? LogEventLevel.Information : LogEventLevel.Warning,
                "{Level:u3} {Message:j}{NewLine}",
                formatProvider: null,
                standardErrorFromLevel: LogEventLevel.Verbose));
        if (file is not null)
        {
            // A worker that waits for its coordinator fails to connect several times a second, for days if need be.
            configuration.WriteTo.Conditional(
                entry => verbose || !showInformation || !IsFromAkka(entry), sink => sink.File(new RenderedCompactJsonFormatter(), file));
        }

        Log.Logger = configuration.CreateLogger();
    }

    public void Dispose()
    {
        try
        {
            Log.CloseAndFlush();
        }
        catch (IOException)
        {
            // On a full disk, the message about the results must not give way to one about the log.
        }
    }

    // Akka reports a lost peer in a dozen lines, where the coordinator needs one.
    private static bool IsFromAkka(LogEvent entry) => entry.Properties.ContainsKey("LogSource");
}
