namespace Emulation.Core.Scenarios.Input;

/// <summary>Reads single values and checks their ranges. Each method gives null for a value that it has rejected.</summary>
internal sealed class ValueBinder(Problems problems, PartSet parts, bool checkFiles)
{
    private const double ProbabilityTolerance = 0.01;

    /// <summary>Whether the scenario names a part that this program does not have.</summary>
    public bool LacksPart { get; private set; }

    public object? Bind(Node node, Type type, KeyAttribute rule, string path) =>
        type == typeof(double) ? Real(node, rule, path)
        : type == typeof(int) ? (int?)Whole(node, rule, path)
        : type == typeof(long) ? Whole(node, rule, path)
        : type == typeof(bool) ? Switch(node, rule, path)
        : type == typeof(DegreeDistribution) ? Degree(node, rule, path)
        : type.IsEnum ? Choice(node, type, rule, path)
        : rule.Text switch
        {
            TextKind.Scheme or TextKind.Application or TextKind.Effect => PartName(node, rule, path),
            TextKind.Plain => Text(node, path),
            TextKind.File => FilePath(node, path),
            _ => VehicleId(node, path),
        };

    private static string TextOf(Node node) => (node as Scalar)?.Text.Trim() ?? "";

    private void Reject(Node node, string path, string expected, KeyAttribute? rule = null, string hint = "") =>
        problems.Reject(
            node.Origin,
            path,
            $"must be {expected}{(rule is { Auto: true } ? $", or {rule.AutoWord}" : "")}, not "
                + $"{node.Describe()}.{hint}");

    private void RejectNumber(Node node, string path, string kind, KeyAttribute rule)
    {
        string text = TextOf(node);
        string hint = text is not [>= '0' and <= '9' or '-', ..] ? ""
            : text.Contains(',') || (text.EndsWith(".000", StringComparison.Ordinal) && kind != "a number") ? " Use a decimal point, and no thousands separator."
            : char.IsLetter(text[^1]) ? " The unit is in the key's name."
            : "";
        Reject(node, path, rule.Choices is not null ? rule.Range() : double.IsFinite(rule.Max) ? $"{kind} {rule.Range()}" : $"{kind} of 64 bits", rule, hint);
    }

    private double? Real(Node node, KeyAttribute rule, string path)
    {
        if (Numbers.Real(TextOf(node)) is { } value && rule.Allows(value))
        {
            return value;
        }

        RejectNumber(node, path, "a number", rule);
        return null;
    }

    private long? Whole(Node node, KeyAttribute rule, string path)
    {
        if (Numbers.Whole(TextOf(node)) is { } value && rule.Allows(value))
        {
            return value;
        }

        RejectNumber(node, path, "a whole number", rule);
        return null;
    }

    private bool? Switch(Node node, KeyAttribute rule, string path)
    {
        switch (TextOf(node).ToLowerInvariant())
        {
            case "true" or "yes" or "on":
                return true;
            case "false" or "no" or "off":
                return false;
            default:
                Reject(node, path, "true or false", rule);
                return null;
        }
    }

    private object? Choice(Node node, Type type, KeyAttribute rule, string path) =>
        Word(node, ScenarioKey.Words(type), rule, path) is { } word
            ? Enum.Parse(type, word.Replace("-", "", StringComparison.Ordinal), ignoreCase: true)
            : null;

    private string? Word(Node node, IReadOnlyList<string> words, KeyAttribute rule, string path)
    {
        string text = TextOf(node);
        string? word = words.FirstOrDefault(word => word.Equals(text, StringComparison.OrdinalIgnoreCase));
        if (word is null)
        {
            Reject(node, path, Spelling.Series(words), rule);
        }

        return word;
    }

    private string? PartName(Node node, KeyAttribute rule, string path)
    {
        PartKind kind = rule.Text.NamedPart()!.Value;
        string[] names = parts.NamesOf(kind);
        string text = TextOf(node);
        if (Array.Find(names, name => name.Equals(text, StringComparison.OrdinalIgnoreCase)) is { } known)
        {
            return known;
        }

        string expected =
            names.Length > 0 ? Spelling.Series(names) : $"the name of one of this program's {kind.Noun()}s";
        string hint = text.Length == 0
            ? ""
            : $" This program lacks the {kind.Noun()} {TerminalText.Quote(text)}. If that is a part of your own, use "
                + "the program that has it.";
        Reject(node, path, expected, rule, hint);
        LacksPart = true;
        return null;
    }

    private string? Text(Node node, string path)
    {
        if (node is Scalar scalar)
        {
            return scalar.Text;
        }

        Reject(node, path, "a text");
        return null;
    }

    private string? VehicleId(Node node, string path)
    {
        if (node is Scalar { IsEmpty: false, Text: { Length: <= ScenarioLimits.IdLength } id } && !string.IsNullOrWhiteSpace(id))
        {
            return id;
        }

        Reject(node, path, $"a vehicle id of 1 to {ScenarioLimits.IdLength} characters");
        return null;
    }

    private string? FilePath(Node node, string path)
    {
        if (node is not Scalar { Text: var typed } || string.IsNullOrWhiteSpace(typed) || typed.Contains('\0') || typed.Length > 4096)
        {
            Reject(node, path, "the path of a file");
            return null;
        }

        string file = node.Origin.Source.Resolve(typed);
        if (checkFiles && !File.Exists(file))
        {
            problems.Reject(node.Origin, path, $"names {(Directory.Exists(file) ? "a folder, not a file" : "a file that does not exist")}: {file}");
            return null;
        }

        return file;
    }

    private DegreeDistribution? Degree(Node node, KeyAttribute rule, string path)
    {
        // 2:0.5,4:0.5 is how the loss command spells a distribution.
        IReadOnlyList<Entry>? entries = node switch
        {
            Mapping mapping => mapping.Entries,
            Scalar scalar when scalar.Text.Contains(':') => [.. scalar.Text.Split(',').Select(term => term.Split(':', 2))
                .Select(term => new Entry(term[0], node.Origin, new Scalar(node.Origin, term.ElementAtOrDefault(1) ?? "")))],
            _ => null,
        };
        if (entries is not null)
        {
            return Distribution(entries, node.Origin, rule, path);
        }

        return Whole(node, rule, path) is { } degree ? DegreeDistribution.Regular((int)degree) : null;
    }

    private DegreeDistribution? Distribution(IReadOnlyList<Entry> entries, Origin origin, KeyAttribute rule, string path)
    {
        Dictionary<int, double> terms = [];
        foreach (Entry entry in entries)
        {
            if (Numbers.Whole(entry.Key) is not { } degree || !rule.Allows(degree))
            {
                problems.Reject(entry.Origin, path, $"takes degrees {rule.Range()}, as in {{2: 0.5, 4: 0.5}}, not {TerminalText.Quote(entry.Key)}.");
            }
            else if (Numbers.Real(TextOf(entry.Value)) is not { } probability || probability is < 0 or > 1)
            {
                problems.Reject(entry.Origin, path, $"needs a probability from 0 to 1 for degree {degree}, not {entry.Value.Describe()}.");
            }
            else if (!terms.TryAdd((int)degree, probability))
            {
                problems.Reject(entry.Origin, path, $"gives degree {degree} twice.");
            }
        }

        double total = Math.Round(terms.Values.Sum(), 9);
        if (terms.Count == entries.Count && total is < 1 - ProbabilityTolerance or > 1 + ProbabilityTolerance)
        {
            problems.Reject(origin, path, $"has probabilities that sum to {total}, not 1.");
        }

        return problems.IsRejected(path) ? null : new DegreeDistribution(terms.Select(term => (term.Key, term.Value)));
    }
}
