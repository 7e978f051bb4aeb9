using System.Text.Json;
using System.Text.Json.Nodes;
using Emulation.Orchestrator;

namespace Emulation.Cli;

/// <summary>The package that a user's program should refer to, so that it is the same emulator as this tool.</summary>
/// <param name="Version">The package's version.</param>
/// <param name="Folder">The folder that holds it, if the tool was installed from one.</param>
internal sealed record PackageOrigin(string Version, string? Folder)
{
    public const string Name = "Emulation.CommandLine";

    /// <summary>The lines with which a one-file program asks for it.</summary>
    public string Directives => $"#:package {Name}@{Version}" + (Folder is null ? "" : $"\n#:property RestoreAdditionalProjectSources={Folder}");

    /// <summary>An installed tool runs from VERSION/tools/FRAMEWORK/any, and NuGet notes its source in the folder VERSION.</summary>
    public static PackageOrigin OfThisTool()
    {
        var installed = new DirectoryInfo(Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "..", "..", "..")));
        string note = Path.Combine(installed.FullName, ".nupkg.metadata");
        string version = File.Exists(note) ? installed.Name : Product.Release(Product.Version);
        string? source = SourceIn(note);
        return new(version, source is not null && File.Exists(Path.Combine(source, $"{Name}.{version}.nupkg")) ? source : null);
    }

    private static string? SourceIn(string note)
    {
        try
        {
            string? source = (string?)JsonNode.Parse(File.ReadAllText(note))?["source"];

            // A directive's value is one line of MSBuild, to which these characters are not plain text.
            return Path.IsPathRooted(source) && !source.Any("\n\r\";$%@".Contains) ? source : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
