using System.Collections;
using System.Globalization;
using System.Text;

namespace Emulation.Core.Scenarios;

/// <summary>Writes a scenario with every default filled in, so that it still means the same when defaults change.</summary>
internal sealed class ScenarioWriter
{
    /// <summary>Longer lists of ids take a line each, which keeps every line within the loader's limit.</summary>
    private const int IdsOnOneLine = 32;

    private readonly ScenarioParts _parts;

    private ScenarioWriter(ScenarioParts parts) => _parts = parts;

    public static string ToYaml(Scenario scenario)
    {
        var yaml = new StringBuilder();
        new ScenarioWriter(scenario.Parts).WriteSection(yaml, scenario, "", "");
        return yaml.ToString();
    }

    private void WriteSection(StringBuilder yaml, object section, string firstIndent, string indent)
    {
        string lead = firstIndent;
        foreach ((ScenarioKey key, object? value) in Entries(section))
        {
            yaml.Append(lead).Append(key.Name).Append(':');
            lead = indent;
            if (value is IReadOnlyList<object> items && items.Count > (items is IReadOnlyList<string> ? IdsOnOneLine : 0))
            {
                WriteList(yaml.Append('\n'), items, key.Rule, indent + "  ");
            }
            else if (value is not null && ScenarioKey.IsSection(key.Type) && Entries(value).Any())
            {
                WriteSection(yaml.Append('\n'), value, indent + "  ", indent + "  ");
            }
            else
            {
                yaml.Append(' ').Append(Inline(value, key.Rule)).Append('\n');
            }
        }
    }

    private void WriteList(StringBuilder yaml, IReadOnlyList<object> items, KeyAttribute rule, string indent)
    {
        foreach (object item in items)
        {
            if (item is EmergencySpec or FaultSpec)
            {
                WriteSection(yaml, item, indent + "- ", indent + "  ");
            }
            else
            {
                yaml.Append(indent).Append("- ").Append(Inline(item, rule)).Append('\n');
            }
        }
    }

    private IEnumerable<(ScenarioKey Key, object? Value)> Entries(object section) =>
        _parts.Known.Keys.Of(section.GetType())
        .Where(key => Applies(section, key.Name) && IsStored(key))
        .Select(key => (Key: key, Value: key.Get(section, _parts.Settings)))
        .Where(entry => entry.Value is not null || entry.Key.Rule.Auto);

    // A part's keys are left out unless it is used, so that a program without the part can read the result. Only what
    // built-in parts add to the emulator's own sections is always there.
    private bool IsStored(ScenarioKey key) =>
        key.Part is not { } part
        || _parts.InUse.Any(chosen => ReferenceEquals(chosen.Settings, _parts.Settings[part]))
        || (key.Property is not null && !_parts.Known.Own.Contains(part));

    private static bool Applies(object section, string key) => section switch
    {
        // The loader has listed the repeats.
        EmergencySpec when key is "times" or "every_ms" => false,
        EmergencySpec { Vehicles: not null } => key is not ("count" or "around"),
        FaultSpec fault => FaultKeys.Belongs(fault.Kind, key) && (key != "share" || fault.XM is null),
        _ => true,
    };

    private string Inline(object? value, KeyAttribute rule) => value switch
    {
        null => rule.AutoWord,
        bool on => on ? "true" : "false",
        Enum word => Spelling.Kebab(word),
        string word when rule.Text == TextKind.Scheme && !_parts.Known.Own.Contains(_parts.Known[word]) => word,
        string text => Quoted(text),
        double real => Real(real),
        IFormattable whole => whole.ToString(null, CultureInfo.InvariantCulture),
        DegreeDistribution { Weights: [(int degree, 1.0)] } => Inline(degree, rule),
        DegreeDistribution mix => $"{{{string.Join(", ", mix.Weights.Select(term => $"{term.Degree}: {Real(term.Probability)}"))}}}",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(item => Inline(item, rule)))}]",
        _ => $"{{{string.Join(", ", Entries(value).Select(entry => $"{entry.Key.Name}: {Inline(entry.Value, entry.Key.Rule)}"))}}}",
    };

    /// <summary>The shortest exact spelling. YAML 1.1 readers such as PyYAML take 1e-07 for text unless it has a point.</summary>
    private static string Real(double value)
    {
        string text = value.ToString(CultureInfo.InvariantCulture);
        return text.Replace("E", text.Contains('.') ? "e" : ".0e", StringComparison.Ordinal);
    }

    /// <summary>The escapes of <see cref="TerminalText.Safe"/> are also YAML's.</summary>
    private static string Quoted(string text) =>
        $"\"{TerminalText.Safe(text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal))}\"";
}
