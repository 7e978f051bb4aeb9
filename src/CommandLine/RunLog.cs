using Serilog;
using Serilog.Events;

namespace Emulation.Cli;

/// <summary>The process's Serilog logger while a command runs: JSON lines in a file, and warnings on standard error.</summary>
internal sealed class RunLog : IDisposable
{
    private const string PrintedProperty = "Printed";

    public RunLog(string? file, bool verbose, bool showInformation = false)
    {
        LoggerConfiguration configuration = new LoggerConfiguration()
            .MinimumLevel.Is(verbose ? LogEventLevel.Debug : LogEventLevel.Information)
            .WriteTo.Conditional(entry => IsForConsole(entry, verbose), sink => sink.Console(
                verbose ? LogEventLevel.Debug : showInformation ? LogEventLevel.Information : LogEventLevel.Warning,
                "{Level:u3} {Message:j}{NewLine}",
                formatProvider: null,
                standardErrorFromLevel: LogEventLevel.Verbose));
        if (file is not null)
        {
            // A worker that waits for its coordinator fails to connect several times a second, for days if need be.
            configuration.WriteTo.Conditional(
                entry => verbose || !showInformation || !IsFromAkka(entry), sink => sink.Sink(new LogFile(file)));
        }

        Log.Logger = configuration.CreateLogger();
    }

    /// <summary>For events that their author has already put before the user.</summary>
    public static ILogger FileOnly => Log.ForContext(PrintedProperty, true);

    public void Dispose() => Log.CloseAndFlush();

    private static bool IsForConsole(LogEvent entry, bool verbose) =>
        !entry.Properties.ContainsKey(PrintedProperty) && (verbose || !IsFromAkka(entry));

    // Akka reports a lost peer in a dozen lines, where the coordinator needs one.
    private static bool IsFromAkka(LogEvent entry) => entry.Properties.ContainsKey("LogSource");
}
