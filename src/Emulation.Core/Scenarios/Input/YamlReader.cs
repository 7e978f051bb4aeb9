using YamlDotNet.Core;
using Events = YamlDotNet.Core.Events;

namespace Emulation.Core.Scenarios.Input;

/// <summary>Builds nodes from YamlDotNet's parser events, within <see cref="ScenarioLimits"/>.</summary>
internal sealed class YamlReader
{
    private const string StandardTags = "tag:yaml.org,2002:";

    private readonly Parser _parser;
    private readonly Source _source;
    private readonly Dictionary<string, Anchored> _anchors = [];
    private int _values;
    private int _aliases;

    private YamlReader(string text, Source source)
    {
        _parser = new Parser(new StringReader(text));
        _source = source;
    }

    private Origin Here => new(_source, (int)(_parser.Current?.Start.Line ?? 1));

    public static Node Read(string text, Source source)
    {
        ScenarioFile.CheckSize(text.Length, source);

        // DOS tools end a file with Ctrl-Z.
        text = text.TrimStart('\ufeff').TrimEnd('\u001a').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        CheckLines(text, source);
        var reader = new YamlReader(text, source);
        try
        {
            return reader.ReadDocument();
        }
        catch (YamlException error)
        {
            // For a tab, the scanner's marks point at the start of the file.
            throw error.Message.Contains("tab as indentation", StringComparison.Ordinal)
                ? SyntaxError(reader.Here, int.MaxValue, error.Message, text)
                : SyntaxError(new Origin(source, (int)error.Start.Line), error.End.Line + 1, error.Message, text);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The scanner fails in these ways on some unclosed brackets and malformed escapes.
            throw SyntaxError(reader.Here, reader.Here.Line, "Look for an unclosed bracket or quote from here on.", text);
        }
    }

    private static void CheckLines(string text, Source source)
    {
        int number = 0;
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            var origin = new Origin(source, ++number);
            ReadOnlySpan<char> line = text.AsSpan(range);
            if (line.Contains('\0'))
            {
                throw origin.Refusal("this is binary data, not a YAML scenario.");
            }

            if (line.Length > ScenarioLimits.LineLength)
            {
                throw origin.Refusal($"the line is longer than the limit of {ScenarioLimits.LineLength:N0} characters.");
            }
        }
    }

    /// <summary>Names the usual causes, which the scanner's own words hide, if one lies in or just before the lines that it blames.</summary>
    private static BadInputException SyntaxError(Origin origin, long lastLine, string cause, string text)
    {
        int number = 0;
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            if (++number >= origin.Line - 1 && number <= lastLine && UsualCause(line) is { } usual)
            {
                return (origin with { Line = number }).Refusal(usual);
            }
        }

        return origin.Refusal($"this is not valid YAML. {cause}");
    }

    private static string? UsualCause(ReadOnlySpan<char> line) => line.TrimStart(' ') switch
    {
        ['\t' or '\u00a0', ..] when !line.IsWhiteSpace() => "YAML is indented with plain spaces, not tabs or no-break spaces.",
        ['`', '`', '`', ..] => "remove the Markdown fence around the scenario.",
        _ when line.Contains(":\u00a0", StringComparison.Ordinal) => "a no-break space follows the colon. Type a plain space.",
        _ => null,
    };

    private Node ReadDocument()
    {
        Node document = new Scalar(new Origin(_source), "");
        _parser.Consume<Events.StreamStart>();
        while (_parser.TryConsume<Events.DocumentStart>(out _))
        {
            Node next = ReadNode(depth: 1);
            if (!next.IsEmpty)
            {
                document = document.IsEmpty ? next : throw next.Origin.Refusal("a second YAML document starts here. A file holds one scenario.");
            }

            _parser.Consume<Events.DocumentEnd>();
        }

        return document;
    }

    private Node ReadNode(int depth)
    {
        if (_parser.Accept<Events.AnchorAlias>(out var alias))
        {
            return ReadAlias(alias.Value.Value);
        }

        Origin origin = Here;
        if (depth > ScenarioLimits.Nesting)
        {
            throw origin.Refusal($"values are nested deeper than the limit of {ScenarioLimits.Nesting} levels.");
        }

        int valuesBefore = _values;
        Count(1);
        var start = _parser.Consume<Events.NodeEvent>();
        if (!start.Tag.IsEmpty && !start.Tag.IsNonSpecific && !start.Tag.Value.StartsWith(StandardTags, StringComparison.Ordinal))
        {
            throw origin.Refusal($"the YAML tag {TerminalText.Quote(start.Tag.Value)} has no meaning here. If it is text, put it in quotes.");
        }

        Node node = start switch
        {
            Events.Scalar scalar when scalar.Value.Contains('\ufffd') =>
                throw origin.Refusal($"{TerminalText.Quote(scalar.Value)} is not valid Unicode. Save the file as UTF-8."),
            Events.Scalar scalar => new Scalar(origin, scalar.Value, scalar.Style != ScalarStyle.Plain || scalar.Tag == StandardTags + "str"),
            Events.SequenceStart => ReadSequence(origin, depth),
            _ => ReadMapping(origin, depth),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor.Value] = new Anchored(node, _values - valuesBefore);
        }

        return node;
    }

    private Node ReadAlias(string name)
    {
        if (++_aliases > ScenarioLimits.Aliases)
        {
            throw Here.Refusal($"there are more aliases than the limit of {ScenarioLimits.Aliases:N0}.");
        }

        // An anchor is known only once its node is complete, so no node can contain itself.
        Anchored anchored = _anchors.GetValueOrDefault(name)
            ?? throw Here.Refusal($"the alias {TerminalText.Quote("*" + name)} has no complete anchor before it. If it is text, put it in quotes.");
        Count(anchored.Values);
        _parser.MoveNext();
        return anchored.Node;
    }

    private Sequence ReadSequence(Origin origin, int depth)
    {
        List<Node> items = [];
        while (!_parser.TryConsume<Events.SequenceEnd>(out _))
        {
            CheckItems(items.Count, origin);
            items.Add(ReadNode(depth + 1));
        }

        return new Sequence(origin, items);
    }

    private Mapping ReadMapping(Origin origin, int depth)
    {
        List<Entry> entries = [];
        List<Entry> merged = [];
        while (!_parser.TryConsume<Events.MappingEnd>(out _))
        {
            CheckItems(entries.Count, origin);
            Origin at = Here;
            Scalar key = ReadNode(depth + 1) as Scalar ?? throw at.Refusal("a key must be a name, not a list or a mapping.");
            Node value = ReadNode(depth + 1);
            if (key is { Text: "<<", IsQuoted: false })
            {
                merged.AddRange(((value as Sequence)?.Items ?? [value]).SelectMany(
                    item => (item as Mapping)?.Entries ?? throw at.Refusal("'<<' merges mappings only.")));
            }
            else
            {
                entries.Add(new Entry(key.Text, at, value));
            }
        }

        if (merged.Count > 0)
        {
            var present = entries.Select(entry => entry.Key).ToHashSet(StringComparer.OrdinalIgnoreCase);
            entries.AddRange(merged.Where(entry => present.Add(entry.Key)));
        }

        return new Mapping(origin, entries);
    }

    private static void CheckItems(int count, Origin origin)
    {
        if (count == ScenarioLimits.ListItems)
        {
            throw origin.Refusal($"this has more items than the limit of {ScenarioLimits.ListItems:N0}.");
        }
    }

    private void Count(int values)
    {
        if ((_values += values) > ScenarioLimits.Values)
        {
            throw Here.Refusal($"with its aliases expanded, this has more values than the limit of {ScenarioLimits.Values:N0}.");
        }
    }

    private sealed record Anchored(Node Node, int Values);
}
