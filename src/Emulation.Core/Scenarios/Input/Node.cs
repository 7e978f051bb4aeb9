namespace Emulation.Core.Scenarios.Input;

/// <summary>A file, a built-in example or one <c>--set</c>.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Resolve">Makes absolute a path that it names.</param>
/// <param name="IsOverride">Whether it came from the command line, and so has no lines.</param>
internal sealed record Source(string Name, Func<string, string> Resolve, bool IsOverride = false);

/// <summary>Where a value was typed. Line 0 is the source as a whole.</summary>
internal readonly record struct Origin(Source Source, int Line = 0)
{
    public override string ToString() => TerminalText.Safe(Source.IsOverride || Line == 0 ? Source.Name : $"{Source.Name}:{Line}");

    /// <summary>A problem after which reading cannot go on.</summary>
    public BadInputException Refusal(string cause) => new($"{this}: {TerminalText.Safe(cause)}");
}

/// <summary>A YAML value. Nodes are immutable, because aliases share them.</summary>
internal abstract record Node(Origin Origin)
{
    /// <summary>Whether this is YAML's null, which stands for the default.</summary>
    public bool IsEmpty => this is Scalar { IsQuoted: false, Text: "" or "~" or "null" or "Null" or "NULL" };

    /// <summary>What to call the value after "not" in a message.</summary>
    public string Describe() => this switch
    {
        Scalar scalar => TerminalText.Quote(scalar.Text),
        Sequence => "a list",
        _ => "a mapping",
    };
}

internal sealed record Scalar(Origin Origin, string Text, bool IsQuoted = false) : Node(Origin);

internal sealed record Sequence(Origin Origin, IReadOnlyList<Node> Items) : Node(Origin);

internal sealed record Mapping(Origin Origin, IReadOnlyList<Entry> Entries) : Node(Origin)
{
    public Entry? Find(string key) => Entries.FirstOrDefault(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase));
}

/// <summary>A key as typed, where it stands, and its value.</summary>
internal sealed record Entry(string Key, Origin Origin, Node Value);
