using System.Text;

namespace Emulation.Core;

/// <summary>How names are spelled for users, and what a misspelt one may have meant.</summary>
internal static class Spelling
{
    private const int ComparedLength = 64;

    /// <summary><c>RicianKDb</c> as <c>rician_k_db</c>.</summary>
    public static string Snake(string pascalCase)
    {
        var name = new StringBuilder();
        foreach (char c in pascalCase)
        {
            if (char.IsUpper(c) && name.Length > 0)
            {
                name.Append('_');
            }

            name.Append(char.ToLowerInvariant(c));
        }

        return name.ToString();
    }

    /// <summary><c>IgnoreInterrupt</c> as <c>ignore-interrupt</c>.</summary>
    public static string Kebab(Enum value) => Snake(value.ToString()).Replace('_', '-');

    /// <summary>"a, b or c".</summary>
    public static string Series(IReadOnlyList<string> words, string conjunction = "or") =>
        words.Count < 2 ? string.Concat(words) : $"{string.Join(", ", words.SkipLast(1))} {conjunction} {words[^1]}";

    /// <summary>The first of the candidates that are fewest edits away. One that only adds to the text, such as a unit, is one edit away.</summary>
    public static string? Nearest(string typed, IEnumerable<string> candidates)
    {
        string text = typed[..Math.Min(typed.Length, ComparedLength)].ToLowerInvariant();
        return candidates.MinBy(candidate =>
            text.Length > 2 && candidate.Contains(text, StringComparison.OrdinalIgnoreCase) ? 1 : Edits(text, candidate.ToLowerInvariant()));
    }

    /// <summary>The optimal string alignment distance: insertions, deletions, substitutions and swaps of neighbours.</summary>
    private static int Edits(string a, string b)
    {
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
