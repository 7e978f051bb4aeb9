using System.IO.Hashing;
using System.Runtime;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Cli;

/// <summary>
/// Has a second thread load and compile what an earlier run needed, before this one needs it (the runtime's multicore
/// JIT). Otherwise every thread waits wherever code is first used. It changes no result, and any failure only costs time.
/// The kept file is a checksum, the fidelity of that run in one byte, and the runtime's profile.
/// </summary>
internal sealed class CompileAhead
{
    private const string FileName = "methods.profile";
    private const int ChecksumBytes = 8;

    private readonly Thread _starting;
    private readonly string _kept;

    // The runtime rewrites its profile in place and trusts what it reads, so it gets a checked copy of its own.
    private readonly string _folder;

    // Seeds the checksum, so that another build's profile counts as damaged.
    private long _build = Environment.Version.GetHashCode();

    private Fidelity? _replayed;

    private CompileAhead(string cache)
    {
        (_kept, _folder) = (Path.Combine(cache, FileName), Path.Combine(cache, Path.GetRandomFileName()));

        // Not a background thread, so that even a quick exit waits for it to tidy up.
        _starting = new(() => TryInOwnFolder(Replay));
        _starting.Start();
    }

    /// <summary>
    /// Null unless the command is a run in this process with a thread to spare. It only glances at the arguments, since
    /// their parser is worth compiling ahead too and a wrong guess does no harm.
    /// </summary>
    public static CompileAhead? StartFor(string[] args)
    {
        bool helps = args is ["run", ..] && Environment.ProcessorCount > 1;
        for (int i = 1; i < args.Length; i++)
        {
            helps &= (args[i - 1], args[i]) is not (("--threads", "1") or (_, "--threads=1" or "--workers" or "--cluster"));
        }

        return helps && UserCache.Folder is { } cache ? new(cache) : null;
    }

    /// <summary>Keeps the list of what a finished run has used, unless that of one like it is kept already.</summary>
    public void Save(Fidelity fidelity)
    {
        _starting.Join();
        if (fidelity != _replayed)
        {
            TryInOwnFolder(copy =>
            {
                ProfileOptimization.StartProfile(null);
                byte[] content = [(byte)fidelity, .. File.ReadAllBytes(copy)];
                UserCache.Store(_kept, [.. XxHash64.Hash(content, _build), .. content]);
            });
        }
    }

    private void Replay(string copy)
    {
        foreach (string assembly in Directory.GetFiles(AppContext.BaseDirectory, "*.dll"))
        {
            _build += File.GetLastWriteTimeUtc(assembly).Ticks;
        }

        ReadOnlySpan<byte> kept = File.Exists(_kept) ? File.ReadAllBytes(_kept) : [];
        if (kept.Length > ChecksumBytes && kept.StartsWith(XxHash64.Hash(kept[ChecksumBytes..], _build)))
        {
            _replayed = (Fidelity)kept[ChecksumBytes];
            File.WriteAllBytes(copy, kept[(ChecksumBytes + 1)..]);
        }

        ProfileOptimization.SetProfileRoot(_folder);
        ProfileOptimization.StartProfile(FileName);
    }

    // The folder is gone in between, so a run that fails or is killed leaves nothing behind.
    private void TryInOwnFolder(Action<string> work)
    {
        try
        {
            Directory.CreateDirectory(_folder);
            try
            {
                work(Path.Combine(_folder, FileName));
            }
            finally
            {
                Directory.Delete(_folder, recursive: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A read-only home, as in many containers, or a full disk.
        }
    }
}
