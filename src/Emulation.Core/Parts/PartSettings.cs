namespace Emulation;

/// <summary>
/// A part's scenario keys. Derive a record from this, and give each of its properties a default and a
/// <see cref="SettingAttribute"/>. A part without keys uses this record itself.
/// </summary>
public record PartSettings
{
    /// <summary>
    /// Refuses values that do not go together. It is called when a scenario that uses the part is read.
    /// </summary>
    public virtual void Check(ScenarioCheck scenario)
    {
    }

    /// <summary>
    /// Adds figures to the summary, beside the totals of <see cref="VehiclePart.Count"/> that are there already.
    /// </summary>
    public virtual void AddFigures(IDictionary<string, double> figures)
    {
    }
}
