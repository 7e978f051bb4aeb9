using Emulation.Core;
using Emulation.Core.Scenarios.Input;

namespace Emulation.Orchestrator;

/// <summary>Says why the trials of one study are not trials of another.</summary>
internal static class StudyDifferences
{
    // More trials only extend a study, and bounds only judge it. Files count by what was read from them, wherever they
    // lie.
    private static readonly string[] Ignored =
        ["trials", "expect", "target.loss_rate", "vehicles.trace.file", "propagation.buildings"];

    public static IEnumerable<string> Between(StudyImage stored, Study study)
    {
        StudyImage now = StudyImage.Of(study);
        string storedYaml = stored.YamlOfToday(study.Scenario.Parts.Known);
        string[] keys = storedYaml == now.Yaml ? [] : [.. Compare("", Parse(storedYaml), Parse(now.Yaml))];
        return keys.Length > 0 ? keys
            : !stored.Road.AsSpan().SequenceEqual(now.Road) ? ["the trace has other vehicles or movements than it had"]
            : !stored.Buildings.AsSpan().SequenceEqual(now.Buildings) ? ["the buildings are not the same"]
            : [];
    }

    private static Node Parse(string yaml) => YamlReader.Read(yaml, new("scenario.yaml", path => path));

    private static IEnumerable<string> Compare(string path, Node? before, Node? now) => (before, now) switch
    {
        _ when Ignored.Contains(path) => [],

        // A study may begin to stop early. One that has stopped early cannot pass for one of a fixed length.
        (Scalar { Text: "false" }, _) when path == "target.until_decided" => [],
        (Mapping a, Mapping b) => a.Entries.Concat(b.Entries).Select(entry => entry.Key).Distinct()
            .SelectMany(key => Compare(Document.Join(path, key), a.Find(key)?.Value, b.Find(key)?.Value)),
        (Sequence a, Sequence b) when a.Items.Count == b.Items.Count => a.Items.SelectMany((item, i) => Compare($"{path}.{i}", item, b.Items[i])),
        (Scalar a, Scalar b) when a.Text == b.Text => [],
        _ => [$"{TerminalText.Safe(path)} was {Describe(before)} and is now {Describe(now)}"],
    };

    private static string Describe(Node? node) => node is Sequence list ? $"a list of {list.Items.Count}" : node?.Describe() ?? "absent";
}
