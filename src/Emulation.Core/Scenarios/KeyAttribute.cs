namespace Emulation.Core.Scenarios;

/// <summary>What a text value names.</summary>
internal enum TextKind
{
    VehicleId,
    File,
    Scheme,
    Application,
    Effect,
    Plain,
}

internal static class TextKinds
{
    /// <summary>The kind of part that a text names, if it names one.</summary>
    public static PartKind? NamedPart(this TextKind text) => text switch
    {
        TextKind.Scheme => PartKind.Scheme,
        TextKind.Application => PartKind.Application,
        TextKind.Effect => PartKind.Effect,
        _ => null,
    };
}

/// <summary>Describes a scenario key once, for the loader, the writer and the JSON Schema.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class KeyAttribute(string description, double min = double.NegativeInfinity, double max = double.PositiveInfinity)
    : Attribute
{
    public string Description => description;

    public double Min => min;

    public double Max => max;

    /// <summary>Whether <see cref="Min"/> itself is excluded.</summary>
    public bool AboveMin { get; set; }

    /// <summary>The only numbers allowed.</summary>
    public int[]? Choices { get; set; }

    /// <summary>Whether null is spelled <c>auto</c>.</summary>
    public bool Auto { get; set; }

    /// <summary>Another word for that, where it reads better.</summary>
    public string AutoWord { get; set; } = ScenarioKey.Auto;

    public bool Required { get; set; }

    /// <summary>Another spelling of the key.</summary>
    public string? Alias { get; set; }

    public int MaxItems { get; set; } = ScenarioLimits.ListItems;

    public TextKind Text { get; set; }

    public bool Allows(double value) => Choices is null
        ? (AboveMin ? value > min : value >= min) && value <= max
        : Choices.Any(choice => choice == value);

    /// <summary>The numbers allowed, in words that follow "must be".</summary>
    public string Range() => Choices is not null ? Spelling.Series([.. Choices.Select(choice => $"{choice}")])
        : AboveMin ? $"above {min:0.###} and at most {max:0.###}"
        : $"from {min:0.###} to {max:0.###}";
}
