namespace Emulation.Core.Scenarios.Input;

/// <summary>Rules that span several keys.</summary>
internal abstract class Rules(Document document, Problems problems)
{
    protected Document Document => document;

    protected bool IsRejected(string path) => problems.IsRejected(path);

    /// <summary>
    /// Reports a conflict between keys, at the one that an override set or else the first that was given.
    /// If one of them was rejected, the conflict is with a stand-in default and is left out.
    /// </summary>
    protected void Conflict(string cause, params string[] paths)
    {
        if (!paths.Any(problems.IsRejected))
        {
            string[] given = [.. paths.Where(document.Has)];
            string path = given.FirstOrDefault(path => document.Locate(path).Source.IsOverride) ?? given.FirstOrDefault() ?? paths[0];
            problems.Add(document.Locate(path), cause);
        }
    }

    protected void CheckUnique(IEnumerable<string> ids, Func<int, string> pathOf)
    {
        Dictionary<string, int> first = [];
        foreach ((int i, string id) in ids.Index())
        {
            if (!first.TryAdd(id, i))
            {
                Conflict($"{pathOf(i)} repeats the id {TerminalText.Quote(id)} from {document.Locate(pathOf(first[id]))}.", pathOf(i));
            }
        }
    }
}
