using System.Reflection;
using Emulation.Core;
using Emulation.Protocol;

namespace Emulation;

/// <summary>
/// A scheme, an application or a propagation effect, with the name by which scenarios choose it. Its settings are
/// read from the scenario's section of the same name, with underscores for dashes.
/// </summary>
public sealed class Part
{
    private readonly Func<PartSettings, object> _create;
    private readonly Func<PartSettings, SchemeTraits>? _describe;

    private Part(
        PartKind kind,
        string name,
        Type settingsType,
        Assembly code,
        Func<PartSettings, object> create,
        Func<PartSettings, SchemeTraits>? describe = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Kind = kind;
        Name = name;
        SettingsType = settingsType;
        Code = code;
        Section = name.ToLowerInvariant().Replace('-', '_').Replace('.', '_');
        _create = create;
        _describe = describe;
    }

    /// <summary>What <c>access.scheme</c>, <c>applications</c> or <c>propagation.effects</c> calls it.</summary>
    public string Name { get; }

    internal PartKind Kind { get; }

    internal Type SettingsType { get; }

    /// <summary>The assembly that makes it.</summary>
    internal Assembly Code { get; }

    internal string Section { get; private init; }

    /// <summary>What an application listens for. A scheme says so in its traits.</summary>
    internal Receptions Listens { get; private init; }

    /// <summary>Such as "the scheme 'slotted'".</summary>
    internal string Title => $"the {Kind.Noun()} {TerminalText.Quote(Name)}";

    /// <summary>A protocol, for <c>access.scheme</c>.</summary>
    /// <param name="name">Its name in scenarios.</param>
    /// <param name="describe">Says what the protocol needs from the emulator.</param>
    /// <param name="create">Makes one vehicle's protocol.</param>
    /// <param name="section">Another name for its section, which schemes with one type of settings may share.</param>
    public static Part Scheme<TSettings>(
        string name,
        Func<TSettings, SchemeTraits> describe,
        Func<TSettings, VehicleProtocol> create,
        string? section = null)
        where TSettings : PartSettings, new()
    {
        var part = new Part(
            PartKind.Scheme,
            name,
            typeof(TSettings),
            create.Method.Module.Assembly,
            settings => create((TSettings)settings),
            settings => describe((TSettings)settings));
        return section is null ? part : part.InSection(section);
    }

    /// <summary>Interrupt-and-access with another placement of the replicas, for <c>access.scheme</c>.</summary>
    public static Part Placement(AccessScheme placement) =>
        Placement<PartSettings>(placement.Name, _ => placement, placement.GetType().Assembly);

    /// <summary>As <see cref="Placement(AccessScheme)"/>, for a placement with settings.</summary>
    public static Part Placement<TSettings>(string name, Func<TSettings, AccessScheme> create)
        where TSettings : PartSettings, new() => Placement(name, create, create.Method.Module.Assembly);

    /// <summary>An application, for <c>applications</c>.</summary>
    /// <param name="name">Its name in scenarios.</param>
    /// <param name="create">Makes one vehicle's application.</param>
    /// <param name="listens">Warnings, packets, both or neither. Listening makes a run slower.</param>
    public static Part Application<TSettings>(
        string name, Func<TSettings, Application> create, Receptions listens = Receptions.Warnings)
        where TSettings : PartSettings, new()
    {
        if ((listens & ~(Receptions.Warnings | Receptions.Packets)) != 0)
        {
            throw new ArgumentException($"The application '{name}' can listen only for warnings and packets.");
        }

        Assembly code = create.Method.Module.Assembly;
        return new(PartKind.Application, name, typeof(TSettings), code, settings => create((TSettings)settings))
        {
            Listens = listens,
        };
    }

    /// <summary>A loss on every link, for <c>propagation.effects</c>.</summary>
    /// <param name="name">Its name in scenarios.</param>
    /// <param name="create">Makes the effect. Each thread gets its own.</param>
    public static Part Effect<TSettings>(string name, Func<TSettings, PropagationEffect> create)
        where TSettings : PartSettings, new() =>
        new(
            PartKind.Effect,
            name,
            typeof(TSettings),
            create.Method.Module.Assembly,
            settings => create((TSettings)settings));

    internal T Create<T>(PartSettings settings) =>
        Guard("while it was made", () => (T)_create(settings) ?? throw new InvalidOperationException("It made null."));

    internal SchemeTraits Describe(PartSettings settings) =>
        Guard("in its traits", () => _describe!(settings).Checked());

    /// <summary>Runs some of the part's code, and names the part if that throws.</summary>
    internal T Guard<T>(string where, Func<T> code)
    {
        try
        {
            return code();
        }
        catch (Exception error) when (error is not PartFailedException)
        {
            throw PartFailedException.Of(this, where, error);
        }
    }

    private static Part Placement<TSettings>(string name, Func<TSettings, AccessScheme> create, Assembly code)
        where TSettings : PartSettings => new(
            PartKind.Scheme,
            name,
            typeof(TSettings),
            code,
            create: _ => new InterruptAndAccess(),
            describe: settings => InterruptAndAccess.TraitsWith(create((TSettings)settings)));

    private Part InSection(string section) =>
        new(Kind, Name, SettingsType, Code, _create, _describe) { Section = section };
}
