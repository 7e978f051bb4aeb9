namespace Emulation.Core.Scenarios.Input;

/// <summary>One <c>--set KEY=VALUE</c>. It replaces the value at KEY and leaves judging it to the binder.</summary>
internal sealed class Override
{
    private readonly KeyCatalog _keys;
    private readonly string[] _steps;
    private readonly Node _value;
    private readonly Origin _origin;

    private Override(string key, string value, KeyCatalog keys)
    {
        _keys = keys;
        _steps = key.Split('.');
        _origin = new Origin(new Source($"--set {key}", Path.GetFullPath, IsOverride: true));
        if (_steps.Contains("") || _steps.Length > ScenarioLimits.Nesting)
        {
            throw _origin.Refusal("the key must be a dotted path such as access.degree or emergencies.0.count.");
        }

        _value = YamlReader.Read(value, _origin.Source);
    }

    public static Node Apply(Node root, string assignment, KeyCatalog keys) =>
        assignment.Split('=', 2) is [string key, string value]
        ? new Override(key.Trim(), value, keys).Replace(root, typeof(Scenario), depth: 0)
        : throw new BadInputException($"--set {TerminalText.Quote(assignment)}: write KEY=VALUE, such as access.degree=3.");

    /// <summary>The keys that cannot stand beside this one.</summary>
    private static string[] Alternatives(Type? section, string? key) => key switch
    {
        "highway" or "trace" or "list" when section == typeof(VehiclesSpec) => ["highway", "trace", "list"],
        "vehicles" when section == typeof(EmergencySpec) => ["around", "count"],
        "around" when section == typeof(EmergencySpec) => ["vehicles"],
        _ => [],
    };

    /// <summary>A copy of the node with the value in place. The type is null below an unknown key.</summary>
    private Node Replace(Node? node, Type? type, int depth)
    {
        if (depth == _steps.Length)
        {
            return _value;
        }

        Type? itemType = type is null ? null : ScenarioKey.ItemType(type);
        bool isSection = type is not null && ScenarioKey.IsSection(type);

        // Replacing a malformed list or section would hide its error and lose what it holds.
        if (node is { IsEmpty: false } && (itemType is not null ? node is not Sequence : isSection && node is not Mapping))
        {
            return node;
        }

        return itemType is not null
            ? ReplaceItem(node as Sequence ?? new Sequence(_origin, []), itemType, depth)
            : ReplaceEntry(node as Mapping ?? new Mapping(_origin, []), isSection ? type : null, depth);
    }

    private Sequence ReplaceItem(Sequence list, Type itemType, int depth)
    {
        int count = list.Items.Count;
        if (!Document.IsIndex(_steps[depth], out int index) || index > count)
        {
            throw _origin.Refusal($"{string.Join('.', _steps[..depth])} is a list of {count}, so an index must follow it, "
                + $"not {TerminalText.Quote(_steps[depth])}. Indices start at 0, and {count} adds an item.");
        }

        Node item = Replace(list.Items.ElementAtOrDefault(index), itemType, depth + 1);
        return list with { Items = [.. list.Items.Take(index), item, .. list.Items.Skip(index + 1)] };
    }

    private Mapping ReplaceEntry(Mapping mapping, Type? section, int depth)
    {
        string step = _steps[depth];
        ScenarioKey? key = section is null ? null : _keys.Find(section, step);
        Entry? old = mapping.Entries.FirstOrDefault(entry => key?.IsCalled(entry.Key) ?? entry.Key.Equals(step, StringComparison.OrdinalIgnoreCase));
        Node value = Replace(old?.Value, key?.Type, depth + 1);
        Entry entry = old is null || depth == _steps.Length - 1 ? new Entry(step, _origin, value) : old with { Value = value };
        string[] dropped = value.IsEmpty ? [] : Alternatives(section, key?.Name);
        return mapping with
        {
            Entries = [.. mapping.Entries.Where(e => !ReferenceEquals(e, old) && !dropped.Contains(e.Key, StringComparer.OrdinalIgnoreCase)), entry],
        };
    }
}
