using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Emulation.Core.Scenarios;

/// <summary>The JSON Schema (draft 7) that gives editors completion. It describes each key's usual spelling; the loader takes more.</summary>
internal sealed class ScenarioSchema
{
    public const string FileName = "scenario.schema.json";

    private static readonly JsonSerializerOptions Layout =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly PartSet _parts;
    private readonly SettingsStore _defaults;

    private ScenarioSchema(PartSet parts)
    {
        _parts = parts;
        _defaults = new(parts);
    }

    public static string ToJson(PartSet parts)
    {
        JsonObject schema = new ScenarioSchema(parts).Section(typeof(Scenario));
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "v2xemu scenario");
        return schema.ToJsonString(Layout) + "\n";
    }

    private JsonObject Section(Type type)
    {
        object defaults = Activator.CreateInstance(type)!;
        JsonObject properties = [];
        foreach (ScenarioKey key in _parts.Keys.Of(type))
        {
            properties[key.Name] = Property(key, key.Get(defaults, _defaults));
            if (key.Rule.Alias is { } alias)
            {
                properties[alias] = properties[key.Name]!.DeepClone();
            }
        }

        var schema = new JsonObject { ["type"] = "object", ["additionalProperties"] = false, ["properties"] = properties };
        if (ScenarioKey.Of(type).Where(key => key.Rule.Required).Select(key => key.Name).ToArray() is { Length: > 0 } required)
        {
            schema["required"] = Texts(required);
        }

        if (type == typeof(VehiclesSpec))
        {
            schema["maxProperties"] = 1;
        }
        else if (type == typeof(FaultSpec))
        {
            schema["allOf"] = new JsonArray([.. Enum.GetValues<FaultKind>().Select(KeysOfKind)]);
        }

        return schema;
    }

    private static JsonObject KeysOfKind(FaultKind kind) => new()
    {
        ["if"] = new JsonObject
        {
            ["properties"] = new JsonObject { ["kind"] = new JsonObject { ["const"] = Spelling.Kebab(kind) } },
            ["required"] = Texts(["kind"]),
        },
        ["then"] = new JsonObject { ["propertyNames"] = OneOf([.. FaultKeys.Common, .. FaultKeys.Own(kind)]) },
    };

    private JsonObject Property(ScenarioKey key, object? fallback)
    {
        JsonObject schema = Value(key.Type, key.Rule);
        if (key.Rule.Auto)
        {
            schema = AnyOf(schema, OneOf([key.Rule.AutoWord]));
        }

        schema.Insert(0, "description", key.Rule.Description);
        if (!key.Rule.Required && Default(fallback, key.Rule) is { } value)
        {
            schema.Insert(1, "default", value);
        }

        return schema;
    }

    private static JsonNode? Default(object? value, KeyAttribute rule) => value switch
    {
        null when rule.Auto => rule.AutoWord,
        Enum word => Spelling.Kebab(word),
        DegreeDistribution regular => regular.MaxDegree,
        string or ValueType => JsonSerializer.SerializeToNode(value),
        _ => null,
    };

    private JsonObject Value(Type type, KeyAttribute rule) =>
        ScenarioKey.IsSection(type) ? Section(type)
        : ScenarioKey.ItemType(type) is { } item ? new() { ["type"] = "array", ["maxItems"] = rule.MaxItems, ["items"] = Value(item, rule) }
        : type.IsEnum ? OneOf(ScenarioKey.Words(type))
        : type == typeof(bool) ? new() { ["type"] = "boolean" }
        : type == typeof(DegreeDistribution) ? AnyOf(Number("integer", rule), Distribution())
        : type == typeof(string) ? Text(rule.Text)
        : Number(type == typeof(double) ? "number" : "integer", rule);

    private JsonObject Text(TextKind kind) => kind switch
    {
        TextKind.Scheme => OneOf(_parts.NamesOf(PartKind.Scheme)),
        TextKind.Application or TextKind.Effect or TextKind.Plain => new() { ["type"] = "string" },
        TextKind.File => new() { ["type"] = "string", ["minLength"] = 1 },
        _ => new() { ["type"] = Texts(["string", "number"]), ["minLength"] = 1, ["maxLength"] = ScenarioLimits.IdLength },
    };

    private static JsonObject Number(string type, KeyAttribute rule)
    {
        var schema = new JsonObject { ["type"] = type };
        if (rule.Choices is not null)
        {
            schema["enum"] = new JsonArray([.. rule.Choices.Select(choice => (JsonNode)choice)]);
        }
        else if (double.IsFinite(rule.Max))
        {
            schema[rule.AboveMin ? "exclusiveMinimum" : "minimum"] = rule.Min;
            schema["maximum"] = rule.Max;
        }

        return schema;
    }

    private static JsonObject Distribution() => new()
    {
        ["type"] = "object",
        ["propertyNames"] = new JsonObject { ["pattern"] = "^[1-9][0-9]{0,2}$" },
        ["additionalProperties"] = new JsonObject { ["type"] = "number", ["minimum"] = 0, ["maximum"] = 1 },
    };

    private static JsonObject AnyOf(JsonObject first, JsonObject second) => new() { ["anyOf"] = new JsonArray(first, second) };

    private static JsonObject OneOf(IEnumerable<string> words) => new() { ["enum"] = Texts(words) };

    private static JsonArray Texts(IEnumerable<string> words) => [.. words.Select(word => (JsonNode)word)];
}
