using System.Text;
using Emulation.Core.Scenarios;

namespace Emulation.Cli;

/// <summary>
/// The one-file programs of examples/, each with its scenario. They are embedded, so that an installed tool has them.
/// </summary>
internal static class PartExamples
{
    private const string Prefix = "examples/";
    private const string ProjectDirective = "#:project ";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(PartExamples).Assembly.GetManifestResourceNames()
            .Where(
                resource =>
                    resource.StartsWith(Prefix, StringComparison.Ordinal)
                        && resource.EndsWith(".cs", StringComparison.Ordinal))
            .Select(resource => Path.GetFileNameWithoutExtension(resource))
            .Order(StringComparer.Ordinal),
    ];

    public static string? Find(string? name) =>
        Names.FirstOrDefault(example => example.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>In the checkout an example refers to a project. Its copy refers to the package instead.</summary>
    public static ExampleCopy Write(string example, string folder, PackageOrigin package)
    {
        IEnumerable<string> lines = Read($"{example}.cs").Split('\n')
            .Select(line => line.StartsWith(ProjectDirective, StringComparison.Ordinal) ? package.Directives : line);
        var files = new Dictionary<string, byte[]>
        {
            [$"{example}.cs"] = Encoding.UTF8.GetBytes(string.Join('\n', lines)),
            [$"{example}.yaml"] = Encoding.UTF8.GetBytes(Read($"{example}.yaml")),
        };
        return ExampleCopy.WriteFiles(files, $"{example}.yaml", folder);
    }

    private static string Read(string file)
    {
        using var reader = new StreamReader(typeof(PartExamples).Assembly.GetManifestResourceStream(Prefix + file)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
