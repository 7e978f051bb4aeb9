using System.IO.Hashing;
using System.Runtime;
using Emulation.Core;

namespace Emulation.Cli;

/// <summary>
/// Has a second thread load and compile what the last run needed, before this one needs it (the runtime's multicore
/// JIT). Otherwise every thread waits wherever code is first used. It changes no result, and any failure only costs time.
/// </summary>
internal sealed class CompileAhead
{
    private const string FileName = "methods.profile";
    private const int ChecksumBytes = 8;

    private readonly string _kept;

    // The runtime rewrites its profile in place and trusts what it reads, so it gets a checked copy of its own.
    private readonly string _folder;

    private CompileAhead(string cache) => (_kept, _folder) = (Path.Combine(cache, FileName), Path.Combine(cache, Path.GetRandomFileName()));

    /// <summary>Null if there is only one thread to use, or nowhere to keep a profile.</summary>
    public static CompileAhead? Start(int threads)
    {
        CompileAhead? ahead = threads > 1 && UserCache.Folder is { } cache ? new(cache) : null;
        return ahead?.TryInOwnFolder(ahead.Replay) == true ? ahead : null;
    }

    /// <summary>Keeps the list of what this run has used, for the next.</summary>
    public void Save() => TryInOwnFolder(copy =>
    {
        ProfileOptimization.StartProfile(null);
        byte[] profile = File.ReadAllBytes(copy);
        UserCache.Store(_kept, [.. XxHash3.Hash(profile), .. profile]);
    });

    private void Replay(string copy)
    {
        ReadOnlySpan<byte> kept = File.Exists(_kept) ? File.ReadAllBytes(_kept) : [];
        if (kept.Length > ChecksumBytes && kept.StartsWith(XxHash3.Hash(kept[ChecksumBytes..])))
        {
            File.WriteAllBytes(copy, kept[ChecksumBytes..]);
        }

        ProfileOptimization.SetProfileRoot(_folder);
        ProfileOptimization.StartProfile(FileName);
    }

    // The folder is gone in between, so a run that fails or is killed leaves nothing behind.
    private bool TryInOwnFolder(Action<string> work)
    {
        try
        {
            Directory.CreateDirectory(_folder);
            try
            {
                work(Path.Combine(_folder, FileName));
                return true;
            }
            finally
            {
                Directory.Delete(_folder, recursive: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
