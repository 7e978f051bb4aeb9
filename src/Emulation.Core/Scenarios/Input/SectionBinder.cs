namespace Emulation.Core.Scenarios.Input;

/// <summary>Fills the scenario's records and lists from nodes. What it rejects keeps its default, so that it can go on.</summary>
internal sealed class SectionBinder(Problems problems, ValueBinder values, KeyCatalog keys, SettingsStore settings)
{
    public object Bind(Node node, Type type, string path)
    {
        object section = Activator.CreateInstance(type)!;
        if (node is not Mapping && !node.IsEmpty)
        {
            problems.Reject(
                node.Origin,
                path,
                $"must be a mapping with keys such as '{keys.Of(type)[0].Name}: ...', not {node.Describe()}.");
            return section;
        }

        Dictionary<ScenarioKey, Entry> given = [];
        List<Entry> unknown = [];
        foreach (Entry entry in (node as Mapping)?.Entries ?? [])
        {
            if (keys.Find(type, entry.Key) is not { } key)
            {
                unknown.Add(entry);
            }
            else if (!given.TryAdd(key, entry))
            {
                problems.Reject(entry.Origin, Document.Join(path, key.Name), $"is given twice, also at {given[key].Origin}.");
            }
            else if (!entry.Value.IsEmpty)
            {
                Assign(section, key, entry.Value, Document.Join(path, key.Name));
            }
        }

        // The section of a missing part is unknown too, and reporting it would hide the real cause.
        foreach (Entry entry in unknown.Where(entry => !(values.LacksPart && path.Length == 0 && entry.Value is Mapping)))
        {
            string place = path.Length > 0 ? $" in {path}" : "";
            problems.Add(
                entry.Origin, $"unknown key {TerminalText.Quote(entry.Key)}{place}. {Advice(entry.Key, type, path)}");
        }

        foreach (ScenarioKey key in keys.Of(type))
        {
            if (key.Rule.Required && given.GetValueOrDefault(key) is not { Value.IsEmpty: false })
            {
                problems.Reject(node.Origin, Document.Join(path, key.Name), key.Type.IsEnum ? $"is required: {Spelling.Series(ScenarioKey.Words(key.Type))}." : "is required.");
            }
        }

        return section;
    }

    private string Advice(string typed, Type type, string path)
    {
        if (typed.Contains(':'))
        {
            return "Put a space after the colon.";
        }

        if (typed.Length > 0 && char.IsWhiteSpace(typed[0]))
        {
            return "Indent with plain spaces.";
        }

        if (Numbers.Whole(typed) is not null)
        {
            return "If it is part of a number, use a decimal point and no thousands separator.";
        }

        string nearest =
            $"The nearest valid key is '{Spelling.Nearest(typed, keys.Of(type).Select(key => key.Name))}'.";
        string[] elsewhere = [.. PathsOf(typed, typeof(Scenario), "").Where(other => other != path).Take(4)];
        return elsewhere.Length is > 0 and < 4 ? $"{nearest} Or did you mean {Spelling.Series(elsewhere)}?" : nearest;
    }

    /// <summary>Where a key of this name is valid: a wrong indent is the usual reason for an unknown key.</summary>
    private IEnumerable<string> PathsOf(string name, Type section, string path) => keys.Of(section).SelectMany(key =>
        key.IsCalled(name) ? [path.Length == 0 ? $"{key.Name} at the top level" : $"{path}.{key.Name}"]
        : ScenarioKey.IsSection(key.Type) ? PathsOf(name, key.Type, Document.Join(path, key.Name))
        : []);

    private void Assign(object section, ScenarioKey key, Node node, string path)
    {
        if (key.Rule.Auto && node is Scalar scalar
            && scalar.Text.Trim().Equals(key.Rule.AutoWord, StringComparison.OrdinalIgnoreCase))
        {
            key.Set(section, settings, null);
        }
        else if (BindValue(node, key.Type, key.Rule, path) is { } value)
        {
            key.Set(section, settings, value);
        }
    }

    private object? BindValue(Node node, Type type, KeyAttribute rule, string path) =>
        ScenarioKey.IsSection(type) ? Bind(node, type, path)
        : ScenarioKey.ItemType(type) is { } itemType ? BindList(node, itemType, rule, path)
        : values.Bind(node, type, rule, path);

    private Array? BindList(Node node, Type itemType, KeyAttribute rule, string path)
    {
        if (node is not Sequence { Items: var items })
        {
            problems.Reject(node.Origin, path, $"must be a list, not {node.Describe()}. Put it in [brackets], or start each item with '- '.");
            return null;
        }

        if (items.Count > rule.MaxItems)
        {
            problems.Reject(node.Origin, path, $"has {items.Count:N0} items, and the limit is {rule.MaxItems:N0}.");
            return null;
        }

        var list = Array.CreateInstance(itemType, items.Count);
        for (int i = 0; i < items.Count; i++)
        {
            // A stray dash must not become an emergency or an access point with default values.
            if (items[i].IsEmpty && ScenarioKey.IsSection(itemType))
            {
                problems.Reject(items[i].Origin, $"{path}.{i}", "is empty. Remove it, or write {} for the defaults.");
                list.SetValue(Activator.CreateInstance(itemType), i);
            }
            else
            {
                object? rejected = itemType == typeof(string) ? "" : null;
                list.SetValue(BindValue(items[i], itemType, rule, $"{path}.{i}") ?? rejected, i);
            }
        }

        return list;
    }
}
