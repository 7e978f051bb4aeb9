namespace Emulation.Core.Scenarios;

/// <summary>
/// The settings of a program's parts in one scenario. It is filled while that is read, and fixed afterwards.
/// </summary>
internal sealed class SettingsStore
{
    private readonly Dictionary<(string Section, Type Type), object> _settings = [];

    /// <summary>Starts from every part's defaults.</summary>
    public SettingsStore(PartSet parts)
    {
        foreach (Part part in parts.All)
        {
            this[part] = part.Guard("in its settings", () => Activator.CreateInstance(part.SettingsType)!);
        }
    }

    /// <summary>Parts with the same section and type share their settings.</summary>
    public object this[Part part]
    {
        get => _settings[(part.Section, part.SettingsType)];
        set => _settings[(part.Section, part.SettingsType)] = value;
    }

    public PartSettings Of(Part part) => (PartSettings)this[part];
}
