using System.Globalization;
using Emulation.Core;

namespace Emulation.Studies;

/// <summary>One <c>--vary KEY=A,B,C</c>, with its ranges spelled out. The values are YAML, as typed.</summary>
internal sealed record SweepAxis(string Key, IReadOnlyList<string> Values)
{
    public const int MaxPoints = 100_000;

    public static SweepAxis Parse(string vary)
    {
        if (vary.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, string list])
        {
            throw new BadInputException($"--vary {TerminalText.Quote(vary)}: write KEY=A,B,C, such as access.degree=2,3,4 or emergencies.0.count=1..120.");
        }

        string[] values = [.. Items(list).SelectMany(item => Expand(key, item)).Take(MaxPoints + 1)];
        return values.Contains("") ? throw Refusal(key, "a value is empty. Write null for the key's default.")
            : values.Length > MaxPoints ? throw Refusal(key, $"there are more values than the limit of {MaxPoints:N0} points.")
            : values.CountBy(value => value).FirstOrDefault(count => count.Value > 1).Key is { } twice ? throw Refusal(key, $"{TerminalText.Quote(twice)} is given twice.")
            : new(key, values);
    }

    private static BadInputException Refusal(string key, string cause) => new($"--vary {TerminalText.Safe(key)}: {cause}");

    // Commas split only outside braces, brackets and quotes. As in YAML, a quote opens only at the start of a value.
    private static IEnumerable<string> Items(string list)
    {
        (int start, int depth, char quote, char last) = (0, 0, default, ',');
        for (int i = 0; i < list.Length; i++)
        {
            char c = list[i];
            if (quote != default)
            {
                bool escapes = quote == '"' ? c == '\\' : list.AsSpan(i).StartsWith("''");
                i += escapes ? 1 : 0;
                quote = c == quote && !escapes ? default : quote;
            }
            else if (c == ',' && depth == 0)
            {
                yield return list[start..i].Trim();
                start = i + 1;
            }
            else
            {
                quote = c is '"' or '\'' && last is ',' or '[' or '{' or ':' ? c : default;
                depth += c is '[' or '{' ? 1 : c is ']' or '}' && depth > 0 ? -1 : 0;
            }

            last = c == ' ' ? last : c;
        }

        yield return list[start..].Trim();
    }

    // Decimals count in exact tenths, so 0..1:0.1 has 0.3 and ends on 1.
    private static IEnumerable<string> Expand(string key, string item)
    {
        if (item.Split("..", 2) is not [string fromText, string rest] || Number(fromText) is not { } from)
        {
            return [item];
        }

        string[] parts = rest.Split(':', 2);
        if (rest.StartsWith('.') || Number(parts[0]) is not { } to || (parts.Length == 1 ? 1 : Number(parts[1])) is not { } step || step == 0 || (step < 0 && to > from))
        {
            throw Refusal(key, $"{TerminalText.Quote(item)} is not a range. Write FIRST..LAST or FIRST..LAST:STEP, such as 0..1:0.1.");
        }

        if (parts.Length == 1 && !decimal.IsInteger(to - from))
        {
            throw Refusal(key, $"{TerminalText.Quote(item)} needs a step, as in 0..0.5:0.1.");
        }

        step = to < from ? -Math.Abs(step) : step;
        return Enumerable.Range(0, int.MaxValue).Select(i => from + (i * step)).TakeWhile(value => step > 0 ? value <= to : value >= to)
            .Select(value => value.ToString("0.############################", CultureInfo.InvariantCulture));
    }

    private static decimal? Number(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value) && Math.Abs(value) < 1e20m ? value : null;
}
