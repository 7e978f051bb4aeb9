using System.Globalization;

namespace Emulation.Core.Scenarios;

/// <summary>Every key that a program's scenarios may have: the emulator's own, and those that its parts add.</summary>
internal sealed class KeyCatalog
{
    private const string SharedSection = "access";

    private readonly List<ScenarioKey> _top = [.. ScenarioKey.Of(typeof(Scenario))];
    private readonly List<ScenarioKey> _access = [.. ScenarioKey.Of(typeof(AccessSpec))];

    public KeyCatalog(IEnumerable<Part> parts, IReadOnlyList<Part> own)
    {
        foreach (Part part in parts.DistinctBy(part => (part.Section, part.SettingsType)))
        {
            CheckSettings(part, part.SettingsType, depth: 0);
            IReadOnlyList<ScenarioKey> keys = ScenarioKey.Of(part.SettingsType);

            // Only built-in schemes may add to it, or a user's key could stand in the way of a later release's.
            if (part.Section == SharedSection && !own.Contains(part))
            {
                foreach (ScenarioKey key in keys)
                {
                    Add(_access, key.HeldBy(part));
                }
            }
            else if (keys.Count > 0)
            {
                Add(_top, ScenarioKey.SectionOf(part));
            }
        }
    }

    /// <summary>The keys of a section, in the order of their declaration.</summary>
    public IReadOnlyList<ScenarioKey> Of(Type section)
    {
        if (section == typeof(Scenario))
        {
            return _top;
        }

        return section == typeof(AccessSpec) ? _access : ScenarioKey.Of(section);
    }

    public ScenarioKey? Find(Type section, string name) => Of(section).FirstOrDefault(key => key.IsCalled(name));

    private static void Add(List<ScenarioKey> section, ScenarioKey key)
    {
        if (section.Exists(other => other.IsCalled(key.Name)))
        {
            throw Malformed(key.Part!, $"the key '{key.Name}' is taken. Choose another name");
        }

        if (!key.Name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_'))
        {
            throw Malformed(key.Part!, $"'{key.Name}' cannot be a key. Use letters, digits, dashes and underscores");
        }

        section.Add(key);
    }

    // A key that could not be written and read back would be lost on the way to a worker.
    private static void CheckSettings(Part part, Type settings, int depth)
    {
        if (depth > ScenarioLimits.Nesting / 2 || settings.IsAbstract || settings.GetConstructor([]) is null)
        {
            throw Malformed(part, $"{settings.Name} must be a plain record with a default for each property");
        }

        if (Array.Find(settings.GetProperties(), property => property.CanWrite && !ScenarioKey.IsKey(property)) is { } bare)
        {
            throw Malformed(part, $"{settings.Name}.{bare.Name} needs a [Setting]");
        }

        object defaults = Activator.CreateInstance(settings)!;
        foreach (ScenarioKey key in ScenarioKey.Of(settings))
        {
            string name = $"{settings.Name}.{key.Property!.Name}";
            Type item = ScenarioKey.ItemType(key.Type) ?? key.Type;
            if (!key.Property.CanWrite)
            {
                throw Malformed(part, $"{name} needs 'init' or 'set'");
            }

            if (ScenarioKey.IsSection(item))
            {
                CheckSettings(part, item, depth + 1);
            }
            else if (!IsValue(item))
            {
                throw Malformed(part, $"{name} has a type that no key can have");
            }

            object? fallback = key.Property.GetValue(defaults);
            if (fallback is double or int or long
                && !key.Rule.Allows(Convert.ToDouble(fallback, CultureInfo.InvariantCulture)))
            {
                throw Malformed(part, $"the default of {name} is outside its range");
            }
        }
    }

    private static bool IsValue(Type type) =>
        type.IsEnum || type == typeof(double) || type == typeof(int) || type == typeof(long)
        || type == typeof(bool) || type == typeof(string);

    private static ArgumentException Malformed(Part part, string cause) => new($"Cannot use {part.Title}: {cause}.");
}
