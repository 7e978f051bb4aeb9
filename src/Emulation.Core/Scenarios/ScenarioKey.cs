using System.Collections.Concurrent;
using System.Reflection;

namespace Emulation.Core.Scenarios;

/// <summary>A property of a scenario record or of a part's settings, as the key that users type.</summary>
internal sealed record ScenarioKey
{
    public const string Auto = "auto";

    private static readonly ConcurrentDictionary<Type, ScenarioKey[]> Known = new();

    private ScenarioKey(string name, Type type, KeyAttribute rule)
    {
        Name = name;
        Type = type;
        Rule = rule;
    }

    /// <summary>Null for the section that holds all of a part's settings.</summary>
    public PropertyInfo? Property { get; private init; }

    /// <summary>The part that adds this key to a section of the emulator's, if one does.</summary>
    public Part? Part { get; private init; }

    public string Name { get; }

    /// <summary>The type of a value that is present.</summary>
    public Type Type { get; }

    public KeyAttribute Rule { get; }

    /// <summary>The keys that a record declares, in the order of their declaration.</summary>
    public static IReadOnlyList<ScenarioKey> Of(Type section) => Known.GetOrAdd(section, static type =>
    {
        PropertyInfo[] properties = Array.FindAll(type.GetProperties(), IsKey);
        Array.Sort(properties, static (a, b) => a.MetadataToken - b.MetadataToken);
        return Array.ConvertAll(properties, Declared);
    });

    public static ScenarioKey? Find(Type section, string name) => Of(section).FirstOrDefault(key => key.IsCalled(name));

    public static ScenarioKey SectionOf(Part part) =>
        new(part.Section, part.SettingsType, new($"The settings of {part.Title}.")) { Part = part };

    public static bool IsKey(PropertyInfo property) =>
        property.IsDefined(typeof(KeyAttribute)) || property.IsDefined(typeof(SettingAttribute));

    /// <summary>Whether values of this type are mappings with keys of their own.</summary>
    public static bool IsSection(Type type) =>
        type is { IsClass: true, IsArray: false, IsGenericType: false }
        && type != typeof(string)
        && type != typeof(DegreeDistribution);

    /// <summary>The type of a list's items, or null for anything but a list.</summary>
    public static Type? ItemType(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>)
            ? type.GenericTypeArguments[0]
            : null;

    /// <summary>The spellings of an enum's values.</summary>
    public static string[] Words(Type type) => [.. Enum.GetValues(type).Cast<Enum>().Select(Spelling.Kebab)];

    public ScenarioKey HeldBy(Part part) => this with { Part = part };

    public bool IsCalled(string name) =>
        name.Equals(Name, StringComparison.OrdinalIgnoreCase) || name.Equals(Rule.Alias, StringComparison.OrdinalIgnoreCase);

    public object? Get(object section, SettingsStore settings)
    {
        object holder = Part is null ? section : settings[Part];
        return Property is null ? holder : Property.GetValue(holder);
    }

    public void Set(object section, SettingsStore settings, object? value)
    {
        if (Property is null)
        {
            settings[Part!] = value!;
        }
        else
        {
            Property.SetValue(Part is null ? section : settings[Part], value);
        }
    }

    private static ScenarioKey Declared(PropertyInfo property)
    {
        Type? underlying = Nullable.GetUnderlyingType(property.PropertyType);
        Type type = underlying ?? property.PropertyType;
        KeyAttribute rule = property.GetCustomAttribute<KeyAttribute>()
            ?? RuleOf(property.GetCustomAttribute<SettingAttribute>()!, type, nullable: underlying is not null);
        return new(Spelling.Snake(property.Name), type, rule) { Property = property };
    }

    private static KeyAttribute RuleOf(SettingAttribute setting, Type type, bool nullable)
    {
        bool narrow = (ItemType(type) ?? type) == typeof(int);
        double min = narrow ? Math.Max(setting.Min, int.MinValue) : setting.Min;
        double max = narrow ? Math.Min(setting.Max, int.MaxValue) : setting.Max;
        return new(setting.Description, min, max) { Auto = nullable, Text = TextKind.Plain };
    }
}
