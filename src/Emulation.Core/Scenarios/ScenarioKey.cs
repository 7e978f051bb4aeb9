using System.Collections.Concurrent;
using System.Reflection;

namespace Emulation.Core.Scenarios;

/// <summary>A property of a scenario record, as the key that users type.</summary>
internal sealed class ScenarioKey
{
    public const string Auto = "auto";

    private static readonly ConcurrentDictionary<Type, ScenarioKey[]> Known = new();

    private ScenarioKey(PropertyInfo property)
    {
        Property = property;
        Name = Spelling.Snake(property.Name);
        Type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        Rule = property.GetCustomAttribute<KeyAttribute>()
            ?? throw new InvalidOperationException($"{property.DeclaringType}.{property.Name} needs a [Key].");
    }

    public PropertyInfo Property { get; }

    public string Name { get; }

    /// <summary>The type of a value that is present.</summary>
    public Type Type { get; }

    public KeyAttribute Rule { get; }

    /// <summary>The keys of a section, in the order of their declaration.</summary>
    public static IReadOnlyList<ScenarioKey> Of(Type section) => Known.GetOrAdd(section, static type =>
    {
        PropertyInfo[] properties = type.GetProperties();
        Array.Sort(properties, static (a, b) => a.MetadataToken - b.MetadataToken);
        return Array.ConvertAll(properties, static property => new ScenarioKey(property));
    });

    public static ScenarioKey? Find(Type section, string name) => Of(section).FirstOrDefault(key => key.IsCalled(name));

    /// <summary>Whether values of this type are mappings with keys of their own.</summary>
    public static bool IsSection(Type type) => type.IsClass && type.Namespace == typeof(Scenario).Namespace;

    /// <summary>The type of a list's items, or null for anything but a list.</summary>
    public static Type? ItemType(Type type) => type.IsGenericType ? type.GenericTypeArguments[0] : null;

    /// <summary>The spellings of an enum's values.</summary>
    public static string[] Words(Type type) => [.. Enum.GetValues(type).Cast<Enum>().Select(Spelling.Kebab)];

    public bool IsCalled(string name) =>
        name.Equals(Name, StringComparison.OrdinalIgnoreCase) || name.Equals(Rule.Alias, StringComparison.OrdinalIgnoreCase);
}
