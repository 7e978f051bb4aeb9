using Serilog;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Emulation.Cli;

/// <summary>The process's Serilog logger while a command runs: JSON lines in a file, and warnings on standard error.</summary>
internal sealed class RunLog : IDisposable
{
    public RunLog(string? file, bool verbose)
    {
        LoggerConfiguration configuration = new LoggerConfiguration()
            .MinimumLevel.Is(verbose ? LogEventLevel.Debug : LogEventLevel.Information)
            .WriteTo.Console(
                verbose ? LogEventLevel.Debug : LogEventLevel.Warning,
                "{Level:u3} {Message:j}{NewLine}",
                formatProvider: null,
                standardErrorFromLevel: LogEventLevel.Verbose);
        Log.Logger = (file is null ? configuration : configuration.WriteTo.File(new RenderedCompactJsonFormatter(), file)).CreateLogger();
    }

    public void Dispose() => Log.CloseAndFlush();
}
