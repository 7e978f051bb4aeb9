using Emulation.Core.Scenarios;

namespace Emulation.Core;

/// <summary>The parts that a program has: those built in, and its user's.</summary>
internal sealed class PartSet
{
    /// <summary>
    /// Throws <see cref="ArgumentException"/> if a part cannot be told from another, or its keys are malformed.
    /// </summary>
    public PartSet(IEnumerable<Part> builtIn, IEnumerable<Part> own)
    {
        // A user's part replaces a built-in one of its name, so that a program outlives the release that builds that
        // in.
        Own = [.. own];
        var ownNames = Own.Select(part => part.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        All = [.. builtIn.Where(part => !ownNames.Contains(part.Name)), .. Own];
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (Part part in All)
        {
            if (!names.Add(part.Name))
            {
                throw new ArgumentException($"Two parts are called {TerminalText.Quote(part.Name)}. Rename one.");
            }
        }

        Keys = new(All, Own);
    }

    public IReadOnlyList<Part> All { get; }

    /// <summary>Those that are not built in.</summary>
    public IReadOnlyList<Part> Own { get; }

    public KeyCatalog Keys { get; }

    public string[] NamesOf(PartKind kind) => [.. All.Where(part => part.Kind == kind).Select(part => part.Name)];

    public Part this[string name] => All.First(part => part.Name == name);
}
