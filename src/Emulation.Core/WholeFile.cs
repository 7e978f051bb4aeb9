namespace Emulation.Core;

/// <summary>Writes beside a file and then renames, which is atomic, so that nobody ever reads half of one.</summary>
internal static class WholeFile
{
    /// <summary><paramref name="write"/> fills <paramref name="partial"/>, a path in the same folder that no other writer uses.</summary>
    public static void Replace(string path, string partial, Action<string> write)
    {
        try
        {
            write(partial);
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
