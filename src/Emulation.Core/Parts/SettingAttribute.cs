namespace Emulation;

/// <summary>
/// Makes a property a scenario key, spelled in snake case. It may be a number, a switch, an enum, a text, a record of
/// further settings, or an <see cref="IReadOnlyList{T}"/> of one of these. A nullable one also takes <c>auto</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class SettingAttribute : Attribute
{
    /// <summary>A key without a range.</summary>
    public SettingAttribute(string description)
        : this(description, double.NegativeInfinity, double.PositiveInfinity)
    {
    }

    /// <summary>A number from <paramref name="min"/> to <paramref name="max"/>.</summary>
    public SettingAttribute(string description, double min, double max)
    {
        Description = description;
        Min = min;
        Max = max;
    }

    /// <summary>What editors show for the key.</summary>
    public string Description { get; }

    /// <summary>The least value allowed.</summary>
    public double Min { get; }

    /// <summary>The greatest value allowed.</summary>
    public double Max { get; }
}
