using System.Text;

namespace Emulation.Core.Scenarios;

/// <summary>A built-in example written out for editing, with its schema and the files that it names.</summary>
/// <param name="ScenarioFile">The scenario's name in the folder.</param>
/// <param name="Written">The files that were created.</param>
/// <param name="Kept">The files that were there already.</param>
internal sealed record ExampleCopy(string ScenarioFile, IReadOnlyList<string> Written, IReadOnlyList<string> Kept)
{
    /// <summary>Never overwrites. If a file is in the way, nothing is written.</summary>
    public static ExampleCopy Write(string? name, string folder, PartSet parts, IEnumerable<string>? otherNames = null)
    {
        string example = BuiltInExamples.Find(name ?? BuiltInExamples.Default) ?? throw new BadInputException(
            $"There is no example called {TerminalText.Quote(name!)}. Choose "
                + $"{Spelling.Series([.. BuiltInExamples.Names, .. otherNames ?? []])}.");
        string scenarioFile = example + BuiltInExamples.Extension;
        string text = $"# yaml-language-server: $schema={ScenarioSchema.FileName}\n{BuiltInExamples.Text(example)}";
        Scenario scenario =
            ScenarioLoader.ParseWithoutFiles(text, Path.Combine(folder, scenarioFile), [], parts).Scenario;
        Dictionary<string, byte[]> files = new[] { scenario.Vehicles.Trace?.File, scenario.Propagation.Buildings }.OfType<string>()
            .Select(path => Path.GetRelativePath(folder, path).Replace('\\', '/'))
            .ToDictionary(file => file, BuiltInExamples.Bytes);
        files[ScenarioSchema.FileName] = Encoding.UTF8.GetBytes(ScenarioSchema.ToJson(parts));
        files[scenarioFile] = Encoding.UTF8.GetBytes(text);
        return WriteFiles(files, scenarioFile, folder);
    }

    /// <summary>As <see cref="Write"/>, for any files among which one is the scenario.</summary>
    public static ExampleCopy WriteFiles(Dictionary<string, byte[]> files, string scenarioFile, string folder)
    {
        try
        {
            // Another schema is harmless, but another trace of the same name would change the example's result.
            string[] kept = [.. files.Keys.Where(file => Path.Exists(Path.Combine(folder, file)))];
            string? obstacle = kept.Contains(scenarioFile) ? scenarioFile : kept.FirstOrDefault(
                file => file != ScenarioSchema.FileName && !BuiltInExamples.Holds(Path.Combine(folder, file), files[file]));
            if (obstacle is not null)
            {
                throw new BadInputException($"{obstacle} already exists, so nothing was written. Rename it, or use another folder.");
            }

            string[] missing = [.. files.Keys.Except(kept)];
            foreach (string file in missing)
            {
                Create(Path.Combine(folder, file), files[file]);
            }

            return new ExampleCopy(scenarioFile, missing, kept);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(TerminalText.Safe($"Cannot write the example to {folder}: {error.Message}"));
        }
    }

    private static void Create(string path, byte[] content)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write);
        stream.Write(content);
    }
}
