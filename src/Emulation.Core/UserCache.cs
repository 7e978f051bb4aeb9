namespace Emulation.Core;

/// <summary>Where files go that can be made again.</summary>
internal static class UserCache
{
    /// <summary>The folder, which may not exist yet or be writable. Null if the user has no home.</summary>
    public static string? Folder
    {
        get
        {
            string? all = Environment.GetEnvironmentVariable("XDG_CACHE_HOME");
            if (!Path.IsPathRooted(all))
            {
                all = OperatingSystem.IsWindows()
                    ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
                    : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache");
            }

            return Path.IsPathRooted(all) ? Path.Combine(all, "v2xemu") : null;
        }
    }

    /// <summary>Safe while other processes read or store the same file.</summary>
    public static void Store(string path, byte[] content)
    {
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName;
        WholeFile.Replace(path, Path.Combine(folder, Path.GetRandomFileName()), partial => File.WriteAllBytes(partial, content));
    }
}
