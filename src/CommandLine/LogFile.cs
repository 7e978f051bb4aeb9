using System.Diagnostics;
using System.Text;
using Emulation.Core;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Emulation.Cli;

/// <summary>
/// Appends events as JSON lines to a file that other processes may share. They take turns by a lock on the file itself,
/// which also holds between users and containers. Unlike Serilog's own sink, it says so when it cannot write.
/// </summary>
internal sealed class LogFile : ILogEventSink, IDisposable
{
    // Far beyond the text, because Windows keeps readers out of a locked stretch.
    private const long LockedByte = long.MaxValue - 1;

    // A writer that was suspended with the lock must not stop the others.
    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(5);

    private readonly RenderedCompactJsonFormatter _formatter = new();
    private readonly Lock _turn = new();
    private readonly string _path;
    private readonly FileStream _file;
    private bool _hasFailed;
    private bool _lockIsStuck;

    /// <summary>Throws an <see cref="IOException"/> for the user if the file cannot be opened.</summary>
    public LogFile(string path)
    {
        _path = path;
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? path);
            _file = new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (IsRefusal(error))
        {
            throw new IOException(Complaint(error), error);
        }
    }

    public void Emit(LogEvent logEvent)
    {
        using var text = new StringWriter();
        _formatter.Format(logEvent, text);
        lock (_turn)
        {
            try
            {
                Append(Encoding.UTF8.GetBytes(text.ToString()));
            }
            catch (Exception error) when (IsRefusal(error))
            {
                // The work matters more than its log, so it goes on.
                if (!_hasFailed)
                {
                    _hasFailed = true;
                    Console.Error.WriteLine($"WRN {Complaint(error)}");
                }
            }
        }
    }

    public void Dispose() => _file.Dispose();

    // .NET reports a limit on a file's size as an argument that is out of range.
    private static bool IsRefusal(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException;

    // EAGAIN on Linux, and Windows' ERROR_LOCK_VIOLATION.
    private static bool IsHeldByAnother(IOException error) => error.HResult is 11 or unchecked((int)0x80070021);

    private string Complaint(Exception error) =>
        $"Cannot write the log {TerminalText.Quote(_path)}: {TerminalText.Safe(error.Message)}";

    // .NET's append mode seeks to the end only once, and would then write over the lines of others.
    private void Append(byte[] line)
    {
        if (!_file.CanSeek)
        {
            _file.Write(line);
            return;
        }

        bool locked = TryLock();
        try
        {
            _file.Seek(0, SeekOrigin.End);
            _file.Write(line);
        }
        finally
        {
            if (locked && !OperatingSystem.IsMacOS())
            {
                _file.Unlock(LockedByte, 1);
            }
        }
    }

    private bool TryLock()
    {
        long start = Stopwatch.GetTimestamp();
        while (!OperatingSystem.IsMacOS())
        {
            try
            {
                _file.Lock(LockedByte, 1);
                _lockIsStuck = false;
                return true;
            }
            catch (IOException error)
            {
                _lockIsStuck |= !IsHeldByAnother(error) || Stopwatch.GetElapsedTime(start) > LockPatience;
                if (_lockIsStuck)
                {
                    break;
                }

                Thread.Sleep(1);
            }
        }

        return false;
    }
}
