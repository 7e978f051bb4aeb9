using Emulation.Orchestrator;

namespace Emulation.Cli;

/// <summary>The package that a user's program should refer to, so that it is the same emulator as this tool.</summary>
/// <param name="Version">The package's version.</param>
/// <param name="Folder">The folder that holds it, if that is known.</param>
internal sealed record PackageOrigin(string Version, string? Folder)
{
    public const string Name = "Emulation.CommandLine";

    // NuGet keeps no record of where a tool came from, so Runtime.props packs this note: the version, then the folder.
    private const string Note = "package-origin.txt";

    // A directive's value is one line of MSBuild, to which these characters are not plain text.
    private const string NotPlain = "\";$%@";

    /// <summary>The lines with which a one-file program asks for it.</summary>
    public string Directives => Folder is null
        ? $"#:package {Name}@{Version}"
        : $"#:package {Name}@{Version}\n#:property RestoreAdditionalProjectSources={Folder}";

    public static PackageOrigin OfThisTool()
    {
        string note = Path.Combine(AppContext.BaseDirectory, Note);
        string[] lines = File.Exists(note) ? File.ReadAllLines(note) : [];
        if (lines is not [string version, string folder])
        {
            return new(Product.Release(Product.Version), Folder: null);
        }

        // The packages may have moved since, or have been packed on another machine.
        bool isThere = File.Exists(Path.Combine(folder, $"{Name}.{version}.nupkg"));
        return new(version, isThere && !folder.Any(NotPlain.Contains) ? folder : null);
    }
}
