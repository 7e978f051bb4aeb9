using System.Security.Cryptography;
using Emulation.Core.Scenarios.Input;

namespace Emulation.Core.Scenarios;

/// <summary>The files of scenarios/, which are embedded so that an installed tool has them in any folder.</summary>
internal static class BuiltInExamples
{
    public const string Default = "highway-1000";
    public const string Extension = ".yaml";

    private const string Prefix = "scenarios/";

    /// <summary>Resource names by path within scenarios/. A build on Windows puts backslashes in them.</summary>
    private static readonly Dictionary<string, string> Resources = typeof(BuiltInExamples).Assembly.GetManifestResourceNames()
        .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
        .ToDictionary(resource => resource[Prefix.Length..].Replace('\\', '/'));

    public static IReadOnlyList<string> Names { get; } = [.. Resources.Keys
        .Where(file => file.EndsWith(Extension, StringComparison.Ordinal) && !file.Contains('/'))
        .Select(file => file[..^Extension.Length])
        .Order(StringComparer.Ordinal)];

    /// <summary>The example of this name in any letter case, or null.</summary>
    public static string? Find(string name) => Names.FirstOrDefault(example => example.Equals(name, StringComparison.OrdinalIgnoreCase));

    public static string Text(string example) => ScenarioFile.Decode(Bytes(example + Extension));

    public static byte[] Bytes(string file)
    {
        using Stream stream = typeof(BuiltInExamples).Assembly.GetManifestResourceStream(Resources[file])!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>The absolute path of a copy of a file that an example names.</summary>
    public static string Unpack(string file) => Unpack(Path.GetFileName(file), Bytes(file), UserCache.Folder);

    /// <summary>Keeps the content under its hash, so that releases never share a stale copy. Without a usable cache, it goes to a fresh folder.</summary>
    public static string Unpack(string name, byte[] content, string? cache)
    {
        if (cache is not null)
        {
            try
            {
                return Store(Path.Combine(cache, Convert.ToHexStringLower(SHA256.HashData(content), 0, 16)), name, content);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // A read-only home, as in many containers.
            }
        }

        return Store(Directory.CreateTempSubdirectory("v2xemu-").FullName, name, content);
    }

    public static bool Holds(string path, byte[] content) =>
        File.Exists(path) && new FileInfo(path).Length == content.Length && File.ReadAllBytes(path).AsSpan().SequenceEqual(content);

    private static string Store(string folder, string name, byte[] content)
    {
        string path = Path.Combine(folder, name);
        if (!Holds(path, content))
        {
            UserCache.Store(path, content);
        }

        return path;
    }
}
