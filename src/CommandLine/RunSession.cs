using System.CommandLine;
using System.Runtime.InteropServices;
using Emulation.Cli.Commands;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Serilog;

namespace Emulation.Cli;

/// <summary>A stop by a signal, with a message that says how to go on.</summary>
internal sealed class RunInterruptedException(string message) : OperationCanceledException(message);

/// <summary>What <c>run</c> and <c>sweep</c> need around their work: a folder, a log, a runner, and advice when they stop early.</summary>
internal sealed class RunSession : IAsyncDisposable
{
    private const PosixSignal FileSizeLimitExceeded = (PosixSignal)25;

    // Left alone, this signal kills the process without a word. Handled, it lets the write fail as on a full disk.
    private readonly PosixSignalRegistration? _sizeLimit =
        OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(FileSizeLimitExceeded, signal => signal.Cancel = true);

    private readonly RunOptions _options;
    private readonly ParseResult _parsed;
    private readonly IfNotEmpty _ifNotEmpty;
    private readonly ITrialRunner _runner;
    private ResultFolder? _folder;
    private RunLog? _log;
    private ProgressLines? _lines;

    public RunSession(RunOptions options, ParseResult parsed, PartSet parts)
    {
        (_options, _parsed, _ifNotEmpty) = (options, parsed, options.IfNotEmpty(parsed));
        _runner = options.NewRunner(parsed, parts);
    }

    /// <summary>Known once the work has begun.</summary>
    public string Folder => _folder!.Location;

    /// <summary>The folder whose study is to be continued, if any.</summary>
    public string? Resumed => _ifNotEmpty == IfNotEmpty.Resume ? _parsed.GetValue(_options.Out) : null;

    /// <summary>Claims the folder and does the work, which reports how many of its <paramref name="trials"/> are done.</summary>
    /// <remarks><paramref name="notices"/> are warnings from before there was a log.</remarks>
    public async Task<T> RunAsync<T>(
        string name, double trials, IEnumerable<string> notices, Func<ITrialRunner, Action<double>, Task<T>> work,
        string journal = TrialJournal.FileName)
    {
        _folder = ResultFolder.Claim(_parsed.GetValue(_options.Out), name, _ifNotEmpty, journal);
        _log = new(Path.Combine(Folder, ResultFolder.LogFile), _parsed.GetValue(_options.Verbose));
        foreach (string notice in notices)
        {
            PlainLog.Warning(notice);
        }

        try
        {
            TextWriter plain = Console.IsErrorRedirected ? Console.Error : TextWriter.Null;
            await using var lines = new ProgressLines(name, trials, plain, TimeProvider.System);
            _lines = lines;
            return await ProgressBar.ShowAsync(name, total: 1, bar => work(_runner, done =>
            {
                lines.Report(done);
                bar?.Invoke(done / lines.Trials);
            }));
        }
        catch (OperationCanceledException)
        {
            Log.Information("Interrupted");
            throw new RunInterruptedException($"Interrupted. {HowToResume()}");
        }
        catch (Exception error) when (error is not BadInputException)
        {
            Log.Information(error, "Stopped");
            string cause = error is IOException or UnauthorizedAccessException
                ? $"Cannot write the results: {error.Message}"
                : Failure.Describe(error);
            throw new InvalidOperationException($"{cause}\n{HowToResume()}", error);
        }
    }

    /// <summary>Takes a new estimate of the trials in all.</summary>
    public void Expect(double trials) => _lines?.Trials = trials;

    /// <inheritdoc cref="ProgressLines.TimeFor"/>
    public string? TimeFor(double trials) => _lines?.TimeFor(trials);

    public async ValueTask DisposeAsync()
    {
        await _runner.DisposeAsync();
        _log?.Dispose();
        _folder?.Dispose();
        _sizeLimit?.Dispose();
    }

    private string HowToResume()
    {
        string folder = Folder.All(c => char.IsLetterOrDigit(c) || c is '/' or '.' or '_' or '-') ? Folder : $"'{Folder.Replace("'", "'\\''", StringComparison.Ordinal)}'";
        return $"Finished trials are saved. To continue, run the same command with --out {TerminalText.Safe(folder)} --resume"
            + (_ifNotEmpty == IfNotEmpty.Overwrite ? " in place of --overwrite" : "");
    }
}
