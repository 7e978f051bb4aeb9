using System.Globalization;

namespace Emulation.Core.Scenarios.Input;

/// <summary>A scenario as typed, with its overrides applied: says which keys were given, and where.</summary>
internal sealed class Document(Source source, Node root)
{
    public static string Join(string path, string key) => path.Length == 0 ? key : $"{path}.{key}";

    public static bool IsIndex(string step, out int index) => int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out index);

    /// <summary>The value at a dotted path, or null if it is absent or empty.</summary>
    public Node? Find(string path) => Walk(path).Node is { IsEmpty: false } node ? node : null;

    public bool Has(string path) => Find(path) is not null;

    /// <summary>Where a key stands, or else its nearest parent that was given.</summary>
    public Origin Locate(string path) => Walk(path).Origin;

    private (Node? Node, Origin Origin) Walk(string path)
    {
        (Node node, Origin origin) = (root, new Origin(source));
        foreach (string step in path.Split('.'))
        {
            if (node is Mapping mapping && mapping.Find(step) is { } entry)
            {
                (node, origin) = (entry.Value, entry.Origin);
            }
            else if (node is Sequence sequence && IsIndex(step, out int index) && index < sequence.Items.Count)
            {
                (node, origin) = (sequence.Items[index], sequence.Items[index].Origin);
            }
            else
            {
                return (null, origin);
            }
        }

        return (node, origin);
    }
}
