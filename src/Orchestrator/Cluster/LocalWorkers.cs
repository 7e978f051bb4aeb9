using System.Diagnostics;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>How to start a worker on this host, and how many.</summary>
internal sealed record LocalWorkerCommand(int Count, string Program, IReadOnlyList<string> Arguments);

/// <summary>
/// Worker processes that belong to this one. Each reads the coordinator's port from its standard input and ends when
/// that closes, which the operating system sees to however this process ends.
/// </summary>
internal sealed class LocalWorkers : IDisposable
{
    private static readonly TimeSpan ExitPatience = TimeSpan.FromMilliseconds(500);

    private readonly List<Process> _processes = [];
    private int _running;
    private volatile bool _ending;

    public LocalWorkers(LocalWorkerCommand command, Action? allEnded)
    {
        _running = command.Count;
        for (int i = 0; i < command.Count; i++)
        {
            // Standard output belongs to --json.
            var process = new Process
            {
                StartInfo = new(command.Program, command.Arguments) { RedirectStandardInput = true, RedirectStandardOutput = true },
                EnableRaisingEvents = true,
            };

            process.Exited += (_, _) =>
            {
                if (!_ending)
                {
                    Log.Information("Worker process {ProcessId} ended with exit code {ExitCode}", process.Id, process.ExitCode);
                    (Interlocked.Decrement(ref _running) == 0 ? allEnded : null)?.Invoke();
                }
            };
            process.Start();
            _processes.Add(process);
            Log.Information("Started worker process {ProcessId}", process.Id);
        }
    }

    public int Count => _processes.Count;

    public void Announce(int port)
    {
        foreach (Process process in _processes)
        {
            try
            {
                process.StandardInput.WriteLine(port);
            }
            catch (IOException)
            {
                // It has ended already, and is missed like any other worker.
            }
        }
    }

    // A worker has nothing to save, and one that is stopped or stuck would not heed a request.
    public void Dispose()
    {
        _ending = true;
        _processes.ForEach(process => process.Kill());
        _processes.ForEach(process => process.WaitForExit(ExitPatience));
    }
}
